package translatable_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

const recipeClass = `Shop\Entity\Recipe`

type ExtTranslation struct {
	ID                                     uint
	Locale, ObjectClass, Field, ForeignKey string
	Content                                *string
}

type Recipe struct {
	ID        uint
	Name      string     `gorm:"size:20" translatable:"true"`
	Servings  int16      `translatable:"true"`
	Vegan     bool       `translatable:"true"`
	Calories  float64    `translatable:"true"`
	CookedAt  *time.Time `translatable:"true"`
	ImageURL  string     `gorm:"column:picture" translatable:"true"`
	Spices    []string   `gorm:"serializer:json" translatable:"true"`
	Cook      string
	DeletedAt gorm.DeletedAt
}

func gedmo(locale, field, key, content string) ExtTranslation {
	return ExtTranslation{Locale: locale, ObjectClass: recipeClass, Field: field, ForeignKey: key, Content: &content}
}

func TestImportGedmoCopiesEveryKindOfValue(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Recipe{}, &ExtTranslation{})
		soup := create(t, db, Recipe{Name: "soup"}, stored{"de": {"Name": "alt", "Servings": 2}})
		dbtest.OK(t, db.Delete(create(t, db, Recipe{Name: "stew"}, nil)))
		otherClass, null := gedmo("de", "name", "1", "fremd"), gedmo("de", "servings", "1", "")
		otherClass.ObjectClass, null.Content = `Shop\Entity\Menu`, nil
		dbtest.OK(t, db.Create([]ExtTranslation{
			gedmo("fr_CA", "name", "1", "soupe d'été ?"),
			gedmo("fr_CA", "servings", "1", "-4"),
			gedmo("fr_CA", "vegan", "1", "1"),
			gedmo("fr_CA", "calories", "1", "2.5E+20"),
			gedmo("fr_CA", "cookedAt", "1", "2023-07-08 09:10:11"),
			gedmo("fr_CA", "imageUrl", "1", ""),
			gedmo("fr_CA", "spices", "1", `["sel"]`),
			gedmo("de", "name", "1", "Suppe"),
			gedmo("de", "vegan", "1", "0"),
			gedmo("de", "name", "2", "Eintopf"),
			gedmo("de", "servings", "77", "its owner is gone"),
			gedmo("en", "name", "1", "the default"),
			otherClass, null,
		}))
		for range 2 {
			copied, err := translatable.ImportGedmo(in(db, "es"), &Recipe{}, recipeClass)
			require.NoError(t, err)
			assert.EqualValues(t, 10, copied)

			got := all(t, db, soup)
			got["fr-CA"]["CookedAt"] = got["fr-CA"]["CookedAt"].(time.Time).UTC()
			assert.Equal(t, stored{
				"en": {"Name": "soup", "Servings": int16(0), "Vegan": false, "Calories": 0.0, "ImageURL": ""},
				"de": {"Name": "Suppe", "Servings": int16(2), "Vegan": false},
				"fr-CA": {
					"Name": "soupe d'été ?", "Servings": int16(-4), "Vegan": true, "Calories": 2.5e20,
					"CookedAt": time.Date(2023, 7, 8, 9, 10, 11, 0, time.UTC), "ImageURL": "", "Spices": []string{"sel"},
				},
			}, got)
			assert.Equal(t, "Eintopf", load[Recipe](t, in(db, "de").Unscoped(), 2).Name)
			assert.Equal(t, 3, count(t, db.Table("recipe_translations")))
		}
	})
}

func TestImportGedmoNamesABadRowAndChangesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Recipe{}, &ExtTranslation{})
		create(t, db, Recipe{}, nil)
		dbtest.OK(t, db.Create([]ExtTranslation{gedmo("de", "name", "1", "Suppe")}))
		for _, c := range []struct {
			row  ExtTranslation
			want error
		}{
			{gedmo("de", "servings", "1", "four"), gorm.ErrInvalidData},
			{gedmo("de", "servings", "1", "40000"), gorm.ErrInvalidData},
			{gedmo("de", "vegan", "1", "ja"), gorm.ErrInvalidData},
			{gedmo("de", "calories", "1", "NAN"), gorm.ErrInvalidData},
			{gedmo("de", "cookedAt", "1", "2023-13-08 09:10:11"), gorm.ErrInvalidData},
			{gedmo("de", "spices", "1", `a:1:{i:0;s:4:"Salz";}`), gorm.ErrInvalidData},
			{gedmo("fr", "name", "1", "une soupe bien trop longue"), gorm.ErrInvalidData},
			{gedmo("de", "name", "one", "Suppe"), gorm.ErrInvalidData},
			{gedmo("de", "cook", "1", "Koch"), translatable.ErrNotTranslatable},
			{gedmo("d?", "name", "1", "Suppe"), translatable.ErrInvalidLocale},
		} {
			dbtest.OK(t, db.Create(&c.row))
			copied, err := translatable.ImportGedmo(db.DB, &Recipe{}, recipeClass)
			require.ErrorIs(t, err, c.want, *c.row.Content)
			require.ErrorContains(t, err, "ext_translations row "+strconv.Itoa(int(c.row.ID))+" ("+c.row.Field)
			assert.Zero(t, copied)
			assert.Zero(t, count(t, db.Table("recipe_translations")))
			dbtest.OK(t, db.Delete(&c.row))
		}
		_, err := translatable.ImportGedmo(db.DB, &ExtTranslation{}, recipeClass)
		require.ErrorIs(t, err, translatable.ErrNotTranslatable)
	})
}

func TestImportGedmoIsAllOrNothingAcrossPages(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{}, &ExtTranslation{})
		const total = 4096
		fill(t, db, total)
		for _, field := range []string{"title", "views"} {
			dbtest.OK(t, db.Exec("INSERT INTO ext_translations (locale, object_class, field, foreign_key, content) SELECT 'de', 'Word', '"+field+"', CONCAT(id, ''), CONCAT(id, '0') FROM words"))
		}
		last := create(t, db, ExtTranslation{Locale: "fr", ObjectClass: "Word", Field: "views", ForeignKey: "1", Content: ptr("x")}, nil)
		_, err := translatable.ImportGedmo(db.DB, &Word{}, "Word")
		require.ErrorIs(t, err, gorm.ErrInvalidData)
		assert.Zero(t, count(t, db.Table("word_translations")))

		dbtest.OK(t, db.Delete(last))
		copied, err := translatable.ImportGedmo(db.DB, &Word{}, "Word")
		require.NoError(t, err)
		assert.EqualValues(t, 2*total, copied)
		assert.Equal(t, total, count(t, in(db, "de").Model(&Word{}).Where("views = id * 10 AND title = CONCAT(id, '0')")))
	})
}

func TestImportGedmoReadsOtherKeys(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &UUIDKeyed{}, &PairKeyed{}, &ExtTranslation{})
		byUUID, byPair := create(t, db, UUIDKeyed{Key: uuid.New()}, nil), create(t, db, PairKeyed{Number: 3, Group: "a b"}, nil)
		for key, row := range map[string]any{byUUID.Key.String(): byUUID, "3 a b": byPair} {
			db.Empty("ext_translations")
			dbtest.OK(t, db.Create([]ExtTranslation{gedmo("de", "select", key, "Wahl")}))
			copied, err := translatable.ImportGedmo(db.DB, row, `\`+recipeClass)
			require.NoError(t, err)
			assert.EqualValues(t, 1, copied)
			assert.Equal(t, values{"Select": "Wahl"}, all(t, db, row)["de"])
		}
	})
}
