package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestAnUpdateCallbackSeesRealWritesAndNoneThatNeverRan(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		var ran, neverRan []string
		require.NoError(t, db.Callback().Update().After("gorm:update").Register("audit", func(db *gorm.DB) {
			switch {
			case db.DryRun:
			case db.Statement.SQL.Len() == 0:
				neverRan = append(neverRan, db.Statement.Table)
			default:
				ran = append(ran, db.Statement.Table)
			}
		}))
		for _, c := range []struct {
			obstructed
			seen []string
		}{
			{obstructed{name: "a cascading Delete", write: deleteBoard}, []string{"cards"}},
			{obstructed{name: "Restore", prepare: deleteBoard, write: restoreBoard}, []string{"boards", "cards"}},
			{obstructed{name: "a rename of a parent without children", write: update(topic(3), "name", "new")}, []string{"topics"}},
			{obstructed{name: "a move", write: moveToTop}, []string{"cards"}},
			{obstructed{name: "a move that changes nothing", write: func(db *gorm.DB) error { return sortable.MoveToTop(db, &Card{ID: 1}) }}, nil},
			{obstructed{name: "Set", write: setGerman}, []string{"cards"}},
		} {
			t.Run(c.name, func(t *testing.T) {
				c.start(t, db)
				ran, neverRan = nil, nil

				require.NoError(t, c.write(db.DB))

				assert.Empty(t, neverRan, "the tables of updates without SQL")
				assert.Subset(t, ran, c.seen, "the tables of updates that ran")
			})
		}
	})
}

func TestATenantConditionOfACallbackNarrowsACascade(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		execute(t, db, "UPDATE cards SET tenant = 2 WHERE id = 3")
		narrow := func(db *gorm.DB) {
			if db.Statement.Table == "cards" {
				own := clause.Eq{Column: clause.Column{Table: clause.CurrentTable, Name: "tenant"}, Value: 1}
				db.Statement.AddClause(clause.Where{Exprs: []clause.Expression{own}})
			}
		}
		require.NoError(t, db.Callback().Update().Before("gorm:update").Register("tenant", narrow))
		require.NoError(t, db.Callback().Delete().Before("gorm:delete").Register("tenant", narrow))
		const deleted = "SELECT id FROM cards WHERE deleted_at IS NOT NULL ORDER BY id"

		require.NoError(t, deleteBoard(db.DB))
		assert.Equal(t, []string{"1", "2"}, lines(t, db, deleted))

		execute(t, db, "UPDATE cards SET tenant = 2 WHERE id = 2")
		require.NoError(t, restoreBoard(db.DB))
		assert.Equal(t, []string{"2"}, lines(t, db, deleted))
	})
}
