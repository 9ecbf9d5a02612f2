package sluggable_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func TestAnOldSlugStaysWithItsRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		first := create(t, db, Article{Title: "red"})
		dbtest.OK(t, db.Model(first).Update("title", "blue"))
		other := create(t, db, Article{Title: "red"})
		assert.Equal(t, "red-1", other.Slug)
		assert.Equal(t, moved("blue"), finds(t, db.DB, "red", first))
		assert.Equal(t, current("blue"), finds(t, db.DB, "blue", first))

		dbtest.OK(t, db.Delete(first))
		findsNothing[Article](t, db.DB, "red")
		assert.Equal(t, "red", create(t, db, Article{Title: "red"}).Slug)
	})
}

func TestARowTakesBackItsOldSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		create(t, db, Article{Title: "red"})
		row := create(t, db, Article{Title: "red"})
		for range 2 {
			dbtest.OK(t, db.Model(row).Update("title", "blue"))
			dbtest.OK(t, db.Model(row).Update("title", "red"))
		}
		assert.Equal(t, current("red-1"), finds(t, db.DB, "red-1", row))
		assert.Equal(t, []string{"blue"}, slugs(t, db, "articles_slug_history"))

		row.Slug = "blue"
		dbtest.OK(t, db.Save(row))
		assert.Equal(t, moved("blue"), finds(t, db.DB, "red-1", row))
	})
}

func TestAnOldSlugInAStaleStructIsNotManual(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		row := create(t, db, Article{Title: "red"})
		stale := *row
		dbtest.OK(t, db.Model(row).Update("title", "blue"))
		stale.Title = "green"
		dbtest.OK(t, db.Save(&stale))
		assert.Equal(t, moved("green"), finds(t, db.DB, "red", &stale))
		assert.Equal(t, moved("green"), finds(t, db.DB, "blue", &stale))
	})
}

func TestHistoryIsPerFieldAndScope(t *testing.T) {
	type Book struct {
		ID           uint
		Shelf        int
		Title, Alias string
		Slug         string `sluggable:"from:Title;scope:Shelf;history"`
		Short        string `sluggable:"from:Alias;history"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Book{})
		one, two := create(t, db, Book{Shelf: 1, Title: "a", Alias: "x"}), create(t, db, Book{Shelf: 2, Title: "a", Alias: "z"})
		dbtest.OK(t, db.Model(one).Updates(Book{Title: "b", Alias: "y"}))
		dbtest.OK(t, db.Model(two).Update("title", "c"))
		assert.Equal(t, moved("b"), finds(t, db.Where("shelf = 1"), "a", one))
		assert.Equal(t, moved("c"), finds(t, db.Where("shelf = 2"), "a", two))
		assert.Equal(t, moved("c"), finds(t, db.DB, "a", two), "the last to have it")
		findsNothing[Book](t, db.DB, "x")
		for _, field := range []string{"Short", "short"} {
			match, err := sluggable.FindBy(db.DB, &Book{}, field, "x")
			require.NoError(t, err)
			assert.Equal(t, moved("y"), match)
		}

		assert.Equal(t, "a-1", create(t, db, Book{Shelf: 1, Title: "a"}).Slug)
		three := create(t, db, Book{Shelf: 3, Title: "a", Alias: "a"})
		assert.Equal(t, "a", three.Short)
		assert.Equal(t, current("a"), finds(t, db.DB, "a", three), "a current slug comes first")
	})
}

// Labelled has columns that are reserved words, or named like the history's own.
type Labelled struct {
	Select string
	Field  string `gorm:"size:20"`
	Slug   string `gorm:"column:order;size:40" sluggable:"from:Select;scope:Field;history"`
}

func (l *Labelled) labelled() *Labelled { return l }

func checkKey[T any, P interface {
	*T
	labelled() *Labelled
}](t *testing.T, on func() *gorm.DB, rows ...T) {
	t.Helper()
	require.NoError(t, on().AutoMigrate(new(T)))
	require.NoError(t, sluggable.Migrate(on(), new(T)))
	for i := range rows {
		P(&rows[i]).labelled().Select = "a"
	}
	dbtest.OK(t, on().Clauses(sluggable.Skip()).Create(&rows))
	filled, err := sluggable.Backfill(on(), new(T))
	require.NoError(t, err)
	assert.EqualValues(t, 2, filled)
	dbtest.OK(t, on().Model(&rows).Update("select", "b"))
	assert.Equal(t, moved("b-1"), finds(t, on(), "a-1", &rows[1]))
	dbtest.OK(t, on().Model(&rows[1]).Update("select", "a"))
	assert.Equal(t, current("a-1"), finds(t, on(), "a-1", &rows[1]))
	dbtest.OK(t, on().Delete(&rows[0]))
	dbtest.OK(t, on().Create(&rows[0]))
	findsNothing[T](t, on(), "a")
}

func TestAnyKeyAndTable(t *testing.T) {
	type ByText struct {
		Name string `gorm:"primaryKey"`
		Labelled
	}
	type ByUUID struct {
		ID uuid.UUID `gorm:"size:36"`
		Labelled
	}
	type ByPair struct {
		Group  string `gorm:"primaryKey;size:20"`
		Number int    `gorm:"primaryKey;autoIncrement:false"`
		Labelled
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = db.Reopen(&gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: "app_"}}).With(sluggable.New())
		plain := func() *gorm.DB { return db.DB }
		checkKey(t, plain, ByText{Name: "it's ?"}, ByText{Name: "z%"})
		checkKey(t, plain, ByUUID{ID: uuid.UUID{1}}, ByUUID{ID: uuid.UUID{2}})
		checkKey(t, plain, ByPair{Group: "g", Number: 1}, ByPair{Group: "g", Number: 2})
		assert.True(t, db.Migrator().HasTable("app_by_pairs_slug_history"))
		checkKey(t, func() *gorm.DB { return db.Table("archive") }, ByPair{Group: "g", Number: 1}, ByPair{Group: "h", Number: 1})
		if db.Server == dbtest.Postgres {
			var name string
			dbtest.OK(t, db.Raw("SELECT current_schema()").Scan(&name))
			checkKey(t, func() *gorm.DB { return db.Table(name + ".qualified") }, ByText{Name: "a"}, ByText{Name: "b"})
		}
	})
}

func TestHistoryFollowsAChangedKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		dbtest.OK(t, db.Model(create(t, db, Article{Title: "a"})).Update("title", "b"))
		dbtest.OK(t, db.Model(&Article{}).Where("id = 1").Update("id", 7))
		dbtest.OK(t, db.Model(&Article{}).Where("id = 7").Updates(map[string]any{"id": 9, "title": "c"}))
		for _, old := range []string{"a", "b"} {
			assert.Equal(t, moved("c"), finds(t, db.DB, old, &Article{ID: 9, Title: "c", Slug: "c"}))
		}
	})
}

func TestWhatNeedsMigrateSaysSo(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New()).Setup([]any{&Article{}, &Note{}})
		require.ErrorContains(t, db.Create(&Article{Title: "a"}).Error, "call sluggable.Migrate(db, &Article{})")
		_, err := sluggable.Find(db.DB, &Article{}, "a")
		require.ErrorContains(t, err, "call sluggable.Migrate(db, &Article{})")
		assert.Empty(t, slugs(t, db, "articles"))

		if err := db.Create(notes("a", "a")).Error; db.Server == dbtest.MySQL {
			require.ErrorContains(t, err, "call sluggable.Migrate(db, &Note{})")
		} else {
			assert.Equal(t, []string{"a", "a-1"}, slugs(t, db, "notes"))
		}
	})
}

func TestMigrateAddsOnlyMissingIndexesAndKeepsData(t *testing.T) {
	type Untagged struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		models := []any{&Article{}, &Note{}, &Category{}, &Untagged{}}
		setup(db, models...)
		row := create(t, db, Article{Title: "a"})
		dbtest.OK(t, db.Model(row).Update("title", "b"))
		db.Setup(models, sluggable.Migrate)
		assert.Equal(t, moved("b"), finds(t, db.DB, "a", row))
		for index, want := range map[[2]string]bool{
			{"notes", "idx_notes_slug_for_slug"}:                        true,
			{"articles", "idx_articles_slug_for_slug"}:                  false,
			{"categories", "idx_categories_parent_id_for_slug_parent"}:  db.Server != dbtest.MySQL, // It indexes a foreign key itself.
			{"articles_slug_history", "idx_articles_slug_history_slug"}: true,
		} {
			assert.Equal(t, want, db.Migrator().HasIndex(index[0], index[1]), index[1])
		}
		assert.False(t, db.Migrator().HasTable("notes_slug_history"))
	})
}

func TestHistoryFitsATableThatWasMadeByHand(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		collation := map[string]string{dbtest.SQLite: "BINARY", dbtest.Postgres: `"C"`, dbtest.MySQL: "utf8mb4_unicode_ci"}[db.Server]
		dbtest.OK(t, db.Exec("CREATE TABLE articles (id int PRIMARY KEY, owner_id int, title text, code text, views int, slug varchar(64) COLLATE "+collation+" UNIQUE)"))
		require.NoError(t, sluggable.Migrate(db.With(sluggable.New()).DB, &Article{}))
		assert.False(t, db.Migrator().HasIndex("articles", "idx_articles_slug_for_slug"))
		dbtest.OK(t, db.Model(create(t, db, Article{ID: 1, Title: "a"})).Update("title", "b"))
		dbtest.OK(t, db.Create([]*Article{{ID: 2, Title: "a"}, {ID: 3, Title: "a"}}))
		assert.Equal(t, []string{"b", "a-1", "a-2"}, slugs(t, db, "articles"))

		dbtest.OK(t, db.Exec("DELETE FROM articles WHERE id = 1"))
		assert.Equal(t, "a", create(t, db, Article{ID: 4, Title: "a"}).Slug, "the history of a row that is gone counts for nothing")
	})
}
