package sluggable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

type Article struct {
	ID      uint
	OwnerID *uint
	Title   string
	Code    string
	Views   int
	Slug    string `gorm:"size:64;uniqueIndex" sluggable:"from:Title,Code;history"`
}

// Note is the plainest model: no history, and no index of its own.
type Note struct {
	ID    uint
	Title string
	Views int
	Slug  string `sluggable:"from:Title"`
}

func setup(db *dbtest.DB, models ...any) {
	if len(models) == 0 {
		models = []any{&writeforms.Owner[Article]{}, &Article{}, &Note{}}
	}
	db.With(sluggable.New()).Setup(models, sluggable.Migrate)
}

func create[T any](t *testing.T, db *dbtest.DB, row T) *T {
	t.Helper()
	dbtest.OK(t, db.Create(&row))
	return &row
}

func load[T any](t *testing.T, db *dbtest.DB, id uint) *T {
	t.Helper()
	var row T
	dbtest.OK(t, db.First(&row, id))
	return &row
}

// slugs returns the stored slugs of a table, deleted rows too, in the order of their ids.
func slugs(t *testing.T, db *dbtest.DB, table string) []string {
	t.Helper()
	all := []string{}
	dbtest.OK(t, db.Table(table).Order("id").Pluck("COALESCE(slug, 'NULL')", &all))
	return all
}

// finds asserts that a slug leads to the row, and returns the Match.
func finds[T any](t *testing.T, db *gorm.DB, slug string, want *T) sluggable.Match {
	t.Helper()
	var found T
	match, err := sluggable.Find(db, &found, slug)
	require.NoError(t, err, slug)
	assert.Equal(t, want, &found, slug)
	return match
}

func findsNothing[T any](t *testing.T, db *gorm.DB, slug string) {
	t.Helper()
	var found T
	match, err := sluggable.Find(db, &found, slug)
	require.ErrorIs(t, err, gorm.ErrRecordNotFound, slug)
	assert.Zero(t, match)
	assert.Zero(t, found)
}

func moved(to string) sluggable.Match   { return sluggable.Match{Slug: to, Moved: true} }
func current(is string) sluggable.Match { return sluggable.Match{Slug: is} }

func restart(db *dbtest.DB) { db.Empty("articles_slug_history", "articles", "owners") }

func TestEveryFormOfCreateCounts(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Creates[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				restart(db)
				rows := []*Article{{Title: "the title", Code: "my code"}, {Title: "the title", Code: "my code"}, {Title: "the title", Code: "my code"}}
				require.NoError(t, form.Run(db.DB, rows))

				want := []string{"the-title-my-code", "the-title-my-code-1", "the-title-my-code-2"}
				assert.Equal(t, want, slugs(t, db, "articles"))
				if form.Fills {
					assert.Equal(t, want, []string{rows[0].Slug, rows[1].Slug, rows[2].Slug})
				}
			})
		}
	})
}

func TestEveryFormOfCreateTakesAManualSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Creates[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				restart(db)
				require.NoError(t, form.Run(db.DB, []*Article{{Title: "a", Slug: "My Own/Slug!"}, {Title: "b", Slug: "my-own-slug"}}))
				assert.Equal(t, []string{"my-own-slug", "my-own-slug-1"}, slugs(t, db, "articles"))
			})
		}
	})
}

func TestEveryFormOfUpdate(t *testing.T) {
	cases := []struct {
		name, field string
		value       any
		want, quiet string
	}{
		{"new title", "Title", "Blue", "blue-1", "red-1"},
		{"same text", "Title", "RED!", "red-1", "red-1"},
		{"other column", "Views", 7, "red-1", "red-1"},
		{"manual slug", "Slug", "BLUE", "blue-1", "blue-1"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Updates[Article]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.name, func(t *testing.T) {
					restart(db)
					create(t, db, Article{Title: "Blue"})
					row := create(t, db, Article{Title: "Red", Slug: "red-1"})
					require.NoError(t, form.Run(db.DB, row, c.field, c.value))

					want := c.want
					if form.Is(writeforms.Quiet) {
						want = c.quiet
					}
					assert.Equal(t, []string{"blue", want}, slugs(t, db, "articles"))
					if form.Is(writeforms.Fills) {
						assert.Equal(t, want, row.Slug)
					}
					assert.Equal(t, sluggable.Match{Slug: want, Moved: want != "red-1"}, finds(t, db.DB, "red-1", load[Article](t, db, row.ID)))
				})
			}
		}
	})
}

func TestEveryFormOfDeleteRemovesHistory(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Deletes[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				restart(db)
				rows := []*Article{{Title: "a"}, {Title: "b"}, {Title: "kept"}}
				dbtest.OK(t, db.Create(rows))
				dbtest.OK(t, db.Model(rows).Update("code", "x"))
				require.NoError(t, form.Run(db.DB, rows[:2]))

				assert.Equal(t, []string{"kept-x"}, slugs(t, db, "articles"))
				assert.Equal(t, []string{"kept"}, slugs(t, db, "articles_slug_history"))
			})
		}
	})
}
