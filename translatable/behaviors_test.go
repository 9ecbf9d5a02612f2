package translatable_test

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Guide struct {
	ID         uint
	Title      string            `gorm:"size:200" translatable:"true"`
	Slug       string            `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Body       string            `translatable:"true"`
	Locale     string            `gorm:"-" translatable:"locale"`
	Position   sortable.Position `sortable:"position"`
	Views      int
	RetitledAt *time.Time `timestampable:"on:change;field:Title"`
	timestampable.Timestamps
	softdelete.Deletable
}

func setupAll(db *dbtest.DB, reversed bool) {
	plugins := []gorm.Plugin{softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en")}
	migrations := []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}
	if reversed {
		slices.Reverse(plugins)
		slices.Reverse(migrations)
	}
	db.With(plugins...).Setup([]any{&Guide{}}, migrations...)
}

func guide(t *testing.T, db *dbtest.DB) *Guide {
	t.Helper()
	return create(t, db, Guide{Title: "Size", Body: "text"}, stored{"de": {"Title": "Größe"}})
}

func findSlug(t *testing.T, db *gorm.DB, slug string) sluggable.Match {
	t.Helper()
	match, err := sluggable.Find(db, &Guide{}, slug)
	require.NoError(t, err)
	return match
}

func TestASlugIsBuiltInItsLocaleAndFoundFromAny(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, true)
		row := guide(t, db)
		assert.Equal(t, "size", row.Slug)
		var found Guide
		match, err := sluggable.Find(in(db, "de"), &found, "size")
		require.NoError(t, err)
		assert.Equal(t, sluggable.Match{Slug: "groesse", Moved: true}, match)
		assert.Equal(t, []any{row.ID, "Größe", "de"}, []any{found.ID, found.Title, found.Locale})
		assert.Equal(t, sluggable.Match{Slug: "groesse"}, findSlug(t, in(db, "de-AT"), "groesse"))
		assert.Equal(t, sluggable.Match{Slug: "size", Moved: true}, findSlug(t, in(db, "fr"), "groesse"))

		require.NoError(t, translatable.Set(db.DB, row, "nl", values{"Title": "Size"}))
		assert.Equal(t, "size", all(t, db, row)["nl"]["Slug"], "a row may share its slug between locales")
		assert.Equal(t, "groesse-1", create(t, db, Guide{Title: "Groesse"}, nil).Slug, "but not with another row")
	})
}

func TestARemovedTranslationsSlugStillLeadsToItsRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, false)
		row := load[Guide](t, in(db, "de"), guide(t, db).ID)
		require.NoError(t, translatable.Remove(db.DB, row, "de"))
		assert.Equal(t, []string{"Size", "size"}, []string{row.Title, row.Slug})
		assert.Zero(t, count(t, db.Table("guide_translations")))
		assert.Equal(t, sluggable.Match{Slug: "size", Moved: true}, findSlug(t, in(db, "de"), "groesse"))

		require.NoError(t, translatable.Set(db.DB, row, "de", values{"Title": "Maß"}))
		assert.Equal(t, "mass", row.Slug)
		require.NoError(t, translatable.Set(db.DB, row, "de", values{"Title": nil}))
		assert.Equal(t, []string{"Size", "size"}, []string{row.Title, row.Slug})
		assert.NotContains(t, all(t, db, row), "de")
	})
}

func TestAStructKeepsTheSlugOfItsLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, false)
		row := load[Guide](t, in(db, "de"), guide(t, db).ID)
		before := all(t, db, row)
		for i, write := range []func() error{
			func() error { return in(db, "de").Model(row).Update("views", 1).Error },
			func() error { return db.Model(row).Update("views", 2).Error },
			func() error { return in(db, "fr").Save(row).Error },
			func() error { return db.Save([]*Guide{row}).Error },
			func() error { return sortable.MoveToTop(db.DB, row) },
			func() error { return timestampable.Touch(db.DB, row) },
			func() error { return db.Delete(row).Error },
			func() error { return softdelete.Restore(db.DB, row).Error },
		} {
			require.NoError(t, write(), i)
			require.Equal(t, []string{"Größe", "groesse", "de"}, []string{row.Title, row.Slug, row.Locale}, i)
		}
		assert.Equal(t, before, all(t, db, row))

		row.Body = "texte"
		dbtest.OK(t, db.Clauses(translatable.In("fr")).Save(row))
		assert.Equal(t, values{"Body": "texte"}, all(t, db, row)["fr"])
		assert.Equal(t, []string{"Size", "size", "fr"}, []string{row.Title, row.Slug, row.Locale})
	})
}

func TestOnlyARealChangeOfATranslationMovesStamps(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, false)
		row := guide(t, db)
		de := in(db, "de")
		for i, c := range []struct {
			name              string
			write             func() error
			updated, retitled bool
		}{
			{"an untouched Save", func() error { return de.Save(load[Guide](t, de, row.ID)).Error }, false, false},
			{"the stored text", func() error { return translatable.Set(db.DB, row, "de", values{"Title": "Größe"}) }, false, false},
			{"new text", func() error { return de.Model(&Guide{ID: row.ID}).Update("title", "Maß").Error }, true, true},
			{"the fallback's text", func() error { return translatable.Set(db.DB, row, "de", values{"Body": "text"}) }, true, false},
			{"clearing it", func() error { return translatable.Set(db.DB, row, "de", values{"Body": nil}) }, true, false},
			{"clearing nothing", func() error { return translatable.Set(db.DB, row, "de", values{"Body": nil}) }, false, false},
			{"UpdateColumn", func() error { return de.Model(&Guide{ID: row.ID}).UpdateColumn("title", "Mass").Error }, false, false},
			{"Skip", func() error {
				return translatable.Set(db.Clauses(timestampable.Skip()), row, "de", values{"Title": "Format"})
			}, false, false},
			{"removing nothing", func() error { return translatable.Remove(db.DB, row, "fr") }, false, false},
			{"Remove", func() error { return translatable.Remove(db.DB, row, "de") }, true, true},
		} {
			now := dbtest.T2.Add(time.Duration(i) * time.Second)
			db.Clock.Set(now)
			require.NoError(t, c.write(), c.name)
			found := load[Guide](t, db.DB, row.ID)
			assert.Equal(t, []bool{c.updated, c.retitled}, []bool{found.UpdatedAt.Equal(now), found.RetitledAt.Equal(now)}, c.name)
		}
		assert.Equal(t, db.Clock.Now(), row.UpdatedAt.UTC())
		assert.Equal(t, "Size", row.Title)
	})
}

func TestSoftDeleteKeepsTranslationsAndHidesThem(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, false)
		row, de := guide(t, db), in(db, "de")
		other := create(t, db, Guide{Title: "Other"}, nil)
		assert.EqualValues(t, 1, dbtest.OK(t, de.Where("title = ?", "Größe").Delete(&Guide{})))
		assert.Equal(t, []string{"Other"}, pluck[string](t, de.Model(&Guide{}), "title"))
		assert.Equal(t, 0, load[Guide](t, de, other.ID).Position.Int())

		_, allErr := translatable.All(db.DB, row)
		for _, err := range []error{allErr, translatable.Set(db.DB, row, "de", values{"Title": "x"}), translatable.Remove(db.DB, row, "de"), translatable.Reload(db.DB, row, "de")} {
			require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		}
		require.ErrorIs(t, de.Save(&Guide{ID: row.ID, Title: "x"}).Error, softdelete.ErrDeleted)
		assert.Zero(t, dbtest.OK(t, de.Model(&Guide{ID: row.ID}).Update("title", "x")))

		require.NoError(t, translatable.Set(db.Unscoped(), row, "de", values{"Body": "Text"}))
		hidden, err := translatable.All(db.Clauses(softdelete.WithDeleted()), row)
		require.NoError(t, err)
		assert.Equal(t, values{"Title": "Größe", "Slug": "groesse", "Body": "Text"}, hidden["de"])

		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(de, &Guide{}, "title = ?", "Größe")))
		assert.Equal(t, []string{"Größe", "Other"}, pluck[string](t, de.Model(&Guide{}).Clauses(sortable.Ordered()), "title"))

		dbtest.OK(t, db.Delete(row))
		purged, err := softdelete.Purge(de, &Guide{}, dbtest.T2)
		require.NoError(t, err)
		assert.EqualValues(t, 1, purged)
		assert.Zero(t, count(t, db.Table("guide_translations")))
	})
}

type Cover struct {
	ID    uint
	Books []Book `softdelete:"cascade"`
	softdelete.Deletable
}

type Book struct {
	ID      uint
	CoverID uint `translatable:"true"`
	softdelete.Deletable
}

func TestACascadeFollowsTheDefaultForeignKeyInEveryLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(softdelete.New(), translatable.New("en")).Setup([]any{&Cover{}, &Book{}}, softdelete.Migrate, translatable.Migrate)
		first, second := create(t, db, Cover{}, nil), create(t, db, Cover{}, nil)
		create(t, db, Book{CoverID: first.ID}, stored{"de": {"CoverID": second.ID}})
		create(t, db, Book{CoverID: second.ID}, stored{"de": {"CoverID": first.ID}})
		de := in(db, "de")

		dbtest.OK(t, de.Delete(first))
		assert.Equal(t, []uint{2}, pluck[uint](t, db.Model(&Book{}), "id"))
		dbtest.OK(t, softdelete.Restore(de, first))
		assert.Equal(t, 2, count(t, db.Model(&Book{})))
		dbtest.OK(t, de.Unscoped().Delete(first))
		assert.Equal(t, []uint{2}, pluck[uint](t, db.Table("books"), "id"))
	})
}

func TestGormsOwnSoftDeleteKeepsTranslations(t *testing.T) {
	type Leaflet struct {
		gorm.Model
		Title string `translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Leaflet{})
		row, de := create(t, db, Leaflet{Title: "size"}, stored{"de": {"Title": "Größe"}}), in(db, "de")
		assert.EqualValues(t, 1, dbtest.OK(t, de.Where("title = 'Größe'").Delete(&Leaflet{})))
		assert.Zero(t, count(t, de.Model(&Leaflet{})))
		assert.Equal(t, "Größe", load[Leaflet](t, de.Unscoped(), row.ID).Title)
		dbtest.OK(t, de.Unscoped().Delete(row))
		assert.Zero(t, count(t, db.Table("leaflet_translations")))
	})
}

func TestWritersSubmitFormsWithClashingSlugs(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, false)
		rows := make([]Guide, writers/2)
		dbtest.OK(t, db.Create(&rows))
		dbtest.Writers(t, writers, func(writer int) (err error) {
			for i := 0; i < rounds/2 && err == nil; i++ {
				a, b := "red "+strconv.Itoa(i), "blue "+strconv.Itoa(i)
				if writer%2 == 0 {
					a, b = b, a
				}
				err = translatable.SetAll(db.DB, &Guide{ID: rows[writer/2].ID}, stored{"de": {"Title": a}, "fr": {"Title": b}})
			}
			return err
		})
		owners := map[any]uint{}
		for _, row := range rows {
			translations := all(t, db, &row)
			assert.ElementsMatch(t, []any{"red 4", "blue 4"}, []any{translations["de"]["Title"], translations["fr"]["Title"]})
			owners[translations["de"]["Slug"]], owners[translations["fr"]["Slug"]] = row.ID, row.ID
		}
		assert.Len(t, owners, 2*len(rows))
	})
}
