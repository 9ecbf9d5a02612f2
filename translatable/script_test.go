package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestARegionFallsBackToItsScript(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		translations := stored{}
		for _, locale := range []string{"zh", "zh-Hans", "zh-Hant", "zh-SG", "sr", "sr-Cyrl", "sr-Latn", "uz-Latn"} {
			translations[locale] = values{"Title": locale}
		}
		word := create(t, db, Word{Title: "en"}, translations)
		for locale, want := range map[string]string{
			"zh-CN": "zh-Hans", "zh-Hans-CN": "zh-Hans", "zh-CN-u-co-pinyin": "zh-Hans", "zh-SG-u-co-pinyin": "zh-SG",
			"zh-TW": "zh-Hant", "zh-Hant-CN": "zh-Hant", "zh": "zh",
			"sr-RS": "sr-Cyrl", "sr-ME": "sr-Latn", "uz-UZ": "uz-Latn",
		} {
			assert.Equal(t, want, load[Word](t, in(db, locale), word.ID).Title, locale)
		}
	})
}

func TestMigrateBringsAnIndexAlongThatLacksTheScriptsText(t *testing.T) {
	type Sign struct {
		ID    uint
		Title string `gorm:"size:50" translatable:"true;indexed"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		locales := translatable.Locales("zh-CN", "zh-Hans")
		// This is the chain that the first release gives zh-CN.
		db.With(translatable.New("en", locales, translatable.Fallback("zh-CN", "zh")))
		db.Setup([]any{&Sign{}}, translatable.Migrate)
		create(t, db, Sign{Title: "exit"}, stored{"zh-Hans": {"Title": "出口"}})

		db = db.Reopen(&gorm.Config{}).With(translatable.New("en", locales))
		sorted := func() []string { return pluck[string](t, in(db, "zh-CN").Model(&Sign{}).Order("title"), "title") }
		assert.Equal(t, "出口", load[Sign](t, in(db, "zh-CN"), 1).Title)
		assert.Equal(t, []string{"exit"}, sorted())
		require.ErrorIs(t, translatable.Check(db.DB, &Sign{}), translatable.ErrSchema)

		require.NoError(t, translatable.Migrate(db.DB, &Sign{}))
		require.NoError(t, translatable.Check(db.DB, &Sign{}))
		assert.Equal(t, []string{"出口"}, sorted())
	})
}
