package softdelete_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

func TestSaveOfADeletedRowWritesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		stale, other := create(t, db, thread("a")), create(t, db, Post{Name: "b"})
		dbtest.OK(t, db.Delete(&Post{}, stale.ID))
		stale.Comments, other.Name = append(stale.Comments, Comment{Name: "new"}), "renamed"
		try := func(tx *gorm.DB) error {
			for _, value := range []any{stale, stored[Post](t, db, stale.ID), []*Post{other, stale}} {
				require.ErrorIs(t, tx.Save(value).Error, softdelete.ErrDeleted)
			}
			return nil
		}
		require.NoError(t, try(db.DB))
		require.NoError(t, try(db.Session(&gorm.Session{SkipDefaultTransaction: true})))
		require.NoError(t, db.Transaction(try))
		assert.Equal(t, []string{"b"}, levels(t, db.DB))
	})
}

func TestSaveOfALiveRowWorksAsEver(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		b := abc(t, db)[1]
		dbtest.OK(t, db.Save(&b))
		dbtest.OK(t, db.Save(&Note{ID: 50, Name: "new"}))
		b.Name = "renamed"
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			assert.Len(t, db.Statements(func() { dbtest.OK(t, tx.Save(&b)) }), 1)
			return nil
		}))
		assert.Equal(t, []string{"c", "new", "renamed"}, names[Note](t, db.DB))
	})
}

func TestSaveThatSeesDeletedRowsEditsAndDoesNotRevive(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		a := abc(t, db)[0]
		for text, tx := range map[string]*gorm.DB{"unscoped": db.Unscoped(), "with": db.Clauses(softdelete.WithDeleted())} {
			tx = tx.Session(&gorm.Session{})
			cleared := Note{ID: a.ID, Text: "cleared"}
			require.ErrorIs(t, tx.Save(&cleared).Error, softdelete.ErrDeleted)
			require.ErrorIs(t, tx.Save([]*Note{&cleared}).Error, softdelete.ErrDeleted)
			assert.NotEqual(t, "cleared", stored[Note](t, db, a.ID).Text)

			later := t1.AddDate(1, 0, 0)
			a.Text, a.DeletedAt = text, &later
			dbtest.OK(t, tx.Save(&a))
			now := stored[Note](t, db, a.ID)
			assert.Equal(t, []any{text, t1, t1}, []any{now.Text, utc(now.DeletedAt), utc(a.DeletedAt)})
		}
	})
}

func TestAParentSavesItsDeletedChildrenWithoutRevivingThem(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		dbtest.OK(t, db.Delete(&Comment{}, a.Comments[0].ID))
		for _, session := range []*gorm.Session{{}, {FullSaveAssociations: true}, {FullSaveAssociations: true, SkipDefaultTransaction: true}} {
			dbtest.OK(t, db.Session(session).Save(a))
			dbtest.OK(t, db.Session(session).Save([]*Post{a}))
			assert.Equal(t, []string{"a", "a2", "a2r"}, levels(t, db.DB))
		}
	})
}

func TestAnUpsertRevivesOnlyWhereItNamesTheMarker(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		row := item(t, db, "a")
		dbtest.OK(t, as(db, "ann").Delete(row))
		revive := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns([]string{"name", "deleted_at"})}
		for _, conflict := range []clause.OnConflict{{DoNothing: true}, {UpdateAll: true}} {
			dbtest.OK(t, db.Clauses(conflict).Create(&Item{ID: row.ID, Name: "b"}))
			assert.Empty(t, names[Item](t, db.DB))
		}
		dbtest.OK(t, db.Clauses(revive).Create(&Item{ID: row.ID, Name: "c"}))
		assert.Equal(t, marks{}, stored[Item](t, db, row.ID).marks())
		assert.Equal(t, []string{"a"}, names[Part](t, db.DB))
	})
}
