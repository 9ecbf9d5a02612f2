package sluggable_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func TestTheCounterStaysWhileTheTextDoes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		first, second := create(t, db, Note{Title: "A"}), create(t, db, Note{Title: "A"})
		dbtest.OK(t, db.Delete(first))
		dbtest.OK(t, db.Model(second).Update("title", "a!"))
		assert.Equal(t, "a-1", second.Slug)
		dbtest.OK(t, db.Save(&Note{ID: second.ID, Title: "A"}))
		assert.Equal(t, []string{"a-1"}, slugs(t, db, "notes"))

		// This 2 was never a counter.
		room := create(t, db, Note{Title: "Room 2"})
		dbtest.OK(t, db.Model(room).Update("title", "Room"))
		assert.Equal(t, "room", room.Slug)
	})
}

func TestAManualSlugWinsForThatWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		note := create(t, db, Note{Title: "One"})
		note.Title, note.Slug = "Two", "By Hand"
		dbtest.OK(t, db.Save(note))
		assert.Equal(t, "by-hand", note.Slug)

		note.Views++
		dbtest.OK(t, db.Save(note))
		assert.Equal(t, "by-hand", note.Slug)
		dbtest.OK(t, db.Model(note).Updates(map[string]any{"title": "Three", "slug": "by-hand"}))
		assert.Equal(t, "by-hand", note.Slug)
		dbtest.OK(t, db.Model(note).Update("slug", "BY HAND"))
		assert.Equal(t, "by-hand", note.Slug, "a row does not clash with itself")

		note.Title = "Four"
		dbtest.OK(t, db.Save(note))
		assert.Equal(t, []string{"four"}, slugs(t, db, "notes"))
	})
}

func TestWritingAnEmptySlugRebuildsIt(t *testing.T) {
	type Page struct {
		ID    uint
		Title string
		Slug  *string `gorm:"size:40" sluggable:"from:Title;updatable:false"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Page{})
		page := create(t, db, Page{Title: "first"})
		for title, empty := range map[string]any{"second": "", "third": nil, "fourth": gorm.Expr("NULL"), "fifth": " - "} {
			before := *page.Slug
			dbtest.OK(t, db.Model(page).Update("title", title))
			assert.Equal(t, before, *page.Slug, "it is not updatable")
			dbtest.OK(t, db.Model(page).Update("slug", empty))
			assert.Equal(t, []string{title}, slugs(t, db, "pages"))
		}
		page.Title, page.Slug = "sixth", nil
		dbtest.OK(t, db.Save(page))
		assert.Equal(t, "sixth", *page.Slug)

		dbtest.OK(t, db.Model(page).UpdateColumn("slug", nil))
		assert.Equal(t, []string{"NULL"}, slugs(t, db, "pages"), "UpdateColumn rebuilds nothing")
	})
}

func TestOmittingTheSlugSparesItOnUpdate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		note := &Note{Title: "one", Slug: "ignored"}
		dbtest.OK(t, db.Omit("Slug").Create(note))
		note.Title = "two"
		dbtest.OK(t, db.Omit("Slug").Save(note))
		assert.Equal(t, Note{ID: 1, Title: "two", Slug: "one"}, *load[Note](t, db, 1))
	})
}

func TestPrefixAndSuffixAreNeverDoubled(t *testing.T) {
	type File struct {
		ID    uint
		Title string
		Slug  string `sluggable:"from:Title;prefix:p-;suffix:.html"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &File{})
		files := []*File{{Slug: "p-a.html"}, {Slug: "a"}, {Slug: " P-B.HTML"}, {Title: "c"}}
		dbtest.OK(t, db.Create(files))
		dbtest.OK(t, db.Save(files))
		dbtest.OK(t, db.Model(files[3]).Update("slug", "p-d.html"))
		assert.Equal(t, []string{"p-a.html", "p-a-1.html", "p-b.html", "p-d.html"}, slugs(t, db, "files"))
	})
}

func TestBulkUpdatesGiveEachRowItsOwnSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		rows := []*Article{{Title: "a", Code: "x"}, {Title: "b", Code: "y"}, {Title: "c", Code: "y"}}
		dbtest.OK(t, db.Create(rows))
		all := func() *gorm.DB { return db.Model(&Article{}).Where("1=1") }
		assert.EqualValues(t, 3, dbtest.OK(t, all().Update("title", "b")))
		assert.Equal(t, []string{"b-x", "b-y", "b-y-1"}, slugs(t, db, "articles"))
		dbtest.OK(t, all().Update("title", gorm.Expr("UPPER(code)")))
		assert.Equal(t, []string{"x-x", "y-y", "y-y-1"}, slugs(t, db, "articles"))
		dbtest.OK(t, all().Update("slug", "Same"))
		assert.Equal(t, []string{"same", "same-1", "same-2"}, slugs(t, db, "articles"))
		dbtest.OK(t, all().Update("slug", gorm.Expr("code")))
		assert.Equal(t, []string{"x", "y", "y-1"}, slugs(t, db, "articles"))
	})
}

func TestRowsOfOneWriteDoNotTradeSlugs(t *testing.T) {
	type Pair struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:20;uniqueIndex" sluggable:"from:Title"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Pair{})
		pair := []Pair{{Title: "a"}, {Title: "b"}}
		dbtest.OK(t, db.Create(&pair))
		pair[0].Title, pair[1].Title = "b", "a"
		dbtest.OK(t, db.Save(&pair))
		assert.Equal(t, []string{"b-1", "a-1"}, slugs(t, db, "pairs"))
	})
}

func TestUpsertsLeaveStoredRowsTheirSlugs(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		stored := create(t, db, Article{Title: "a"})
		again := []*Article{{ID: stored.ID, Title: "b"}, {ID: 50, Title: "b"}}
		dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(again))
		assert.Equal(t, []string{"a", "b"}, []string{again[0].Slug, again[1].Slug})

		for _, conflict := range []clause.OnConflict{{UpdateAll: true}, {DoUpdates: clause.AssignmentColumns([]string{"title"})}} {
			conflict.Columns = []clause.Column{{Name: "slug"}}
			title := "by slug " + stored.Title
			dbtest.OK(t, db.Clauses(conflict).Create(&Article{Title: title, Slug: "a"}))
			stored = load[Article](t, db, stored.ID)
			assert.Equal(t, title, stored.Title)
			assert.Equal(t, []string{"a", "b"}, slugs(t, db, "articles"))
		}
	})
}

func TestSkipStoresSlugsAsGiven(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		notes := []*Note{{Title: "a", Slug: "As Given!"}, {Title: "b"}}
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(notes)) }), 1)
		_, err := gorm.G[Note](db.DB, sluggable.Skip()).Where("id = 2").Update(t.Context(), "title", "c")
		require.NoError(t, err)
		create(t, db, Note{Title: "d"})
		notes[0].Views++
		dbtest.OK(t, db.Save(notes[0]))
		assert.Equal(t, []string{"As Given!", "", "d"}, slugs(t, db, "notes"))
	})
}

type Hooked struct {
	ID    uint
	Title string
	Slug  string `sluggable:"from:Title;history"`
	seen  string
}

var errRefused = errors.New("refused")

func (h *Hooked) BeforeCreate(*gorm.DB) error {
	h.Title += " hooked"
	return nil
}

func (h *Hooked) AfterSave(*gorm.DB) error {
	if h.seen = h.Slug; h.Title == "refuse" {
		return errRefused
	}
	return nil
}

func TestHooksSeeTheSlugAndCanUndoIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Hooked{})
		row := create(t, db, Hooked{Title: "a"})
		assert.Equal(t, "a-hooked", row.seen)
		for _, session := range []*gorm.Session{{}, {SkipDefaultTransaction: true}} {
			row.Title = "refuse"
			require.ErrorIs(t, db.Session(session).Save(row).Error, errRefused)
			assert.Equal(t, []string{"refuse", "a-hooked"}, []string{row.seen, row.Slug})
			assert.Equal(t, []string{"a-hooked"}, slugs(t, db, "hookeds"))
			assert.Empty(t, slugs(t, db, "hookeds_slug_history"))
		}
	})
}

func TestDryRunShowsTheSlugAndTouchesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New()) // With no tables, any statement would fail.
		parent := uint(1)
		for _, write := range []func(*gorm.DB) *gorm.DB{
			func(tx *gorm.DB) *gorm.DB { return tx.Create(&Article{Title: "Dry Run"}) },
			func(tx *gorm.DB) *gorm.DB { return tx.Model(&Article{ID: 1}).Update("title", "Dry Run") },
			func(tx *gorm.DB) *gorm.DB { return tx.Create(&Product{Name: "Dry Run", CategoryID: &parent}) },
			func(tx *gorm.DB) *gorm.DB { return tx.Save(&Category{ID: 2, Name: "Dry Run", ParentID: &parent}) },
		} {
			assert.Contains(t, db.ToSQL(func(tx *gorm.DB) *gorm.DB {
				result := write(tx)
				require.NoError(t, result.Error)
				return result
			}), "dry-run")
		}
	})
}
