package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
)

func TestEveryFormOfCreateWritesRowAndTranslation(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Creates[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("articles", "owners")
				rows := []*Article{{Title: "eins"}, {Title: "zwei"}, {Title: "drei"}}
				require.NoError(t, form.Run(in(db, "de"), rows))

				var found []Article
				dbtest.OK(t, db.Order("id").Find(&found))
				require.Len(t, found, 3)
				for i, title := range []string{"eins", "zwei", "drei"} {
					assert.Equal(t, stored{"en": {"Title": title}, "de": {"Title": title}}, all(t, db, &found[i]))
				}
			})
		}
	})
}

func TestEveryFormOfUpdateSparesTheDefaultText(t *testing.T) {
	english := values{"Title": "Size", "Body": "Text"}
	cases := []struct {
		name, field  string
		value        any
		before, want values
		title        string
		views        int
	}{
		{"first translation", "Title", "Größe", nil, values{"Title": "Größe"}, "Größe", 0},
		{"second field", "Body", "Inhalt", values{"Title": "Maß"}, values{"Title": "Maß", "Body": "Inhalt"}, "Maß", 0},
		{"new translation", "Title", "Größe", values{"Title": "Maß"}, values{"Title": "Größe"}, "Größe", 0},
		{"untranslated column", "Views", 7, values{"Title": "Maß"}, values{"Title": "Maß"}, "Maß", 7},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Updates[Article]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.name, func(t *testing.T) {
					db.Empty("articles", "owners")
					id := create(t, db, Article{Title: "Size", Body: ptr("Text")}, stored{"de": c.before}).ID
					other := create(t, db, Article{Title: "Other"}, nil)
					row := load[Article](t, in(db, "de"), id)
					require.NoError(t, form.Run(in(db, "de"), row, c.field, c.value))

					assert.Equal(t, stored{"en": english, "de": c.want}, all(t, db, row))
					assert.Equal(t, c.views, load[Article](t, db.DB, id).Views)
					assert.Equal(t, stored{"en": {"Title": "Other"}}, all(t, db, other))
					if form.Is(writeforms.Fills) {
						assert.Equal(t, c.title, row.Title)
					}
				})
			}
		}
	})
}

func TestEveryFormOfUpdateInTheDefaultLocaleSparesTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Updates[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				row := create(t, db, Article{Title: "Size"}, stored{"de": {"Title": "Größe"}})
				require.NoError(t, form.Run(in(db, "en"), row, "Title", "Measure"))
				assert.Equal(t, stored{"en": {"Title": "Measure"}, "de": {"Title": "Größe"}}, all(t, db, row))
			})
		}
	})
}

func TestEveryFormOfHardDeleteRemovesTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Deletes[Article]() {
			for _, locale := range []string{"en", "de"} {
				t.Run(form.Name+"/"+locale, func(t *testing.T) {
					db.Empty("articles", "owners")
					both := stored{"de": {"Title": "de"}, "fr": {"Title": "fr"}}
					rows := []*Article{create(t, db, Article{}, both), create(t, db, Article{}, both)}
					kept := create(t, db, Article{}, both)
					require.NoError(t, form.Run(in(db, locale), rows))

					assert.Equal(t, []uint{kept.ID}, pluck[uint](t, db.Table("articles"), "id"))
					assert.Equal(t, []uint{kept.ID, kept.ID}, pluck[uint](t, db.Table("article_translations"), "article_id"))
				})
			}
		}
	})
}
