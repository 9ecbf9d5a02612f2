package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Post struct {
	ID     uint
	Title  string `translatable:"true"`
	Body   string `translatable:"true"`
	Likes  int
	Locale string `gorm:"-" translatable:"locale"`
}

var englishPost, germanPost = values{"Title": "title", "Body": "body"}, values{"Title": "Titel", "Body": "Text"}

// post stores a row in English and German, and returns it as read in German.
func post(t *testing.T, db *dbtest.DB) *Post {
	t.Helper()
	id := create(t, db, Post{Title: "title", Body: "body"}, stored{"de": germanPost}).ID
	return load[Post](t, in(db, "de"), id)
}

func TestTheLocaleFieldGetsTheLocaleOfTheRead(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		assert.Equal(t, "de", post(t, db).Locale)
		assert.Equal(t, "en", load[Post](t, db.DB, 1).Locale)
		var rows []*Post
		dbtest.OK(t, in(db, "de_at").Find(&rows))
		assert.Equal(t, []*Post{{1, "Titel", "Text", 0, "de-AT"}}, rows)
		var none Post
		dbtest.OK(t, in(db, "de").Find(&none, 99))
		assert.Zero(t, none)
	})
}

func TestSaveUnderNoLocaleWritesInTheStructsOwn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		for name, save := range map[string]func(*Post) *gorm.DB{
			"Save":             func(p *Post) *gorm.DB { return db.Save(p) },
			"Save of a slice":  func(p *Post) *gorm.DB { return db.Save([]*Post{p}) },
			"Save with Select": func(p *Post) *gorm.DB { return db.Select("Title", "Likes").Save(p) },
			"Updates":          func(p *Post) *gorm.DB { return db.Updates(p) },
			"Updates a copy":   func(p *Post) *gorm.DB { return db.Model(&Post{ID: p.ID}).Updates(*p) },
		} {
			row := post(t, db)
			row.Title, row.Likes = "Neu", 3
			dbtest.OK(t, save(row))
			assert.Equal(t, stored{"en": englishPost, "de": {"Title": "Neu", "Body": "Text"}}, all(t, db, row), name)
			assert.Equal(t, &Post{row.ID, "Neu", "Text", 3, "de"}, row, name)
			assert.Equal(t, row, load[Post](t, in(db, "de"), row.ID), name)
		}
	})
}

func TestASliceMayMixLocales(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		rows := []*Post{post(t, db), load[Post](t, db.DB, post(t, db).ID), load[Post](t, in(db, "fr"), post(t, db).ID), {Body: "cuerpo", Locale: "ES"}}
		for i, title := range []string{"Neu", "new", "nouveau", "nuevo"} {
			rows[i].Title = title
		}
		dbtest.OK(t, db.Save(rows))
		assert.Equal(t, stored{"en": englishPost, "de": {"Title": "Neu", "Body": "Text"}}, all(t, db, rows[0]))
		assert.Equal(t, stored{"en": {"Title": "new", "Body": "body"}, "de": germanPost}, all(t, db, rows[1]))
		assert.Equal(t, stored{"en": englishPost, "de": germanPost, "fr": {"Title": "nouveau"}}, all(t, db, rows[2]))
		assert.Equal(t, values{"Title": "nuevo", "Body": "cuerpo"}, all(t, db, rows[3])["es"])
	})
}

func TestAnEditedStructUnderAnotherContextIsAMismatch(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		row := post(t, db)
		row.Likes = 1
		for _, locale := range []string{"fr", "en", ""} {
			dbtest.OK(t, in(db, locale).Save(row))
			dbtest.OK(t, in(db, locale).Save([]*Post{row}))
		}
		assert.Equal(t, &Post{1, "Titel", "Text", 1, "de"}, row)

		row.Title, row.Likes = "Titre", 2
		english := load[Post](t, db.DB, 1)
		english.Body = "corps"
		for _, result := range []*gorm.DB{in(db, "fr").Save(row), in(db, "en").Save(row), in(db, "fr").Save([]*Post{row}), in(db, "fr").Save(english)} {
			require.ErrorIs(t, result.Error, translatable.ErrLocaleMismatch)
		}
		assert.Equal(t, stored{"en": englishPost, "de": germanPost}, all(t, db, row))
		assert.Equal(t, 1, load[Post](t, db.DB, 1).Likes)

		row.Locale = "no locale"
		require.ErrorIs(t, db.Save(row).Error, translatable.ErrInvalidLocale)
	})
}

func TestInSettlesAMismatchAndStoresOnlyTheEdits(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		row := post(t, db)
		row.Title = "Titre"
		dbtest.OK(t, in(db, "es").Clauses(translatable.In("fr")).Save(row))
		assert.Equal(t, &Post{1, "Titre", "body", 0, "fr"}, row)
		dbtest.OK(t, db.Save(row))
		assert.Equal(t, stored{"en": englishPost, "de": germanPost, "fr": {"Title": "Titre"}}, all(t, db, row))

		row = post(t, db)
		row.Title = "heading"
		dbtest.OK(t, db.Clauses(translatable.In("en")).Save([]*Post{row}))
		assert.Equal(t, &Post{2, "heading", "body", 0, "en"}, row)
		assert.Equal(t, stored{"en": {"Title": "heading", "Body": "body"}, "de": germanPost}, all(t, db, row))

		// An edit that French shows already is fallback text.
		row = post(t, db)
		row.Title = "title"
		dbtest.OK(t, db.Clauses(translatable.In("fr")).Save(row))
		assert.Equal(t, stored{"en": englishPost, "de": germanPost}, all(t, db, row))
	})
}

func TestANamedFieldGoesToTheStatementsLocaleAndTakesTheStructAlong(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		row := post(t, db)
		dbtest.OK(t, in(db, "fr").Model(row).Update("likes", 1))
		assert.Equal(t, &Post{1, "Titel", "Text", 1, "de"}, row)
		dbtest.OK(t, in(db, "fr").Model(row).Update("title", "Titre"))
		assert.Equal(t, &Post{1, "Titre", "body", 1, "fr"}, row)
		dbtest.OK(t, db.Model(row).Update("body", "new"))
		assert.Equal(t, &Post{1, "title", "new", 1, "en"}, row)
		assert.Equal(t, stored{"en": {"Title": "title", "Body": "new"}, "de": germanPost, "fr": {"Title": "Titre"}}, all(t, db, row))
	})
}
