package sortable_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestPositionIsANumberInJSON(t *testing.T) {
	text, err := json.Marshal([]sortable.Position{sortable.At(3), sortable.At(0), {}})
	require.NoError(t, err)
	assert.JSONEq(t, "[3,0,null]", string(text))

	var decoded []sortable.Position
	require.NoError(t, json.Unmarshal([]byte("[-1,0,null]"), &decoded))
	assert.Equal(t, "[-1 0 0]", fmt.Sprint(decoded))
	assert.Equal(t, []bool{false, false, true}, []bool{decoded[0].IsZero(), decoded[1].IsZero(), decoded[2].IsZero()})
	require.ErrorContains(t, decoded[0].Scan("top"), "reading a position")
	for _, wrong := range []string{`"top"`, "1.5", "1e40", "{}"} {
		err := json.Unmarshal([]byte(`{"Position": `+wrong+"}"), &Item{})
		require.ErrorContains(t, err, "reading a position")
		require.ErrorContains(t, err, "Item.Position")
	}
	for _, wrong := range [][]byte{nil, {1}, {9, 0}, {1, 0x80}, {1, 0, 0}} {
		require.ErrorContains(t, decoded[0].UnmarshalBinary(wrong), "reading a position")
	}
	require.ErrorContains(t, decoded[0].UnmarshalText([]byte("1st")), "reading a position")
	assert.Equal(t, -1, decoded[0].Int())
}

func TestTheBinaryFormOfAPositionStaysAsItIs(t *testing.T) {
	data, err := sortable.At(-3).MarshalBinary()
	require.NoError(t, err)
	assert.Equal(t, []byte{2, 5}, data)
}

// through returns a row as it arrives by way of an encoding.
func through[T any](t *testing.T, encoding string, row *T) *T {
	t.Helper()
	var wire bytes.Buffer
	arrived := new(T)
	switch encoding {
	case "json":
		require.NoError(t, errors.Join(json.NewEncoder(&wire).Encode(row), json.NewDecoder(&wire).Decode(arrived)))
	case "xml":
		require.NoError(t, errors.Join(xml.NewEncoder(&wire).Encode(row), xml.NewDecoder(&wire).Decode(arrived)))
	default:
		require.NoError(t, errors.Join(gob.NewEncoder(&wire).Encode(row), gob.NewDecoder(&wire).Decode(arrived)))
	}
	return arrived
}

type Wired struct {
	ID       uint
	List     int
	Name     string
	Position sortable.Position `sortable:"position;group:List"`
}

type Explicit struct {
	ID       uint
	List     int
	Name     string
	Position sortable.Position `sortable:"position;group:List;moves:explicit"`
}

func TestWhatAPositionAsksForAfterAnEncoding(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Wired{}, &Explicit{})
		for encoding, afterSave := range map[string]string{"json": "CBA", "xml": "CBA", "gob": "CAB"} {
			rows := fill[Wired](t, db, "AB")
			c := through(t, encoding, &Wired{List: 1, Name: "C"})
			dbtest.OK(t, db.Create(c))
			assert.Equal(t, "ABC", order[Wired](t, db), encoding)
			cached := through(t, encoding, rows["B"])
			require.NoError(t, sortable.MoveToTop(db.DB, c))
			dbtest.OK(t, db.Save(cached))
			assert.Equal(t, afterSave, order[Wired](t, db), encoding)
			dbtest.OK(t, db.Create(through(t, encoding, &Wired{List: 1, Name: "D", Position: sortable.At(0)})))
			assert.Equal(t, "D"+afterSave, order[Wired](t, db), encoding)
		}
	})
}

func TestWithExplicitMovesADecodedNumberAsksForNothing(t *testing.T) {
	type write = func(db *gorm.DB, b *Explicit) *gorm.DB
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Explicit{})
		for want, writes := range map[string][]write{
			"CAB": {
				func(db *gorm.DB, b *Explicit) *gorm.DB { return db.Save(b) },
				func(db *gorm.DB, b *Explicit) *gorm.DB { return db.Save([]*Explicit{b}) },
				func(db *gorm.DB, b *Explicit) *gorm.DB { return db.Select("Name", "Position").Updates(b) },
				func(db *gorm.DB, b *Explicit) *gorm.DB {
					return db.Model(&Explicit{ID: b.ID}).Updates(Explicit{Position: b.Position})
				},
			},
			"CABx": {func(db *gorm.DB, b *Explicit) *gorm.DB {
				return db.Create(&Explicit{List: 1, Name: "x", Position: b.Position})
			}},
			"CBA": {
				func(db *gorm.DB, b *Explicit) *gorm.DB { return db.Model(b).Update("position", b.Position) },
				func(db *gorm.DB, b *Explicit) *gorm.DB { return db.Model(b).Updates(map[string]any{"position": 1}) },
				func(db *gorm.DB, b *Explicit) *gorm.DB { b.Position = sortable.At(1); return db.Save(b) },
			},
		} {
			for i, write := range writes {
				rows := fill[Explicit](t, db, "ABC")
				b := through(t, "json", rows["B"])
				require.NoError(t, sortable.MoveToTop(db.DB, rows["C"]))
				dbtest.OK(t, write(db.DB, b))
				assert.Equal(t, want, order[Explicit](t, db), "write %d", i)
			}
		}
	})
}
