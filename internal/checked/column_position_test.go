package checked_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// Step is in a sparse list that counts from 1.
type Step struct {
	ID       uint
	Position sortable.Position `sortable:"position;sparse;base:1"`
}

func stepIDs(t *testing.T, db *dbtest.DB) (ids []uint) {
	t.Helper()
	dbtest.OK(t, db.Model(&Step{}).Order("position").Pluck("id", &ids))
	return ids
}

func TestASparseListKeepsToACheckThatADenseOneMeets(t *testing.T) {
	for name, position := range map[string]string{
		"of the column": "bigint CHECK (position >= 0)",
		"of the table":  "bigint UNIQUE, CONSTRAINT positive CHECK (id > 0 AND (position > 0))",
		"of a domain":   "place",
	} {
		t.Run(name, func(t *testing.T) {
			servers := dbtest.Servers()
			if position == "place" {
				servers = onlyPostgres
			}
			on(t, servers, func(t *testing.T, db *dbtest.DB) {
				if position == "place" {
					execute(t, db, "CREATE DOMAIN place AS bigint CHECK (VALUE > 0)")
				}
				execute(t, db, "CREATE TABLE steps (id bigint PRIMARY KEY, position "+position+")")
				require.NoError(t, sortable.Migrate(withPlugins(db).DB, &Step{}))
				// Each call is the first of its process, whose role has no more rights than it needs.
				writer := db.AsWriter()
				fresh := func() *gorm.DB { return withPlugins(writer.Reopen(&gorm.Config{})).DB }

				dbtest.OK(t, fresh().Create([]Step{{ID: 1}, {ID: 2}, {ID: 3}}))
				want, mover := []uint{1, 2, 3}, fresh()
				for range 40 {
					require.NoError(t, sortable.MoveToTop(mover, &Step{ID: want[2]}))
					want = slices.Concat(want[2:], want[:2])
					require.Equal(t, want, stepIDs(t, db))
				}
				_, err := sortable.Repair(fresh(), &Step{})
				require.NoError(t, err)
				dbtest.OK(t, fresh().Create(&Step{ID: 4, Position: sortable.At(1)}))
				require.Equal(t, append([]uint{4}, want...), stepIDs(t, db))
				require.NoError(t, sortable.Reorder(fresh(), &Step{}, []uint{3, 2, 1, 4}))
				require.Equal(t, []uint{3, 2, 1, 4}, stepIDs(t, db))
			})
		})
	}
}

func TestACheckOfAnotherColumnLeavesASparseListItsRange(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		execute(t, db,
			"CREATE TABLE others (position bigint CHECK (position >= 0))",
			"CREATE TABLE steps (id bigint PRIMARY KEY CHECK (id > 0), position bigint)")
		require.NoError(t, sortable.Migrate(withPlugins(db).DB, &Step{}))
		dbtest.OK(t, db.Create([]Step{{ID: 1}, {ID: 2}}))
		require.NoError(t, sortable.MoveToTop(db.DB, &Step{ID: 2}))
		require.Equal(t, []string{"2 -16777216", "1 0"},
			lines(t, db, "SELECT id, position FROM steps ORDER BY position"))
	})
}
