package sluggable_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Leaflet struct {
	ID      uint
	OwnerID *uint
	Title   string
	Slug    string `gorm:"size:16;uniqueIndex" sluggable:"from:Title;keep:manual"`
}

func TestKeepManualInEveryFormOfUpdate(t *testing.T) {
	cases := []struct{ name, title, stored, want string }{
		{"built", "Red", "red", "blue"},
		{"built with a counter", "Red", "red-7", "blue"},
		{"built and cut", "A very long title that does not fit", "a-very-long-ti-1", "blue"},
		{"built from no letters", "!", "leaflet", "blue"},
		{"typed", "Red", "my-page", "my-page"},
		{"imported", "Red", "Red.HTML", "Red.HTML"},
		{"missing", "Red", "", "blue"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Leaflet]{}, &Leaflet{})
		for _, form := range writeforms.Updates[Leaflet]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.name, func(t *testing.T) {
					db.Empty("leaflets", "owners")
					row := &Leaflet{Title: c.title, Slug: c.stored}
					dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(row))
					require.NoError(t, form.Run(db.DB, row, "Title", "Blue"))

					want := c.want
					if form.Is(writeforms.Quiet) {
						want = c.stored
					}
					assert.Equal(t, []string{want}, slugs(t, db, "leaflets"))
					if form.Is(writeforms.Fills) {
						assert.Equal(t, want, row.Slug)
					}
				})
			}
		}
	})
}

func TestKeepManualJudgesEachRowAndYieldsToAnEmptySlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Leaflet{})
		rows := []*Leaflet{{Title: "Red"}, {Title: "Red", Slug: "Mine"}, {Title: "Red"}}
		dbtest.OK(t, db.Create(rows))
		dbtest.OK(t, db.Model(&Leaflet{}).Where("title = ?", "Red").Update("title", "Blue"))
		assert.Equal(t, []string{"blue", "mine", "blue-1"}, slugs(t, db, "leaflets"))

		dbtest.OK(t, db.Model(rows[1]).Update("slug", ""))
		assert.Equal(t, "blue-2", rows[1].Slug)
		dbtest.OK(t, db.Model(rows[1]).Update("title", "Green"))
		assert.Equal(t, "green", rows[1].Slug)
	})
}

func TestAKeptSlugMovesWithItsParent(t *testing.T) {
	type Folder struct {
		ID       uint
		Name     string
		ParentID *uint
		Parent   *Folder
		Slug     string `gorm:"size:60;uniqueIndex" sluggable:"from:Name;parent:Parent;keep:manual"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		car, bus := create(t, db, Folder{Name: "Car"}), create(t, db, Folder{Name: "Bus"})
		create(t, db, Folder{Name: "Wheels", ParentID: &car.ID, Slug: "typed"})
		create(t, db, Folder{Name: "Doors", ParentID: &car.ID})

		dbtest.OK(t, db.Model(&Folder{}).Where("parent_id = ?", car.ID).Updates(map[string]any{"name": "Seats", "parent_id": bus.ID}))
		dbtest.OK(t, db.Model(bus).Update("name", "Van"))
		assert.Equal(t, []string{"car", "van", "van/typed", "van/seats"}, slugs(t, db, "folders"))
	})
}

type Guide struct {
	ID    uint
	Title string `translatable:"true"`
	Topic string `translatable:"true"`
	Code  string
	Slug  string `gorm:"size:60;uniqueIndex" sluggable:"from:Title,Topic,Code;keep:manual" translatable:"true"`
}

func TestKeepManualJudgesEachLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db, &Guide{})
		row := create(t, db, Guide{Title: "Size", Topic: "x", Code: "a", Slug: "typed"})
		translate(t, db, row, "de", "Title", "Größe")
		require.NoError(t, translatable.Set(db.DB, row, "fr", translatable.Values{"Title": "Taille", "Slug": "tape"}))
		assert.Equal(t, perLocale{"en": "typed", "de": "groesse-x-a", "fr": "tape"}, storedSlugs(t, db, row))

		translate(t, db, row, "de", "Title", "Maß")
		translate(t, db, row, "fr", "Title", "Mesure")
		assert.Equal(t, perLocale{"en": "typed", "de": "mass-x-a", "fr": "tape"}, storedSlugs(t, db, row))

		dbtest.OK(t, db.Model(row).Updates(map[string]any{"code": "b", "topic": "y"}))
		assert.Equal(t, perLocale{"en": "typed", "de": "mass-y-b", "fr": "tape"}, storedSlugs(t, db, row))

		dbtest.OK(t, in(db, "fr").Model(row).Update("code", "c"))
		assert.Equal(t, perLocale{"en": "typed", "de": "mass-y-c", "fr": "tape"}, storedSlugs(t, db, row))

		require.NoError(t, translatable.Remove(db.DB, row, "fr"))
		assert.Equal(t, perLocale{"en": "typed", "de": "mass-y-c"}, storedSlugs(t, db, row))
	})
}

func TestAnEmptiedSlugFallsBackWhereTheLocaleHasNoText(t *testing.T) {
	for name, empty := range map[string]func(db *dbtest.DB, row *Guide) error{
		"Set": func(db *dbtest.DB, row *Guide) error {
			return translatable.Set(db.DB, row, "fr", translatable.Values{"Slug": ""})
		},
		"SetAll": func(db *dbtest.DB, row *Guide) error {
			return translatable.SetAll(db.DB, row, translatable.Translations{"en": {"Title": "Size"}, "fr": {"Slug": ""}})
		},
		"Update": func(db *dbtest.DB, row *Guide) error { return in(db, "fr").Model(row).Update("slug", "").Error },
		"Save": func(db *dbtest.DB, row *Guide) error {
			return in(db, "fr").Save(&Guide{ID: row.ID, Title: "Size"}).Error
		},
	} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				setupLocales(db, &Guide{})
				row := create(t, db, Guide{Title: "Size"})
				require.NoError(t, empty(db, row))
				assert.Equal(t, perLocale{"en": "size"}, storedSlugs(t, db, row))

				translate(t, db, row, "fr", "Slug", "tape")
				require.NoError(t, empty(db, row))
				assert.Equal(t, perLocale{"en": "size"}, storedSlugs(t, db, row))

				dbtest.OK(t, db.Model(row).Update("title", "Length"))
				translate(t, db, row, "fr", "Title", "Taille")
				assert.Equal(t, perLocale{"en": "length", "fr": "taille"}, storedSlugs(t, db, row))

				translate(t, db, row, "fr", "Slug", "tape")
				translate(t, db, row, "fr", "Slug", "")
				assert.Equal(t, perLocale{"en": "length", "fr": "taille"}, storedSlugs(t, db, row))
			})
		})
	}
}

func TestASlugCreatedInALocaleIsNotTakenForTyped(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db, &Guide{})
		row := &Guide{Title: "Größe"}
		dbtest.OK(t, in(db, "de").Create(row))
		dbtest.OK(t, db.Model(row).Update("title", "Size"))
		assert.Equal(t, perLocale{"en": "size", "de": "groesse"}, storedSlugs(t, db, row))
	})
}

func TestKeepManualWithAStampAsSource(t *testing.T) {
	type Bulletin struct {
		ID        uint
		Title     string
		Views     int
		UpdatedAt time.Time `timestampable:"on:update"`
		Slug      string    `sluggable:"from:UpdatedAt,Title;layout:2006;keep:manual"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New(), timestampable.New()).Setup([]any{&Bulletin{}}, sluggable.Migrate)
		inYear := func(year int) { db.Clock.Set(time.Date(year, 6, 1, 0, 0, 0, 0, time.UTC)) }
		inYear(2030)
		rows := []*Bulletin{{Title: "Red"}, {Title: "Red", Slug: "typed"}}
		dbtest.OK(t, db.Create(rows))

		inYear(2031)
		dbtest.OK(t, db.Model(rows).Update("views", 1))
		assert.Equal(t, []string{"2031-red", "typed"}, slugs(t, db, "bulletins"))
		inYear(2032)
		dbtest.OK(t, db.Model(rows).Update("title", "Blue"))
		assert.Equal(t, []string{"2032-blue", "typed"}, slugs(t, db, "bulletins"))
	})
}
