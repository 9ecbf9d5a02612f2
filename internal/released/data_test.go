package released_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// MariaDB's dump has values for the generated column, which a server does not take.
var (
	insertWithLive = regexp.MustCompile("(?s)`behavior_live`\\) VALUES .*?\\);\n")
	lastValue      = regexp.MustCompile(`,(?:1|NULL)(\)[,;]\n)`)
)

// load returns a connection with the plugins to the dump of a format.
func load(t *testing.T, db *dbtest.DB, format string, options ...translatable.Option) *dbtest.DB {
	t.Helper()
	dump, err := os.ReadFile("testdata/" + format + "/" + db.Server + ".sql")
	require.NoError(t, err)
	loader := db
	if db.Server == dbtest.MySQL {
		loader = db.WithSetting("multiStatements", "true").WithSetting("foreign_key_checks", "0")
		dump = insertWithLive.ReplaceAllFunc(dump, func(insert []byte) []byte { return lastValue.ReplaceAll(insert, []byte(",DEFAULT$1")) })
	}
	pool, err := loader.DB.DB()
	require.NoError(t, err)
	_, err = pool.ExecContext(t.Context(), string(dump))
	require.NoError(t, err)
	db.Clock.Set(dbtest.T3)
	return register(t, db.Reopen(&gorm.Config{}), options...)
}

func slugsIn(t *testing.T, db *dbtest.DB, section uint, locale string) (slugs []string) {
	t.Helper()
	dbtest.OK(t, db.Clauses(translatable.In(locale), sortable.Ordered()).Model(&Article{}).Where("section_id = ?", section).Pluck("slug", &slugs))
	return slugs
}

func requireWhole(t *testing.T, db *dbtest.DB) {
	t.Helper()
	require.Equal(t, []string{"news/50-off", "news/size", "news/size-1"}, slugsIn(t, db, 1, "en"))
	require.Equal(t, []string{"news/50-off", "neues/groesse", "news/size-1"}, slugsIn(t, db, 1, "de-AT"))
	require.Empty(t, slugsIn(t, db, 2, "en"))

	var size, offer Article
	match, err := sluggable.Find(db.Clauses(translatable.In("fr"), sortable.Ordered()).Preload("Tags"), &size, "old-news/size")
	require.NoError(t, err)
	require.Equal(t, sluggable.Match{Slug: "news/taille", Moved: true}, match)
	require.Equal(t, "Taille", size.Title)
	require.Equal(t, []Tag{{3, "z"}, {1, "x"}}, size.Tags)
	dbtest.OK(t, db.Take(&offer, "title = ?", "50% 'off'?"))
	require.True(t, offer.CreatedAt.Equal(dbtest.T1) && offer.PublishedAt.Equal(dbtest.T1) && offer.UpdatedAt.Equal(dbtest.T2), "%+v", offer)
}

func requireWritable(t *testing.T, db *dbtest.DB) {
	t.Helper()
	dbtest.Writers(t, 4, func(int) error { return db.Create(&Article{SectionID: 1, Title: "Size"}).Error })
	dbtest.OK(t, softdelete.Restore(db.DB, &Article{ID: 2}))
	require.NoError(t, sortable.MoveToBottom(db.DB, &Article{ID: 4}))
	dbtest.OK(t, db.Model(&Section{ID: 1}).Update("name", "Now"))
	require.NoError(t, translatable.Set(db.DB, &Article{ID: 3}, "de", translatable.Values{"Title": "Größe"}))
	require.Equal(t,
		[]string{"now/gone", "neues/groesse", "neues/groesse-1", "now/size-2", "now/size-3", "now/size-4", "now/size-5", "now/50-off"},
		slugsIn(t, db, 1, "de"))

	section := Section{Name: "Old news", Code: "a"}
	dbtest.OK(t, db.Create(&section))
	require.Equal(t, "old-news-1", section.Slug)
	require.ErrorIs(t, softdelete.Restore(db.DB, &Section{ID: 2}).Error, softdelete.ErrConflict)
	dbtest.OK(t, db.Unscoped().Delete(&section))
	dbtest.OK(t, softdelete.Restore(db.DB, &Section{ID: 2}))
	require.Equal(t, []string{"attic/dust"}, slugsIn(t, db, 2, "en"), "the other article was deleted earlier")

	var news Section
	dbtest.OK(t, db.Take(&news, 1))
	require.True(t, news.UpdatedAt.Equal(dbtest.T3))
}

func TestFormat1WorksAsItIs(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = load(t, db, "format1")
		requireWhole(t, db)
		requireWritable(t, db)
	})
}

func TestFormat1IsWholeAfterMigrate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = load(t, db, "format1").Setup(models, migrations...)
		requireWhole(t, db)
		requireWritable(t, db)
	})
}

func TestAFormat1ListBecomesSparseByItsTagAndDenseByRepair(t *testing.T) {
	type SparseArticle struct {
		ID, SectionID uint
		Position      sortable.Position `sortable:"position;group:SectionID;unique;sparse"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = load(t, db, "format1")
		sparse := db.Table("articles").Session(&gorm.Session{})
		positions := func() (all []int) {
			dbtest.OK(t, db.Clauses(sortable.Ordered()).Model(&Article{}).Pluck("position", &all))
			return all
		}
		require.NoError(t, sortable.MoveTo(sparse, &SparseArticle{ID: 3}, 1))
		want := []string{"news/50-off", "news/size-1", "news/size"}
		require.Equal(t, want, slugsIn(t, db, 1, "en"))

		_, err := sortable.Repair(sparse, &SparseArticle{})
		require.NoError(t, err)
		require.Equal(t, []int{0, 1 << 24, 2 << 24}, positions())
		changed, err := sortable.Repair(db.DB, &Article{})
		require.NoError(t, err)
		require.EqualValues(t, 2, changed)
		require.Equal(t, []int{0, 1, 2}, positions())
		require.Equal(t, want, slugsIn(t, db, 1, "en"))
	})
}
