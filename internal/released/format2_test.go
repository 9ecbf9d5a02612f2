package released_test

import (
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

func requireChecked(t *testing.T, db *dbtest.DB) {
	t.Helper()
	for _, check := range []dbtest.Migration{softdelete.Check, sluggable.Check, sortable.Check, timestampable.Check, translatable.Check} {
		require.NoError(t, check(db.DB, format2Models...))
	}
}

func fruit(db *gorm.DB) *gorm.DB { return db.Model(&Product{}).Where("shelf = 'Fruit'") }

func fruitNames(t *testing.T, db *gorm.DB, locale, order string) (names []string) {
	t.Helper()
	dbtest.OK(t, fruit(db).Clauses(translatable.In(locale)).Order(order).Pluck("name", &names))
	return names
}

func TestFormat2PassesCheckAndWorksAsItIs(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = load(t, db, "format2", format2Locales)
		requireChecked(t, db)
		requireWhole(t, db)
		var numbers []int
		dbtest.OK(t, fruit(db.Unscoped()).Order("position").Pluck("position", &numbers))
		require.Equal(t, []int{-1 << 24, 0, 1 << 23, 1 << 24}, numbers)
		require.Equal(t, []string{"Apple", "Aprikose", "Birne"}, fruitNames(t, db.DB, "de", "name"))
		require.Equal(t, []string{"Apple", "Birne", "Marille"}, fruitNames(t, db.DB, "de-AT", "name"))

		requireWritable(t, db)
		dbtest.OK(t, softdelete.Restore(db.DB, &Product{ID: 3}))
		added := Product{Shelf: "Fruit", Name: "Apple", Position: sortable.At(2)}
		dbtest.OK(t, db.Create(&added))
		require.Equal(t, "apple-1", added.Slug)
		require.NoError(t, translatable.Set(db.DB, &added, "de", translatable.Values{"Name": "Zierapfel"}))
		require.Equal(t, []string{"Marille", "Apple", "Zierapfel", "Plum", "Birne"}, fruitNames(t, db.DB, "de-AT", "position"))
		require.Equal(t, []string{"Apple", "Birne", "Marille", "Plum", "Zierapfel"}, fruitNames(t, db.DB, "de-AT", "name"))
		requireChecked(t, db)
	})
}

// A process of the release and one of today exclude each other only if they give a
// list, a slug and a row the same lock.
func TestFormat2HasTheLocksThatTheSameWritesTakeToday(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		tables := map[string][]string{
			dbtest.Postgres: {"articles_behavior_locks", "sections_behavior_locks", "products_behavior_locks", "taggings_behavior_locks"},
			dbtest.MySQL:    {"behavior_locks"},
		}[db.Server]
		if tables == nil {
			t.Skip("SQLite has no lock table")
		}
		db = load(t, db, "format2", format2Locales)
		locks := func() (all []int64) {
			for _, table := range tables {
				var hashes []int64
				dbtest.OK(t, db.Table(table).Distinct().Order("1").Pluck(map[string]string{dbtest.Postgres: "id", dbtest.MySQL: "space"}[db.Server], &hashes))
				all = append(all, hashes...)
			}
			return all
		}
		released := locks()
		db.Empty(tables...)

		dbtest.OK(t, db.Model(&Section{ID: 1}).Update("name", "Old news"))
		dbtest.OK(t, db.Create(&Article{SectionID: 1, Title: "Size"}))
		dbtest.OK(t, db.Create(&Product{Shelf: "Fruit", Name: "Apple"}))
		require.NoError(t, sortable.MoveToBottom(db.DB, &Tagging{ArticleID: 1, TagID: 3}))
		today := locks()
		require.GreaterOrEqual(t, len(today), 8)
		require.Subset(t, released, today)
	})
}
