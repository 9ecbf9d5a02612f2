package checked_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func withSafeUpdates(db *dbtest.DB) *dbtest.DB { return db.WithSetting("sql_safe_updates", "1") }

func errOf[T any](_ T, err error) error { return err }

var writesByKey = map[string]func(db *gorm.DB) error{
	"delete":      func(db *gorm.DB) error { return db.Delete(&Card{}, []uint{1, 2}).Error },
	"hard delete": func(db *gorm.DB) error { return db.Unscoped().Delete(&Card{}, []uint{1, 2, 4}).Error },
	"cascade and restore": func(db *gorm.DB) error {
		both := []uint{1, 2}
		return errors.Join(db.Delete(&Board{}, both).Error, softdelete.Restore(db, &Board{}, both).Error)
	},
	"purge": func(db *gorm.DB) error {
		return errors.Join(db.Delete(&Board{}, []uint{1, 2}).Error, errOf(softdelete.Purge(db, &Board{}, dbtest.T3)))
	},
	"move":    func(db *gorm.DB) error { return sortable.MoveToTop(db, &Card{ID: 3}) },
	"reorder": func(db *gorm.DB) error { return sortable.Reorder(db, &Card{}, []uint{3, 1, 2}) },
	"replace": func(db *gorm.DB) error { return sortable.Replace(db, &Board{ID: 1}, "Tags", []Tag{{4}, {2}}) },
	"repair": func(db *gorm.DB) error {
		gaps := db.Exec("UPDATE cards SET position = 9 - position WHERE id > 0 LIMIT 9")
		return errors.Join(gaps.Error, errOf(sortable.Repair(db, &Card{})))
	},
	"rename and back": func(db *gorm.DB) error {
		rename := func(title string) error { return db.Model(&Card{ID: 1}).Update("title", title).Error }
		return errors.Join(rename("X"), rename("A"), db.Model(&Card{ID: 1}).Update("id", 9).Error)
	},
	"rename a path": func(db *gorm.DB) error { return db.Model(&Topic{ID: 1}).Update("name", "root").Error },
	"backfill": func(db *gorm.DB) error {
		emptied := db.Exec("UPDATE cards SET slug = '' WHERE id > 0 LIMIT 9")
		return errors.Join(emptied.Error, errOf(sluggable.Backfill(db, &Card{})))
	},
	"touch":   func(db *gorm.DB) error { return timestampable.Touch(db, &Card{ID: 1}) },
	"remove":  func(db *gorm.DB) error { return translatable.Remove(db, &Card{ID: 2}, "de") },
	"reindex": func(db *gorm.DB) error { return translatable.Reindex(db, &Word{}) },
	"translate": func(db *gorm.DB) error {
		return german(db).Model(&Word{}).Where("id IN (1, 2)").Update("title", "x").Error
	},
}

func TestSafeUpdatesChangeNoResult(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		// Old slugs are numbered anew by each run.
		result := func() map[string][]string {
			all := dump(t, db)
			all["cards_slug_history"] = lines(t, db, "SELECT owner_id, slug FROM cards_slug_history ORDER BY id")
			return all
		}
		for name, write := range writesByKey {
			fillBoards(t, db)
			require.NoError(t, write(db.DB), name)
			want := result()

			safe := withBoards(t, withSafeUpdates(db))
			for _, session := range []*gorm.DB{safe.DB, safe.Session(&gorm.Session{PrepareStmt: true})} {
				fillBoards(t, db)
				require.NoError(t, write(session), name)
				require.Equal(t, want, result(), name)
			}
			safe.Close()
		}
	})
}

func TestSafeUpdatesLetAPurgeReachUntaggedTables(t *testing.T) {
	type Label struct{ ID uint }
	type Folder struct {
		ID     uint
		Labels []Label `gorm:"many2many:folder_labels"`
		softdelete.Deletable
	}
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setup(db, &Label{}, &Folder{})
		for id := range uint(30) {
			dbtest.OK(t, db.Create(&Folder{ID: 1 + id, Labels: []Label{{1}, {2}}}))
		}
		dbtest.OK(t, db.Where("id > 1").Delete(&Folder{}))

		purged, err := softdelete.Purge(withPlugins(withSafeUpdates(db)).DB, &Folder{}, dbtest.T3)
		require.NoError(t, err)
		require.EqualValues(t, 29, purged)
		require.Equal(t, []string{"1", "1"}, lines(t, db, "SELECT folder_id FROM folder_labels"))
	})
}

func TestSafeUpdatesStillGuardTheCallersConditions(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		safe := withBoards(t, withSafeUpdates(setupBoards(t, db)))
		require.NoError(t, sortable.Reorder(safe.DB, &Card{}, []uint{3, 1, 2}))
		require.ErrorContains(t, safe.Model(&Word{}).Where("title <> ''").Delete(&Word{}).Error, "1175")
		require.ErrorContains(t, safe.Exec("UPDATE cards SET tenant = 2").Error, "1175")
	})
}

func TestSafeUpdatesLetMigrateDeleteOrphans(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		dbtest.OK(t, db.Model(&Card{ID: 1}).Update("title", "X"))
		db.Empty("cards")
		require.NoError(t, sluggable.Migrate(withBoards(t, withSafeUpdates(db)).DB, &Card{}))
		require.Empty(t, lines(t, db, "SELECT slug FROM cards_slug_history"))
	})
}
