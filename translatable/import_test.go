package translatable_test

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// documentedQuery returns the one in the manual that follows a comment.
func documentedQuery(t *testing.T, comment string) string {
	t.Helper()
	page, err := os.ReadFile("../docs/importing.md")
	require.NoError(t, err)
	match := regexp.MustCompile(`(?is)-- ` + comment + `\n(.*?)\n(\n|\x60)`).FindSubmatch(page)
	require.NotNil(t, match, comment)
	return string(match[1])
}

func TestTheDocumentedQueryImportsEachLayout(t *testing.T) {
	type Article struct {
		ID    uint
		Title string `gorm:"size:40" translatable:"true;indexed"`
		Slug  string `gorm:"size:40;uniqueIndex" sluggable:"from:Title" translatable:"true"`
	}
	const side, gedmoRows = "CREATE TABLE article_translations (id integer PRIMARY KEY, locale varchar(8), ", "INSERT INTO article_translations VALUES " +
		"(1, 'de', 'title', 'Größe', '1'), (2, 'fr_FR', 'title', 'Taille', '1'), (3, 'de', 'title', 'Größe', '2'), (4, 'de', 'body', 'x', '2')"
	for layout, statements := range map[string][]string{
		"A column for each language": {
			"ALTER TABLE articles ADD title_de text", "ALTER TABLE articles ADD title_fr text",
			"UPDATE articles SET title_de = 'Größe', title_fr = CASE id WHEN 1 THEN 'Taille' END",
		},
		"A JSON column[^\n]*on SERVER[a-z]*": {
			"ALTER TABLE articles ADD titles JSONTYPE", `UPDATE articles SET titles = '{"de": "Größe", "fr": null}'`,
			`UPDATE articles SET titles = '{"en": "passed over", "de": "Größe", "fr-FR": "Taille"}' WHERE id = 1`,
		},
		"Globalize[^\n]*": {
			side + "title text, article_id bigint)",
			"INSERT INTO article_translations VALUES (1, 'de', 'Größe', 1), (2, 'fr', 'Taille', 1), (3, 'de', 'Größe', 2), (4, 'de', 'Gone', 3)",
		},
		"Gedmo's table for one entity":  {side + "field text, content text, foreign_key varchar(64))", gedmoRows},
		"Gedmo's personal translations": {side + "field text, content text, object_id integer)", gedmoRows},
	} {
		t.Run(layout[:13], func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				db.With(sluggable.New(), translatable.New("en", translatable.Locales("de", "fr", "fr-FR"))).Setup([]any{&Article{}})
				dbtest.OK(t, db.Exec("INSERT INTO articles (id, title, slug) VALUES (1, 'Size', 'size'), (2, 'Height', 'height')"))
				for _, statement := range statements {
					dbtest.OK(t, db.Exec(strings.Replace(statement, "JSONTYPE", map[bool]string{true: "jsonb", false: "text"}[db.Server == dbtest.Postgres], 1)))
				}
				if db.Migrator().HasTable("article_translations") {
					require.ErrorContains(t, translatable.Migrate(db.DB, &Article{}), "rename that table")
					require.NoError(t, db.Migrator().RenameTable("article_translations", "old_translations"))
				}
				require.NoError(t, errors.Join(sluggable.Migrate(db.DB, &Article{}), translatable.Migrate(db.DB, &Article{})))
				for range 2 {
					copied, err := translatable.Import(db.DB, &Article{}, db.Raw(documentedQuery(t, strings.Replace(layout, "SERVER", db.Server, 1))))
					require.NoError(t, err)
					require.EqualValues(t, 3, copied)
				}
				for _, want := range []int64{2, 0} {
					filled, err := sluggable.Backfill(db.DB, &Article{})
					require.NoError(t, err)
					require.Equal(t, want, filled)
				}
				require.Equal(t, []string{"groesse", "groesse-1"}, pluck[string](t, in(db, "de").Model(&Article{}).Order("title, id"), "slug"))
				require.Equal(t, []string{"height", "taille"}, pluck[string](t, in(db, "fr-FR").Model(&Article{}).Order("title"), "slug"))
			})
		})
	}
}

func TestImportReadsTypedColumnsFromThisDatabaseOrAnother(t *testing.T) {
	type OldRecipe struct {
		ID       uint
		Locale   string
		Servings int
		Vegan    bool
		Calories float64
		CookedAt time.Time
		Spices   string
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Recipe{})
		pool, err := db.DB.DB()
		require.NoError(t, err)
		pool.SetMaxOpenConns(1)
		for _, source := range []*dbtest.DB{db, dbtest.New(t, dbtest.SQLite)} {
			soup := create(t, db, Recipe{Name: "soup"}, nil)
			dbtest.OK(t, source.Setup([]any{&OldRecipe{}}).Create(&OldRecipe{soup.ID, "de", 4, true, 2.5, dbtest.T2, `["salt"]`}))
			require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
				copied, err := translatable.Import(tx, &Recipe{}, source.Model(&OldRecipe{}).Where("servings > ?", 1))
				require.EqualValues(t, 5, copied, err)
				return err
			}))
			got := load[Recipe](t, in(db, "de"), soup.ID)
			require.Equal(t, []any{int16(4), true, 2.5, dbtest.T2.UTC(), []string{"salt"}}, []any{got.Servings, got.Vegan, got.Calories, got.CookedAt.UTC(), got.Spices})
		}
	})
}

func TestAFaultInAnImportNamesItsRowAndChangesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 8192)
		for problem, query := range map[string]string{
			`row 8000 (views of Word 8000 in de): Views cannot hold "many"`: "SELECT id, 'de' AS locale, CASE id WHEN 8000 THEN 'many' ELSE '1' END AS views FROM words ORDER BY id LIMIT 9000",
			`"d!" is no BCP 47 locale`:                                      "SELECT 1 AS id, 'd!' AS locale, 'x' AS title",
			`column "shelf" is none of id, locale, title, views`:            "SELECT id, 'de' AS locale, shelf FROM words",
			"the locale is NULL":                                            "SELECT id, NULL AS locale, title FROM words -- to the end",
			"has no column locale":                                          "SELECT id, title FROM words",
			"nowhere":                                                       "SELECT * FROM nowhere",
		} {
			copied, err := translatable.Import(db.DB, &Word{}, db.Raw(query))
			require.ErrorContains(t, err, problem)
			require.Zero(t, copied)
		}
		_, err := translatable.Import(db.DB, &Word{}, nil)
		require.ErrorIs(t, err, gorm.ErrInvalidDB)
		require.Zero(t, count(t, db.Table("word_translations")))

		copied, err := translatable.Import(db.DB, &Word{}, db.Raw("SELECT id, 'de' AS locale, title FROM words"))
		require.NoError(t, err)
		require.EqualValues(t, 8192, copied)
	})
}

func TestBackfillFillsATreesTranslatedPathsFromTheTop(t *testing.T) {
	type Node struct {
		ID       uint
		ParentID *uint
		Parent   *Node
		Name     string `gorm:"size:40" translatable:"true"`
		Slug     string `gorm:"size:200" sluggable:"from:Name;parent:Parent;history" translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Node{})
		dbtest.OK(t, db.Create([]Node{{ID: 2, Name: "Docs"}, {ID: 1, ParentID: ptr[uint](2), Name: "Tax"}, {ID: 3, Name: "Same"}}))
		dbtest.OK(t, db.Exec("INSERT INTO node_translations (node_id, locale, name) VALUES (1, 'de', 'Steuer'), (2, 'de', 'Akten'), (3, 'de', 'Same'), (1, 'fr', NULL)"))
		filled, err := sluggable.Backfill(db.DB, &Node{})
		require.NoError(t, err)
		require.EqualValues(t, 3, filled)
		require.Equal(t, []string{"akten/steuer", "akten", "same"}, pluck[string](t, db.Table("node_translations").Where("slug IS NOT NULL").Order("node_id"), "slug"))
		require.Zero(t, count(t, db.Table("nodes_slug_history")))
	})
}

func TestOfTwoRowsForOneTranslationTheQuerysLastWins(t *testing.T) {
	const rows = "SELECT 1 AS id, 'de' AS locale, title FROM drafts"
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		dbtest.OK(t, db.Create(&Article{Title: "own"}))
		dbtest.OK(t, db.Exec("CREATE TABLE drafts (id integer PRIMARY KEY, title varchar(20))"))
		dbtest.OK(t, db.Exec("INSERT INTO drafts VALUES (1, 'b'), (2, 'c'), (3, 'a'), (4, 'bb')"))
		for query, want := range map[string]string{
			rows + " ORDER BY drafts.id":                                   "bb",
			rows + " ORDER BY drafts.id DESC -- newest first":              "b",
			rows + " ORDER BY title":                                       "c",
			"WITH d AS (" + rows + ") SELECT * FROM d ORDER BY title DESC": "a",
			rows + " UNION ALL SELECT 1, 'de', 'ab' ORDER BY title DESC":   "a",
		} {
			_, err := translatable.Import(db.DB, &Article{}, db.Raw(query))
			require.NoError(t, err, query)
			require.Equal(t, want, load[Article](t, in(db, "de"), 1).Title, query)
		}
	})
}

func TestAnImportMayBeLargerThanTheServersPacket(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		const n = 5000
		dbtest.OK(t, db.CreateInBatches(make([]Article, n), 1000))
		text := strings.Repeat("ü", 2048)

		copied, err := translatable.Import(db.DB, &Article{}, db.Raw("SELECT id, 'de' AS locale, '"+text+"' AS body FROM articles"))
		require.NoError(t, err)
		var stored int64
		dbtest.OK(t, db.Table("article_translations").Where("body = ?", text).Count(&stored))
		require.Equal(t, []int64{n, n}, []int64{copied, stored})
	})
}
