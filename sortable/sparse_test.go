package sortable_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Tile is Card in a sparse list.
type Tile struct {
	ID        uint
	OwnerID   *uint
	List      int
	Name      string            `gorm:"size:40"`
	Position  sortable.Position `sortable:"position;group:List;unique;sparse"`
	DeletedAt gorm.DeletedAt
}

// sparseOrder is order for a sparse list, whose invariant it checks.
func sparseOrder(t require.TestingT, db *gorm.DB) string {
	var rows []struct {
		List     int
		Name     string
		Position int64
	}
	require.NoError(t, db.Select("list, name, position").Order("list, position").Scan(&rows).Error)
	var spelt strings.Builder
	for i, row := range rows {
		if i > 0 && row.List != rows[i-1].List {
			spelt.WriteByte(' ')
		} else if i > 0 {
			require.NotEqual(t, rows[i-1].Position, row.Position, "the position of %s", row.Name)
		}
		require.Less(t, max(row.Position, -row.Position), int64(1)<<53)
		spelt.WriteString(row.Name)
	}
	return spelt.String()
}

func tiles(t *testing.T, db *dbtest.DB) string {
	t.Helper()
	return sparseOrder(t, db.Model(&Tile{}))
}

func Example_sparse() {
	type Song struct {
		ID       uint
		Title    string
		Position sortable.Position `sortable:"position;sparse"`
	}
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Song{}))
	songs := []Song{{Title: "A"}, {Title: "B"}, {Title: "C"}}
	dbtest.Must(db.Create(songs).Error)

	dbtest.Must(sortable.MoveTo(db, &songs[2], 1))
	place, err := sortable.Index(db, &songs[2])
	fmt.Println(songs[0].Position, songs[2].Position, songs[1].Position)
	fmt.Println(place, err)
	// Output:
	// 0 8388608 16777216
	// 1 <nil>
}

func TestEveryFormOfWriteOrdersASparseList(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Tile]{}, &Tile{})
		for _, form := range writeforms.Creates[Tile]() {
			fill[Tile](t, db, "AB C")
			require.NoError(t, form.Run(db.DB, []*Tile{{List: 1, Name: "X"}, {List: 2, Name: "Y"}, {List: 1, Name: "Z"}}), form.Name)
			require.NoError(t, form.Run(db.DB, []*Tile{{List: 1, Name: "P", Position: sortable.At(0)}, {List: 1, Name: "Q", Position: sortable.At(2)}}), form.Name)
			assert.Equal(t, "PAQBXZ CY", tiles(t, db), form.Name)
		}
		for _, form := range writeforms.Updates[Tile]() {
			for _, c := range []struct {
				field string
				value any
				want  string
			}{{"Position", sortable.At(1), "BDC EF"}, {"List", 2, "BC EFD"}, {"Name", "d", "BCd EF"}} {
				rows := fill[Tile](t, db, "ABCD EF")
				dbtest.OK(t, db.Delete(rows["A"]))
				err := form.Run(db.DB, rows["D"], c.field, c.value)
				if c.field == "Position" && form.Is(writeforms.Expression) {
					require.ErrorIs(t, err, sortable.ErrUnsupported, form.Name)
					continue
				}
				require.NoError(t, err, form.Name)
				assert.Equal(t, c.want, tiles(t, db), form.Name)
				if form.Is(writeforms.Fills) {
					assert.Equal(t, numbers(t, db, "tiles")[3], rows["D"].Position.Int(), form.Name)
				}
			}
		}
		for _, form := range writeforms.Deletes[Tile]() {
			rows := fill[Tile](t, db, "ABCDE FG")
			require.NoError(t, form.Run(db.DB, []*Tile{rows["B"], rows["D"], rows["F"]}), form.Name)
			assert.Equal(t, "ACE G", tiles(t, db), form.Name)
		}
	})
}

func TestASparseWriteChangesOneRow(t *testing.T) {
	type rows = map[string]*Tile
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Tile{})
		for want, write := range map[string]func(rows) error{
			"EABCD F": func(r rows) error { return sortable.MoveToTop(db.DB, r["E"]) },
			"BCDEA F": func(r rows) error { return sortable.MoveToBottom(db.DB, r["A"]) },
			"AEBCD F": func(r rows) error { return sortable.MoveBefore(db.DB, r["E"], r["B"]) },
			"ACBDE F": func(r rows) error { return sortable.MoveDown(db.DB, r["B"]) },
			"ACDBE F": func(r rows) error { return db.Model(r["B"]).Update("position", 3).Error },
			"BCDE AF": func(r rows) error { return db.Model(r["A"]).Updates(map[string]any{"list": 2, "position": 0}).Error },
		} {
			r := fill[Tile](t, db, "ABCDE F")
			before := numbers(t, db, "tiles")
			require.NoError(t, write(r))
			assert.Equal(t, want, tiles(t, db))
			changed := 0
			for i, number := range numbers(t, db, "tiles") {
				if number != before[i] {
					changed++
				}
			}
			assert.Equal(t, 1, changed, want)
		}
		r := fill[Tile](t, db, "ABC")
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Delete(r["A"])) }), 1)
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Unscoped().Delete(r["B"])) }), 1)
	})
}

func TestASparseRowReturnsToItsNumber(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Tile](t, setup(db.With(softdelete.New()), &Tile{}), "ABCDE")
		before := numbers(t, db, "tiles")
		dbtest.OK(t, db.Where("name IN ?", []string{"B", "D"}).Delete(&Tile{}))
		dbtest.OK(t, softdelete.Restore(db.Where("list = 1"), &Tile{}))
		assert.Equal(t, before, numbers(t, db, "tiles"))

		dbtest.OK(t, db.Delete(rows["E"]))
		taker := Tile{List: 1, Name: "X"}
		dbtest.OK(t, db.Create(&taker))
		require.Equal(t, rows["E"].Position, taker.Position)
		dbtest.OK(t, softdelete.Restore(db.DB, rows["E"]))
		assert.Equal(t, "ABCDEX", tiles(t, db))

		require.NoError(t, sortable.MoveToTop(db.DB, rows["C"]))
		dbtest.OK(t, db.Save(through(t, "json", rows["A"])))
		assert.Equal(t, "CABDEX", tiles(t, db), "a decoded number is no place")
	})
}

func TestAMoveThatChangesNoPlaceStampsNoSparseRow(t *testing.T) {
	type Stamped struct {
		ID       uint
		List     int
		Name     string
		Position sortable.Position `sortable:"position;group:List;sparse;base:1"`
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Stamped](t, setup(db.With(timestampable.New()), &Stamped{}), "ABCD")
		dbtest.OK(t, db.Exec("UPDATE stampeds SET position = id"))
		db.Clock.Set(dbtest.T2)
		require.NoError(t, errors.Join(
			sortable.MoveUp(db.DB, rows["A"]), sortable.MoveTo(db.DB, rows["B"], 2), sortable.MoveAfter(db.DB, rows["C"], rows["B"]),
			sortable.MoveTo(db.DB, rows["D"], 3),
		))
		var stamped []string
		dbtest.OK(t, db.Model(&Stamped{}).Where("updated_at = ?", dbtest.T2).Pluck("name", &stamped))
		assert.Equal(t, []string{"D"}, stamped, "the rows that made room for it are not stamped either")
		assert.Equal(t, "ABDC", sparseOrder(t, db.Model(&Stamped{})))
		place, err := sortable.Index(db.DB, rows["D"])
		require.NoError(t, err)
		assert.Equal(t, 3, place)
	})
}

func TestASparseManyToMany(t *testing.T) {
	type Tune struct {
		ID   uint
		Name string
	}
	type Mix struct {
		ID    uint
		Tunes []Tune `gorm:"many2many:cues"`
	}
	type Cue struct {
		MixID    uint              `gorm:"primaryKey"`
		TuneID   uint              `gorm:"primaryKey"`
		Position sortable.Position `sortable:"position;group:MixID;sparse;unique"`
	}
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.SetupJoinTable(&Mix{}, "Tunes", &Cue{}))
		setup(db, &Tune{}, &Mix{}, &Cue{})
		mix := Mix{Tunes: []Tune{{Name: "A"}, {Name: "B"}, {Name: "C"}}}
		dbtest.OK(t, db.Create(&mix))
		a, c := mix.Tunes[0], mix.Tunes[2]
		names := func() (all string) {
			var loaded Mix
			dbtest.OK(t, db.Clauses(sortable.Ordered()).Preload("Tunes").Take(&loaded))
			for _, tune := range loaded.Tunes {
				all += tune.Name
			}
			return all
		}
		require.NoError(t, db.Model(&Mix{ID: mix.ID}).Association("Tunes").Append(&Tune{Name: "D"}))
		require.NoError(t, sortable.MoveToTop(db.DB, &Cue{MixID: mix.ID, TuneID: c.ID}))
		assert.Equal(t, "CABD", names())
		require.NoError(t, sortable.Replace(db.DB, &mix, "Tunes", []Tune{{Name: "E"}, a, c}))
		assert.Equal(t, "EAC", names())

		dbtest.Writers(t, 6, func(writer int) (err error) {
			for i := 0; i < 10 && err == nil; i++ {
				if writer%2 == 0 {
					err = sortable.Replace(db.DB, &Mix{ID: mix.ID}, "Tunes", [][]Tune{{a, c}, {c, a}}[i%2])
				} else {
					err = sortable.MoveToTop(db.DB, &Cue{MixID: mix.ID, TuneID: []uint{a.ID, c.ID}[i%2]})
				}
			}
			return err
		})
		assert.Contains(t, []string{"AC", "CA"}, names())
	})
}

func TestASparseListNeedsAPositionInAWideColumn(t *testing.T) {
	type Number struct {
		ID       uint
		Position int `sortable:"position;sparse"`
	}
	type Narrow struct {
		ID       uint
		Position sortable.Position `gorm:"size:32" sortable:"position;sparse"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sortable.New()).Setup([]any{&Narrow{}})
		for _, run := range []dbtest.Migration{sortable.Migrate, sortable.Check} {
			err := run(db.DB, &Number{})
			require.ErrorIs(t, err, sortable.ErrInvalidTag)
			require.ErrorContains(t, err, "use sortable.Position")
			if err = run(db.DB, &Narrow{}); db.Server == dbtest.SQLite {
				require.NoError(t, err, "its integers all have 64 bits")
				continue
			}
			require.ErrorIs(t, err, sortable.ErrSchema)
			require.ErrorContains(t, err, "too narrow for a sparse list (change it to bigint)")
		}
	})
}
