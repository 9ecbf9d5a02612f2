package change_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Leaflet struct {
	ID       uint
	Title    string
	Status   string
	Slug     string `gorm:"size:40" sluggable:"from:Title"`
	Position int    `sortable:"position;base:1"`
	timestampable.Timestamps
	softdelete.Deletable
}

// leaflets stores a at T1 and b at T2, and leaves the clock at T3.
func leaflets(t *testing.T, db *dbtest.DB) {
	t.Helper()
	db.With(sluggable.New(), sortable.New(), timestampable.New(), softdelete.New()).Setup([]any{&Leaflet{}}, sluggable.Migrate, sortable.Migrate)
	dbtest.OK(t, db.Create(&Leaflet{Title: "a"}))
	db.Clock.Set(dbtest.T2)
	dbtest.OK(t, db.Create(&Leaflet{Title: "b"}))
	db.Clock.Set(dbtest.T3)
}

func TestPatchCarriesNothingFromRowToRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		leaflets(t, db)
		patch := Leaflet{Status: "done"}
		dbtest.OK(t, db.Where("id = ?", 1).Updates(&patch))
		db.Clock.Set(dbtest.T4)
		dbtest.OK(t, db.Where("id = ?", 2).Updates(&patch))

		var b Leaflet
		dbtest.OK(t, db.First(&b, 2))
		assert.Equal(t, []any{"done", "b", 2, dbtest.T2, dbtest.T4}, []any{b.Status, b.Slug, b.Position, b.CreatedAt.UTC(), b.UpdatedAt.UTC()})
		assert.Equal(t, Leaflet{Status: "done"}, patch)
	})
}

func TestReturnedRowsKeepTheirOwnValues(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.MySQL {
			t.Skip("MySQL has no UPDATE ... RETURNING")
		}
		leaflets(t, db)
		rows := []Leaflet{{ID: 2}, {ID: 1}}
		dbtest.OK(t, db.Model(&rows).Clauses(clause.Returning{}).Update("status", "done"))

		var got [][]any
		for _, row := range rows {
			got = append(got, []any{row.ID, row.Title, row.Slug, row.Position})
		}
		assert.ElementsMatch(t, [][]any{{uint(1), "a", "a", 1}, {uint(2), "b", "b", 2}}, got)
	})
}
