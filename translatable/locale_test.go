package translatable_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Page struct {
	ID      uint
	Title   string  `translatable:"true"`
	Body    string  `translatable:"true"`
	Note    *string `translatable:"true"`
	Slogan  string  `gorm:"size:50;index" translatable:"fallback:false"`
	Price   int     `translatable:"true"`
	Visible bool    `translatable:"true"`
}

func englishPage() Page {
	return Page{Title: "title", Body: "body", Note: ptr("note"), Slogan: "slogan", Price: 5, Visible: true}
}

func TestEachFieldFallsBackByItself(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		create(t, db, englishPage(), stored{"de-AT": {"Title": "AT"}, "de": {"Title": "DE", "Body": "DE", "Slogan": "DE"}})
		assert.Equal(t, &Page{1, "AT", "DE", ptr("note"), "", 5, true}, load[Page](t, in(db, "de-AT"), 1))
		assert.Equal(t, &Page{1, "DE", "DE", ptr("note"), "DE", 5, true}, load[Page](t, in(db, "de"), 1))
		assert.Equal(t, &Page{1, "AT", "DE", ptr("note"), "", 5, true}, load[Page](t, in(db, "de-AT-1996-u-co-phonebk"), 1))
		assert.Equal(t, &Page{1, "title", "body", ptr("note"), "", 5, true}, load[Page](t, in(db, "en-GB"), 1))
		assert.Equal(t, &Page{1, "title", "body", ptr("note"), "slogan", 5, true}, load[Page](t, db.DB, 1))
	})
}

func TestZeroValuesAreTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		create(t, db, englishPage(), stored{"de": {"Title": "", "Note": "", "Price": 0, "Visible": false}})
		assert.Equal(t, &Page{1, "", "body", ptr(""), "", 0, false}, load[Page](t, in(db, "de"), 1))
	})
}

func TestNoFallbackShowsZeroValuesToStructsAndConditions(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		create(t, db, englishPage(), stored{"de-AT": {"Title": "AT"}, "de": {"Body": "DE"}})
		exact := in(db, "de-AT").Clauses(translatable.NoFallback()).Model(&Page{}).Session(&gorm.Session{})
		row := load[Page](t, exact, 1)
		assert.Equal(t, &Page{ID: 1, Title: "AT"}, row)
		assert.Equal(t, []string{""}, pluck[string](t, exact, "body"))
		assert.Equal(t, 1, count(t, exact.Where("body = '' AND price = 0 AND note IS NULL AND visible = ?", false)))
		assert.Equal(t, 1, count(t, in(db, "de").Model(&Page{}).Where(map[string]any{"slogan": ""})))
		assert.Equal(t, 0, count(t, in(db, "de").Model(&Page{}).Where(map[string]any{"slogan": "slogan"})))
		assert.Equal(t, "body", load[Page](t, db.Clauses(translatable.NoFallback()), 1).Body)

		// An editor's form: what is left empty stays untranslated.
		row.Price = 7
		dbtest.OK(t, in(db, "de-AT").Clauses(translatable.NoFallback()).Save(row))
		assert.Equal(t, values{"Title": "AT", "Price": 7}, all(t, db, row)["de-AT"])
	})
}

func TestFallbackReplacesALocalesParents(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en", translatable.Fallback("gsw", "de_CH", "en", "fr"), translatable.Fallback("de-AT"), translatable.Fallback("fr", "gsw")))
		db.Setup([]any{&Page{}}, translatable.Migrate)
		create(t, db, englishPage(), stored{"de-CH": {"Title": "CH"}, "fr": {"Title": "FR", "Body": "FR"}, "de": {"Note": "DE"}})
		assert.Equal(t, &Page{1, "CH", "FR", ptr("note"), "", 5, true}, load[Page](t, in(db, "gsw"), 1))
		assert.Equal(t, "CH", load[Page](t, in(db, "gsw-LI"), 1).Title)
		assert.Equal(t, "note", *load[Page](t, in(db, "de-AT"), 1).Note)
		assert.Equal(t, "FR", load[Page](t, in(db, "fr"), 1).Title)
	})
}

func TestALocaleHasOneSpelling(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		row := create(t, db, Word{Title: "size"}, stored{"DE_de": {"Title": "Größe"}})
		assert.Equal(t, []string{"de-DE"}, pluck[string](t, db.Table("word_translations"), "locale"))
		for _, locale := range []string{"de_DE", "DE-de", " de-DE "} {
			assert.Equal(t, "Größe", load[Word](t, in(db, locale), row.ID).Title, locale)
			assert.Equal(t, "Größe", load[Word](t, in(db, "fr").Clauses(translatable.In(locale)), row.ID).Title, locale)
		}
		assert.Equal(t, "size", load[Word](t, in(db, " "), row.ID).Title)
	})
}

func TestAMalformedLocaleIsRefusedBeforeAnyStatement(t *testing.T) {
	type Plain struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{}, &Plain{})
		row := create(t, db, Word{Title: "size"}, nil)
		for _, locale := range []string{"d", "de--AT", "de AT", "de'; DROP TABLE words", "deutschland", "de-\x00", "\xff", "*", "de-x-aaaaaaaa-bbbbbbbb-cccccccc-dddddddd", strings.Repeat("de-", 1<<20)} {
			assert.Empty(t, db.Statements(func() {
				_, rowsErr := in(db, locale).Model(&Word{}).Rows() //nolint:rowserrcheck // There are no rows.
				for _, err := range []error{
					rowsErr,
					in(db, locale).Find(&[]Word{}).Error,
					in(db, locale).Model(&Word{}).Select("title").Row().Scan(new(string)),
					db.Clauses(translatable.In(locale)).Create(&Word{}).Error,
					in(db, locale).Save(row).Error,
					in(db, locale).Delete(row).Error,
					translatable.Set(db.DB, row, locale, values{"Title": "x"}),
					translatable.Remove(db.DB, row, locale),
					translatable.Reload(db.DB, row, locale),
				} {
					require.ErrorIs(t, err, translatable.ErrInvalidLocale, "%.40q", locale)
					assert.Less(t, len(err.Error()), 200)
				}
			}))
			dbtest.OK(t, in(db, locale).Find(&[]Plain{}))
		}
		assert.Equal(t, &Word{ID: 1, Title: "size"}, row)
	})
}

func TestAMalformedConfigurationFailsUse(t *testing.T) {
	for _, plugin := range []*translatable.Plugin{
		{},
		translatable.New(""),
		translatable.New("not a locale"),
		translatable.New("en", translatable.Locales("de", "d")),
		translatable.New("en", translatable.Fallback("de", "?")),
	} {
		require.ErrorIs(t, dbtest.Example().Use(plugin), translatable.ErrInvalidLocale)
	}
}

func TestLocalesLimitsWritesOfTranslationsOnly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		row := create(t, db, Word{Title: "size"}, stored{"fr": {"Title": "taille"}})
		db = db.Reopen(&gorm.Config{}).With(translatable.New("en", translatable.Locales("de")))
		fr := in(db, "fr")
		for _, err := range []error{
			fr.Create(&Word{Title: "mot"}).Error,
			fr.Model(&Word{ID: 1}).Updates(map[string]any{"title": "mot", "shelf": 3}).Error,
			in(db, "de-AT").Save(&Word{ID: 1, Title: "Wort"}).Error,
			translatable.SetAll(db.DB, row, stored{"de": {"Title": "Wort"}, "fr": {"Title": "mot"}}),
		} {
			require.ErrorIs(t, err, translatable.ErrInvalidLocale)
		}
		assert.Equal(t, &Word{ID: 1, Title: "taille"}, load[Word](t, fr, 1))
		assert.Equal(t, 1, count(t, db.Model(&Word{})))

		dbtest.OK(t, fr.Save(&Word{ID: 1, Title: "taille", Shelf: 2}))
		require.NoError(t, translatable.SetAll(db.DB, row, stored{"en": {"Title": "Size"}, "de": {"Title": "Größe"}}))
		require.NoError(t, translatable.Remove(db.DB, row, "fr"))
		assert.Equal(t, stored{"en": {"Title": "Size", "Views": 0}, "de": {"Title": "Größe"}}, all(t, db, row))
	})
}

func TestNegotiatePicksTheBestOfLocales(t *testing.T) {
	db := dbtest.Example(translatable.New("en", translatable.Locales("de", "fr", "pt_BR", "pt-PT", "zh-Hant")))
	for header, want := range map[string]string{
		"":                                   "en",
		"de":                                 "de",
		"de-AT,de;q=0.9,en;q=0.8":            "de",
		"en;q=0.5, fr;q=0.9":                 "fr",
		"ja, fr-CA;q=0.3":                    "fr",
		"pt-PT":                              "pt-PT",
		"pt":                                 "pt-BR",
		"zh-TW":                              "zh-Hant",
		"de;q=0":                             "en",
		"ja":                                 "en",
		"*":                                  "en",
		"<script>, de;q=x, fr;q=.5":          "fr",
		"de," + strings.Repeat("ja,", 1<<20): "de",
		strings.Repeat("-", 1<<20):           "en",
	} {
		assert.Equal(t, want, translatable.Negotiate(db, header), "%.40q", header)
	}
	assert.Equal(t, "en", translatable.Negotiate(dbtest.Example(translatable.New("en")), "de"))
	assert.Empty(t, translatable.Negotiate(dbtest.Example(), "de"))
	assert.Empty(t, translatable.Negotiate(nil, "de"))
}

func TestALocaleFallsBackToItsCLDRParentsFirst(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		both := create(t, db, Word{Title: "size"}, stored{"zh": {"Title": "尺码"}, "zh-Hant": {"Title": "尺碼"}, "es": {"Title": "talla"}, "es-419": {"Title": "talle"}})
		one := create(t, db, Word{Title: "size"}, stored{"zh": {"Title": "尺码"}, "es": {"Title": "talla"}})
		for locale, want := range map[string][2]string{
			"zh-HK": {"尺碼", "尺码"}, "zh-TW": {"尺碼", "尺码"}, "zh-MO": {"尺碼", "尺码"}, "zh-Hant-TW": {"尺碼", "尺码"},
			"zh-CN": {"尺码", "尺码"}, "es-MX": {"talle", "talla"}, "es-ES": {"talla", "talla"},
		} {
			assert.Equal(t, want, [2]string{load[Word](t, in(db, locale), both.ID).Title, load[Word](t, in(db, locale), one.ID).Title}, locale)
		}
	})
}

func TestADefaultLocaleThatIsTheCLDRParentComesBeforeAnotherScript(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("zh-Hant")).Setup([]any{&Word{}}, translatable.Migrate)
		word := create(t, db, Word{Title: "尺碼"}, stored{"zh": {"Title": "尺码"}})
		assert.Equal(t, "尺碼", load[Word](t, in(db, "zh-TW"), word.ID).Title)
		assert.Equal(t, "尺码", load[Word](t, in(db, "zh-CN"), word.ID).Title)
	})
}
