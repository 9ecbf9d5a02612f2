package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// titleModel is what the rules say of one row's title: its text by locale.
type titleModel map[string]string

func (m titleModel) shown(locale string) string {
	for _, source := range map[string][]string{"de-AT": {"de-AT", "de"}, "de": {"de"}, "fr": {"fr"}}[locale] {
		if text, found := m[source]; found {
			return text
		}
	}
	return m["en"]
}

func TestAnySequenceOfWritesKeepsTheRules(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.SQLite)
	setup(db, &Word{})
	locales := []string{"en", "de", "de-AT", "fr"}
	rapid.Check(t, func(t *rapid.T) {
		db.Empty("words")
		models := map[uint]titleModel{1: {"en": "a"}, 2: {"en": "b"}}
		require.NoError(t, db.Create([]Word{{ID: 1, Title: "a"}, {ID: 2, Title: "b"}}).Error)
		texts := rapid.SampledFrom([]string{"", "a", "A", "b"})
		action := func(write func(t *rapid.T, db *gorm.DB, id uint, locale, text string) error) func(*rapid.T) {
			return func(t *rapid.T) {
				id, locale := rapid.UintRange(1, 2).Draw(t, "id"), rapid.SampledFrom(locales).Draw(t, "locale")
				require.NoError(t, write(t, in(db, locale), id, locale, texts.Draw(t, "text")))
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"Save": action(func(t *rapid.T, db *gorm.DB, id uint, locale, text string) error {
				if text != models[id].shown(locale) {
					models[id][locale] = text
				}
				if rapid.Bool().Draw(t, "slice") {
					return db.Save([]Word{{ID: id, Title: text}}).Error
				}
				return db.Save(&Word{ID: id, Title: text}).Error
			}),
			"Set": action(func(_ *rapid.T, db *gorm.DB, id uint, locale, text string) error {
				models[id][locale] = text
				return translatable.Set(db, &Word{ID: id}, locale, values{"Title": text})
			}),
			"replace": action(func(t *rapid.T, db *gorm.DB, _ uint, locale, text string) error {
				old := texts.Draw(t, "old")
				for _, m := range models {
					if m.shown(locale) == old {
						m[locale] = text
					}
				}
				return db.Model(&Word{}).Where(map[string]any{"title": old}).Update("title", text).Error
			}),
			"clear": action(func(t *rapid.T, db *gorm.DB, id uint, locale, _ string) error {
				if locale == "en" {
					t.Skip("the default locale cannot be removed")
				}
				delete(models[id], locale)
				if rapid.Bool().Draw(t, "remove") {
					return translatable.Remove(db, &Word{ID: id}, locale)
				}
				return db.Model(&Word{ID: id}).Update("title", nil).Error
			}),
			"": func(t *rapid.T) {
				for id, m := range models {
					translations, err := translatable.All(db.DB, &Word{ID: id})
					require.NoError(t, err)
					got := titleModel{}
					for locale, fields := range translations {
						got[locale] = fields["Title"].(string)
					}
					require.Equal(t, m, got)
				}
				locale := rapid.SampledFrom(locales).Draw(t, "reader")
				var shown []string
				require.NoError(t, in(db, locale).Model(&Word{}).Order("id").Pluck("title", &shown).Error)
				require.Equal(t, []string{models[1].shown(locale), models[2].shown(locale)}, shown)
			},
		})
	})
}
