package sortable_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

func TestOneRowFindsTheEndWithinItsInsert(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		want := map[string]int{dbtest.SQLite: 1, dbtest.Postgres: 2, dbtest.MySQL: 3}[db.Server]
		for place := range 3 {
			item := Item{List: 1}
			assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Create(&item)) }), want)
			assert.Equal(t, place, item.Position.Int())
		}
	})
}

func TestOneRowIsAppendedHoweverItsInsertIsDressed(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fill[Card](t, setup(db, &Card{}), "AB Z")
		dbtest.OK(t, db.Delete(&Card{}, "name = 'B'"))
		for i, dressed := range []*gorm.DB{
			db.Clauses(clause.Returning{Columns: []clause.Column{{Name: "name"}}}),
			db.Clauses(clause.Returning{}),
			db.Omit("Position"),
			db.Select("List", "Name"),
			db.Table("cards"),
			db.Session(&gorm.Session{SkipDefaultTransaction: true, PrepareStmt: true}),
		} {
			card := Card{List: 1, Name: string(rune('C' + i))}
			dbtest.OK(t, dressed.Create(&card))
			assert.Equal(t, i+1, card.Position.Int(), card.Name)
		}
		row := map[string]any{"list": 1, "name": "I"}
		dbtest.OK(t, db.Model(&Card{}).Create(row))
		assert.NotContains(t, row, "position", "a map that is used again would ask for that place")
		assert.Equal(t, "ACDEFGHI Z", order[Card](t, db))
	})
}

func TestAnAppendStartsAtTheBaseWhateverLiesBelowIt(t *testing.T) {
	type Based struct {
		ID       uint
		Position *int `sortable:"position;base:5"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Based{})
		dbtest.OK(t, db.Exec("INSERT INTO baseds (position) VALUES (NULL), (-3), (2)"))
		for _, want := range []int{5, 6} {
			var row Based
			dbtest.OK(t, db.Create(&row))
			require.NotNil(t, row.Position)
			assert.Equal(t, want, *row.Position)
		}
	})
}

func TestAnotherBehaviorSeesThePositionOfAnAppendedRow(t *testing.T) {
	type Runner struct {
		ID       uint
		Position int        `sortable:"position"`
		SecondAt *time.Time `timestampable:"on:change;field:Position;value:1"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db.With(timestampable.New()), &Runner{})
		var stamped []bool
		for range 3 {
			var runner Runner
			dbtest.OK(t, db.Create(&runner))
			stamped = append(stamped, runner.SecondAt != nil)
		}
		assert.Equal(t, []bool{false, true, false}, stamped)
	})
}

func TestAMapGetsThePositionThatItAsksToBeReturned(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fill[Card](t, setup(db, &Card{}), "AB")
		for i, asked := range []clause.Returning{{}, {Columns: []clause.Column{{Name: "position"}}}} {
			row := map[string]any{"list": 1, "name": string(rune('C' + i))}
			dbtest.OK(t, db.Model(&Card{}).Clauses(asked).Create(row))
			if db.Server != dbtest.MySQL {
				assert.Equal(t, fmt.Sprint(2+i), asJSON(t, row["position"]))
			}
		}
	})
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func TestARowAtTheHighestNumberDoesNotBreakAnAppend(t *testing.T) {
	type Pinned struct {
		ID       uint
		Position int64 `sortable:"position"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Pinned{})
		dbtest.OK(t, db.Exec("INSERT INTO pinneds (position) VALUES (?)", int64(math.MaxInt64)))
		dbtest.OK(t, db.Session(&gorm.Session{SkipDefaultTransaction: true}).Create(&Pinned{}))
		var stored []int64
		dbtest.OK(t, db.Model(&Pinned{}).Order("id").Pluck("position", &stored))
		assert.Equal(t, []int64{math.MaxInt64, 0}, stored)
	})
}

func TestARowThatATriggerRedirectsGetsItsPosition(t *testing.T) {
	type Routed struct {
		ID       string
		Position int `sortable:"position"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("inheritance is PostgreSQL's")
		}
		setup(db, &Routed{})
		dbtest.OK(t, db.Exec("CREATE TABLE part () INHERITS (routeds)"))
		dbtest.OK(t, db.Exec("CREATE FUNCTION route() RETURNS trigger AS $$ BEGIN INSERT INTO part VALUES (NEW.*); RETURN NULL; END $$ LANGUAGE plpgsql"))
		dbtest.OK(t, db.Exec("CREATE TRIGGER route BEFORE INSERT ON routeds FOR EACH ROW EXECUTE FUNCTION route()"))
		for place, id := range []string{"a", "b", "c"} {
			row := Routed{ID: id}
			dbtest.OK(t, db.Create(&row))
			assert.Equal(t, place, row.Position)
		}
	})
}
