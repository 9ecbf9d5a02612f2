package translatable_test

import (
	"database/sql"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestSetAllAndRemove(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		row := post(t, db)
		require.NoError(t, translatable.SetAll(db.DB, row, stored{"": {"title": "new"}, "de": {"body": nil}, "fr": {"Title": ptr("Titre")}, "es": {}}))
		english := values{"Title": "new", "Body": "body"}
		assert.Equal(t, stored{"en": english, "de": {"Title": "Titel"}, "fr": {"Title": "Titre"}}, all(t, db, row))
		assert.Equal(t, &Post{1, "Titel", "body", 0, "de"}, row)

		for range 2 {
			require.NoError(t, translatable.Remove(db.DB, row, "DE"))
			require.NoError(t, translatable.Set(db.DB, row, "en", english), "an unchanged row is still found")
		}
		assert.Equal(t, stored{"en": english, "fr": {"Title": "Titre"}}, all(t, db, row))
		assert.Equal(t, 1, count(t, db.Table("post_translations")))
		assert.Equal(t, &Post{1, "new", "body", 0, "de"}, row)
		require.ErrorIs(t, translatable.Remove(db.DB, row, "en"), translatable.ErrInvalidLocale)
	})
}

func TestSetLeavesAStructOfAnotherLocaleAlone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		row := create(t, db, Word{Title: "size"}, nil)
		require.NoError(t, translatable.Set(db.DB, row, "de", values{"Title": "Maß"}))
		assert.Equal(t, "size", row.Title)
		require.NoError(t, translatable.Set(in(db, "de"), row, "de", values{"Title": "Größe"}))
		assert.Equal(t, "Größe", row.Title)
	})
}

func TestReloadReadsTheRowInAnotherLocale(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{}, &Page{})
		row := post(t, db)
		require.NoError(t, translatable.Reload(in(db, "fr"), row, ""))
		assert.Equal(t, &Post{1, "title", "body", 0, "en"}, row)
		require.NoError(t, translatable.Reload(db.DB, row, "de_AT"))
		assert.Equal(t, &Post{1, "Titel", "Text", 0, "de-AT"}, row)
		require.ErrorIs(t, translatable.Reload(db.Where("likes = 1").Or("likes = 2"), row, "en"), gorm.ErrRecordNotFound)
		assert.Equal(t, &Post{1, "Titel", "Text", 0, "de-AT"}, row)

		page := create(t, db, englishPage(), stored{"de": {"Title": "Titel"}})
		require.NoError(t, translatable.Reload(db.Clauses(translatable.NoFallback()), page, "de"))
		assert.Equal(t, &Page{ID: 1, Title: "Titel"}, page)
	})
}

func TestHelpersNameWhatIsWrong(t *testing.T) {
	type Plain struct{ ID uint }
	helpers := map[string]func(*gorm.DB, any) error{
		"Set":         func(db *gorm.DB, row any) error { return translatable.Set(db, row, "de", values{"Title": "x"}) },
		"Set default": func(db *gorm.DB, row any) error { return translatable.Set(db, row, "en", values{"Title": "x"}) },
		"SetAll":      func(db *gorm.DB, row any) error { return translatable.SetAll(db, row, nil) },
		"Remove":      func(db *gorm.DB, row any) error { return translatable.Remove(db, row, "de") },
		"Reload":      func(db *gorm.DB, row any) error { return translatable.Reload(db, row, "de") },
		"All": func(db *gorm.DB, row any) error {
			_, err := translatable.All(db, row)
			return err
		},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{}, &Plain{})
		row := create(t, db, Word{Title: "size"}, nil)
		bare := db.Reopen(&gorm.Config{})
		for name, helper := range helpers {
			require.ErrorIs(t, helper(db.DB, &Word{ID: 99}), gorm.ErrRecordNotFound, name)
			require.ErrorIs(t, helper(db.DB, &Word{}), gorm.ErrRecordNotFound, name)
			require.ErrorIs(t, helper(db.DB, &Plain{ID: 1}), translatable.ErrNotTranslatable, name)
			require.ErrorIs(t, helper(bare.DB, row), translatable.ErrNotRegistered, name)
			for _, bad := range []any{nil, *row, (*Word)(nil), &[]Word{}} {
				require.ErrorIs(t, helper(db.DB, bad), gorm.ErrInvalidValue, name)
			}
		}
		for _, name := range []string{"Titel", "Shelf", "ID", ""} {
			err := translatable.SetAll(db.DB, row, stored{"de": {"Title": "x"}, "fr": {name: 1}})
			require.ErrorIs(t, err, translatable.ErrNotTranslatable, name)
			require.ErrorContains(t, err, `"`+name+`" (use one of Title, Views)`)
		}
		require.ErrorContains(t, translatable.Set(db.DB, row, "de", values{"Title": "a", "title": "b"}), "Word.Title is given twice")
		require.ErrorIs(t, translatable.SetAll(db.DB, row, stored{"de": {"Title": "a"}, "DE": {"Views": 1}}), translatable.ErrInvalidLocale)
		assert.Equal(t, stored{"en": {"Title": "size", "Views": 0}}, all(t, db, row))
	})
}

type tone string

type size struct{ Width, Height int }

type Typed struct {
	ID     uint
	Tone   tone              `translatable:"true"`
	Small  int8              `translatable:"true"`
	Count  *uint             `translatable:"true"`
	Rating float64           `translatable:"true"`
	Price  float64           `gorm:"precision:10;scale:2" translatable:"true"`
	Live   bool              `gorm:"not null;default:true" translatable:"true"`
	At     time.Time         `translatable:"true"`
	Until  *time.Time        `translatable:"true"`
	Note   sql.NullString    `translatable:"true"`
	Data   []byte            `translatable:"true"`
	Tags   []string          `gorm:"serializer:json" translatable:"true"`
	Meta   map[string]string `gorm:"serializer:json;type:json" translatable:"true"`
	Size   size              `gorm:"serializer:gob;type:bytes" translatable:"true"`
}

func (row Typed) inUTC() Typed {
	row.At, row.Until = row.At.UTC(), ptr(row.Until.UTC())
	return row
}

func TestAnyColumnTypeIsTranslated(t *testing.T) {
	t1, t2, t3 := dbtest.T1, dbtest.T2, dbtest.T3
	english := Typed{1, "dry", 1, ptr[uint](1), 1.5, 1.25, true, t1, &t1, sql.NullString{String: "a", Valid: true}, []byte{1}, []string{"a"}, map[string]string{"a": "b"}, size{1, 1}}
	german := Typed{1, `it's 100% "?" @x`, -2, ptr[uint](0), 1e25, 2.5, false, t2, &t3, sql.NullString{Valid: true}, []byte{0, 255}, []string{"ä", "?"}, map[string]string{"c": "d"}, size{2, 3}}
	asValues := values{
		"Tone": german.Tone, "Small": german.Small, "Count": uint(0), "Rating": 1e25, "Price": 2.5, "Live": false, "At": t2, "Until": t3,
		"Note": german.Note, "Data": german.Data, "Tags": german.Tags, "Meta": german.Meta, "Size": german.Size,
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Typed{})
		row := create(t, db, english, stored{"de": asValues})
		edited := german
		dbtest.OK(t, in(db, "nl").Save(&edited))
		for _, locale := range []string{"de", "nl"} {
			assert.Equal(t, german, load[Typed](t, in(db, locale), 1).inUTC(), locale)
			got := all(t, db, row)[locale]
			got["At"], got["Until"] = got["At"].(time.Time).UTC(), got["Until"].(time.Time).UTC()
			assert.Equal(t, asValues, got, locale)
		}
		for _, locale := range []string{"fr", "de-AT"} {
			dbtest.OK(t, in(db, locale).Save(load[Typed](t, in(db, locale), 1)))
		}
		assert.Equal(t, []string{"de", "nl"}, pluck[string](t, db.Table("typed_translations").Order("locale"), "locale"))
		assert.Equal(t, english, load[Typed](t, in(db, "fr"), 1).inUTC())
		assert.Equal(t, &Typed{ID: 1}, load[Typed](t, in(db, "fr").Clauses(translatable.NoFallback()), 1))

		de := in(db, "de").Model(&Typed{}).Session(&gorm.Session{})
		assert.Equal(t, t2, pluck[time.Time](t, de, "at")[0].UTC())
		assert.Equal(t, 1, count(t, de.Where("at > ? AND live = ? AND small < 0", t1, false)))
		var grouped Typed
		dbtest.OK(t, de.Group("id").Take(&grouped))
		assert.Equal(t, german, grouped.inUTC())
	})
}

func TestSetConvertsWhatFitsAndNamesWhatDoesNot(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Typed{})
		row := create(t, db, Typed{At: dbtest.T1}, stored{"de": {"Tone": "dry", "Small": 7.0, "Count": 3, "Rating": 2, "Note": "x", "Until": (*time.Time)(nil)}})
		want := values{"Tone": tone("dry"), "Small": int8(7), "Count": uint(3), "Rating": 2.0, "Note": sql.NullString{String: "x", Valid: true}}
		for _, c := range []struct {
			field string
			value any
		}{
			{"Tone", 65}, {"Tone", []string{"a"}}, {"Tone", gorm.Expr("1")}, {"Small", "7"}, {"Small", 300}, {"Small", 1.5}, {"Small", math.NaN()},
			{"Count", -1}, {"Live", 1}, {"At", "today"}, {"Note", 5}, {"Tags", "a"}, {"Size", struct{}{}}, {"Data", make(chan int)},
		} {
			err := translatable.Set(db.DB, row, "de", values{"Rating": 9, c.field: c.value})
			require.ErrorIs(t, err, gorm.ErrInvalidData, "%v", c)
			require.ErrorContains(t, err, "Typed."+c.field+":")
		}
		assert.Equal(t, want, all(t, db, row)["de"])
	})
}
