package sluggable_test

import (
	"context"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Story struct {
	ID      uint
	OwnerID *uint
	Title   string `translatable:"true"`
	Views   int
	Slug    string `gorm:"size:60;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
}

func setupLocales(db *dbtest.DB, models ...any) {
	if len(models) == 0 {
		models = []any{&writeforms.Owner[Story]{}, &Story{}}
	}
	db.With(sluggable.New(), translatable.New("en")).Setup(models, sluggable.Migrate, translatable.Migrate)
}

func in(db *dbtest.DB, locale string) *gorm.DB {
	return db.WithContext(translatable.WithLocale(context.Background(), locale))
}

type perLocale = map[string]string

// storedSlugs returns the slugs that a row has, by locale.
func storedSlugs(t *testing.T, db *dbtest.DB, row any) perLocale {
	t.Helper()
	all, err := translatable.All(db.DB, row)
	require.NoError(t, err)
	stored := perLocale{}
	for locale, values := range all {
		if slug, ok := values["Slug"].(string); ok {
			stored[locale] = slug
		}
	}
	return stored
}

func translate(t *testing.T, db *dbtest.DB, row any, locale, field string, value any) {
	t.Helper()
	require.NoError(t, translatable.Set(db.DB, row, locale, translatable.Values{field: value}))
}

func TestFindResolvesAnyLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		row := create(t, db, Story{Title: "Size"})
		translate(t, db, row, "de", "Title", "Größe")
		german := &Story{ID: row.ID, Title: "Größe", Slug: "groesse"}
		assert.Equal(t, moved("groesse"), finds(t, in(db, "de"), "size", german))
		assert.Len(t, db.Statements(func() { assert.Equal(t, current("groesse"), finds(t, in(db, "de-AT"), "groesse", german)) }), 1)
		assert.Equal(t, moved("size"), finds(t, db.DB, "groesse", row))
		assert.Equal(t, moved("size"), finds(t, in(db, "fr"), "groesse", row))
		assert.Equal(t, current("size"), finds(t, in(db, "fr"), "size", row))
		assert.Equal(t, moved("groesse"), finds(t, db.Clauses(translatable.In("de")).Select("title"), "size", &Story{Title: "Größe"}))
		findsNothing[Story](t, in(db, "de").Where("title = 'Size'"), "size")

		translate(t, db, row, "de", "Title", "Maß & Zahl")
		assert.Equal(t, moved("mass-und-zahl"), finds(t, in(db, "de"), "groesse", &Story{ID: row.ID, Title: "Maß & Zahl", Slug: "mass-und-zahl"}))
		assert.Equal(t, []string{"groesse"}, slugs(t, db, "stories_slug_history"))
	})
}

func TestASlugBelongsToOneRowInAllLocales(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		gift, poison := create(t, db, Story{Title: "Gift"}), create(t, db, Story{Title: "Poison"})
		translate(t, db, poison, "de", "Title", "Gift")
		translate(t, db, poison, "fr", "Title", "Poison")
		translate(t, db, poison, "nl", "Title", "Gift")
		translate(t, db, gift, "de", "Title", "Geschenk")
		translate(t, db, gift, "fr", "Slug", "Poison!")
		assert.Equal(t, perLocale{"en": "poison", "de": "gift-1", "fr": "poison", "nl": "gift-1"}, storedSlugs(t, db, poison))
		assert.Equal(t, perLocale{"en": "gift", "de": "geschenk", "fr": "poison-1"}, storedSlugs(t, db, gift))
		assert.Equal(t, "geschenk-1", create(t, db, Story{Title: "Geschenk"}).Slug)
	})
}

func TestEveryFormOfWriteInALocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		restart := func() { db.Empty("stories_slug_history", "story_translations", "stories", "owners") }
		for _, form := range writeforms.Creates[Story]() {
			t.Run(form.Name, func(t *testing.T) {
				restart()
				require.NoError(t, form.Run(in(db, "de"), []*Story{{Title: "Größe"}, {Title: "Größe"}}))
				var last Story
				dbtest.OK(t, db.Last(&last))
				assert.Equal(t, perLocale{"en": "groesse-1", "de": "groesse-1"}, storedSlugs(t, db, &last))
			})
		}
		for _, form := range writeforms.Updates[Story]() {
			t.Run(form.Name, func(t *testing.T) {
				restart()
				row := create(t, db, Story{Title: "Size"})
				require.NoError(t, form.Run(in(db, "de"), row, "Views", 1))
				assert.Equal(t, perLocale{"en": "size"}, storedSlugs(t, db, row), "fallback text builds no slug")

				require.NoError(t, form.Run(in(db, "de"), row, "Title", "Größe"))
				want := perLocale{"en": "size", "de": "groesse"}
				if form.Is(writeforms.Quiet) {
					delete(want, "de")
				} else if form.Is(writeforms.Fills) {
					assert.Equal(t, "groesse", row.Slug)
				}
				assert.Equal(t, want, storedSlugs(t, db, row))
			})
		}
	})
}

func TestClearingATranslationRetiresItsSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		row := create(t, db, Story{Title: "A & B"})
		require.NoError(t, translatable.SetAll(db.DB, row, translatable.Translations{"de": {"Title": "A & B"}, "fr": {"Title": "A & B"}, "es": {"Title": "A & B"}}))
		assert.Equal(t, perLocale{"en": "a-and-b", "de": "a-und-b", "fr": "a-et-b", "es": "a-y-b"}, storedSlugs(t, db, row))
		translate(t, db, row, "de", "Title", nil)
		translate(t, db, row, "es", "Slug", nil)
		require.NoError(t, translatable.Remove(db.DB, row, "fr"))
		require.NoError(t, translatable.Remove(db.DB, row, "it"))
		assert.Equal(t, perLocale{"en": "a-and-b"}, storedSlugs(t, db, row))
		assert.Equal(t, []string{"a-und-b", "a-y-b", "a-et-b"}, slugs(t, db, "stories_slug_history"))
		assert.Equal(t, moved("a-and-b"), finds(t, in(db, "fr"), "a-et-b", row))

		dbtest.OK(t, in(db, "de").Model(row).Update("title", "Neu"))
		dbtest.OK(t, in(db, "de").Model(row).Update("title", nil))
		assert.Equal(t, "a-and-b", row.Slug, "the struct has what the locale shows")
	})
}

func TestSourcesAndSlugsThatAreNotTranslated(t *testing.T) {
	type Item struct {
		ID     uint
		Shop   int
		Title  string `translatable:"true"`
		Code   string
		Slug   string `gorm:"size:40" sluggable:"from:Title,Code;scope:Shop" translatable:"true"`
		Shared string `gorm:"size:40" sluggable:"from:Title,Code"`
		Fixed  string `gorm:"size:40" sluggable:"from:Title;updatable:false;lang:en" translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db, &Item{})
		item := create(t, db, Item{Title: "Size", Code: "a"})
		translate(t, db, item, "de", "Title", "Größe")
		dbtest.OK(t, db.Model(item).Update("code", "b"))
		assert.Equal(t, perLocale{"en": "size-b", "de": "groesse-b"}, storedSlugs(t, db, item))
		dbtest.OK(t, in(db, "fr").Model(item).Update("code", "c"))
		assert.Equal(t, perLocale{"en": "size-c", "de": "groesse-c"}, storedSlugs(t, db, item))
		assert.Equal(t, []string{"size-c", "size-c"}, []string{item.Slug, item.Shared})
		dbtest.OK(t, in(db, "de").Model(item).Updates(Item{Title: "Maß", Code: "d"}))
		assert.Equal(t, []string{"mass-d", "size-d", "grosse"}, []string{item.Slug, item.Shared, item.Fixed})

		dbtest.OK(t, db.Create([]*Item{{Shop: 2, Slug: "mass-d"}, {Shop: 2, Slug: "size-d"}}))
		dbtest.OK(t, db.Model(item).Update("shop", 2))
		assert.Equal(t, perLocale{"en": "size-d-1", "de": "mass-d-1"}, storedSlugs(t, db, item))
	})
}

func TestPathsFollowTheirParentInEachLocale(t *testing.T) {
	type Section struct {
		ID       uint
		ParentID *uint
		Parent   *Section
		Title    string `translatable:"true"`
		Slug     string `gorm:"size:60;uniqueIndex" sluggable:"from:Title;parent:Parent;history" translatable:"true"`
	}
	type Leaflet struct {
		ID        uint
		SectionID uint
		Section   *Section
		Title     string
		Slug      string `sluggable:"from:Title;parent:Section"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db, &Section{}, &Leaflet{})
		car, other := create(t, db, Section{Title: "Car"}), create(t, db, Section{Title: "Other"})
		parent := car.ID
		wheel := create(t, db, Section{Title: "Wheel", ParentID: &parent})
		translate(t, db, wheel, "de-AT", "Title", "Radl")
		translate(t, db, wheel, "fr", "Title", "Roue")
		translate(t, db, car, "de", "Title", "Auto")
		dbtest.OK(t, in(db, "de").Create(&Leaflet{Title: "x", SectionID: wheel.ID}))
		assert.Equal(t, perLocale{"en": "car/wheel", "de-AT": "auto/radl", "fr": "car/roue"}, storedSlugs(t, db, wheel))

		dbtest.OK(t, db.Model(car).Update("title", "Bus"))
		assert.Equal(t, perLocale{"en": "bus/wheel", "de-AT": "auto/radl", "fr": "bus/roue"}, storedSlugs(t, db, wheel))
		assert.Equal(t, []string{"bus/wheel/x"}, slugs(t, db, "leaflets"))

		dbtest.OK(t, in(db, "fr").Model(wheel).Update("parent_id", other.ID))
		assert.Equal(t, perLocale{"en": "other/wheel", "de-AT": "other/radl", "fr": "other/roue"}, storedSlugs(t, db, wheel))
		assert.Equal(t, []string{"other/wheel/x"}, slugs(t, db, "leaflets"))
		match, err := sluggable.Find(in(db, "fr"), &Section{}, "auto/radl")
		require.NoError(t, err)
		assert.Equal(t, moved("other/roue"), match)

		seat := Section{Title: "Sitz", ParentID: &car.ID}
		dbtest.OK(t, in(db, "de").Create(&seat))
		assert.Equal(t, "auto/sitz", seat.Slug)
		assert.Equal(t, perLocale{"en": "bus/sitz", "de": "auto/sitz"}, storedSlugs(t, db, &seat))
		assert.Zero(t, dbtest.OK(t, db.Table("sections_slug_history").Where("owner_id = ?", seat.ID).Find(&[]map[string]any{})))
	})
}

func TestAStructsOwnLocaleDecidesTheLanguage(t *testing.T) {
	type Flyer struct {
		ID     uint
		Title  string `translatable:"true"`
		Slug   string `gorm:"size:40" sluggable:"from:Title" translatable:"true"`
		Locale string `gorm:"-" translatable:"locale"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("de"), sluggable.New()).Setup([]any{&Flyer{}}, translatable.Migrate, sluggable.Migrate)
		dbtest.OK(t, db.Exec("INSERT INTO flyers (id, title) VALUES (1, 'Größe & Maß')"))
		assert.EqualValues(t, 1, backfill(t, in(db, "fr"), &Flyer{}))
		var flyer Flyer
		dbtest.OK(t, in(db, "fr").First(&flyer))
		flyer.Title = "Taille & mesure"
		dbtest.OK(t, db.Save(&flyer))
		assert.Equal(t, perLocale{"de": "groesse-und-mass", "fr": "taille-et-mesure"}, storedSlugs(t, db, &flyer))
	})
}

func TestWritersInSeveralLocalesShareNoSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		const rounds = 10
		rows := make([]*Story, 8*rounds)
		for i := range rows {
			rows[i] = &Story{Title: "row" + strconv.Itoa(i)}
		}
		dbtest.OK(t, db.Create(rows))
		race(t, db, "stories", rounds, func(tx *gorm.DB, writer, round int) error {
			locale := []string{"en", "de", "fr"}[(writer+round)%3]
			return translatable.Set(tx, rows[writer*rounds+round], locale, translatable.Values{"Title": "same"})
		})
		distinctSlugs(t, db, "(SELECT slug FROM stories WHERE slug LIKE 'same%' UNION ALL SELECT slug FROM story_translations) all_slugs", len(rows))
	})
}

func TestAScopeCannotBeTranslated(t *testing.T) {
	type Odd struct {
		ID    uint
		Title string `translatable:"true"`
		Slug  string `sluggable:"from:Title;scope:Title"`
	}
	db := dbtest.New(t, dbtest.SQLite).With(sluggable.New(), translatable.New("en")).Setup([]any{&Odd{}})
	require.ErrorIs(t, sluggable.Migrate(db.DB, &Odd{}), sluggable.ErrInvalidTag)
	require.ErrorContains(t, db.Create(&Odd{}).Error, "Odd.Slug: Title is translated")
}
