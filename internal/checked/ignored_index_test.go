package checked_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// ignoreIndexes hides all indexes but the primary keys from MySQL's planner.
func ignoreIndexes(t *testing.T, db *dbtest.DB) {
	t.Helper()
	word := " INVISIBLE"
	if db.IsMariaDB() {
		word = " IGNORED"
	}
	for _, line := range lines(t, db, "SELECT DISTINCT table_name, index_name FROM information_schema.statistics"+
		" WHERE table_schema = DATABASE() AND index_name <> 'PRIMARY'") {
		table, index, _ := strings.Cut(line, " ")
		execute(t, db, "ALTER TABLE "+table+" ALTER INDEX "+index+word)
	}
}

func TestWritesDoWithoutAnIgnoredIndex(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		require.NoError(t, sortable.MoveToTop(db.DB, &Card{ID: 3})) // The process has seen the index in use.
		ignoreIndexes(t, db)
		require.NoError(t, sortable.MoveToTop(db.DB, &Card{ID: 2}))

		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			dbtest.Snapshot(t, tx, "cards")
			// After these writes the transaction's reads must lock, and name their indexes.
			dbtest.OK(t, db.Create(newCard(5, 1, "E")))
			return errors.Join(
				tx.Create(newCard(6, 1, "E")).Error,
				sortable.MoveToTop(tx, &Card{ID: 1}),
				tx.Model(&Card{ID: 1}).Update("title", "E").Error,
				tx.Delete(&Board{ID: 2}).Error,
			)
		}))
		require.Equal(t, []string{"e-2 0", "b 1", "c 2", "e 3", "e-1 4"},
			lines(t, db, "SELECT slug, position FROM cards WHERE deleted_at IS NULL ORDER BY position"))
	})
}

func TestAnIgnoredIndexCountsOnlyForWhatItRefuses(t *testing.T) {
	type Seat struct {
		ID       uint
		Position sortable.Position `sortable:"position;unique"`
	}
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setup(db, &Item{}, &Seat{})
		ignoreIndexes(t, db)
		require.ErrorContains(t, sortable.Check(db.DB, &Item{}), "items has no index on (lane, position)")
		require.NoError(t, sortable.Check(db.DB, &Seat{}))

		dbtest.OK(t, db.Create([]Seat{{ID: 1}, {ID: 2}, {ID: 3}}))
		require.NoError(t, sortable.MoveToTop(db.DB, &Seat{ID: 3}))
		require.Equal(t, []string{"3", "1", "2"}, lines(t, db, "SELECT id FROM seats ORDER BY position"))
	})
}
