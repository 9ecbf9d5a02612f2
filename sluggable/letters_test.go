package sluggable_test

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func TestWordsStayWholeAndCompatibilityFormsArePlain(t *testing.T) {
	db := dbtest.New(t, dbtest.SQLite).With(sluggable.New())
	require.NoError(t, db.Table("cases").AutoMigrate(reflect.New(modelWith("", "from:Title")).Interface()))
	for _, c := range []struct{ tag, title, want string }{
		{"", "фильм", "film"},
		{"", "Объект, соль-перец", "obekt-sol-perets"},
		{"lang:bg", "ъгъл", "agal"},
		{"", "Azərbaycan Hawaiʻi", "azerbaycan-hawaii"},
		{"", "თბილისი", "tbilisi"},
		{"", "東京タワー", "dong-jing-tawa"},
		{"", "𝐇𝐞𝐥𝐥𝐨 Ｆｕｌｌ ﬁn Ⅻ m² ℌ", "hello-full-fin-xii-m2-h"},
		{"", strings.Repeat("ⓐ", 40), strings.Repeat("a", 40)},
		{"", "ｶﾞｲﾄﾞ", "gaido"},
		{"lang:de", "𝐮\u0308ber ＆ ſo", "ueber-und-so"},
		{"", "Acme™", "acme"},
		{"unicode", "𝐇𝐞𝐥𝐥𝐨 Ｆｕｌｌ ｶﾞｲﾄﾞ фильм น้ำ", "hello-full-ガイド-фильм-น้ำ"},
	} {
		rows := rowsOf(modelWith("", "from:Title;"+c.tag), c.title)
		dbtest.OK(t, db.Table("cases").Create(rows.Interface()))
		assert.Equal(t, c.want, rows.Elem().Index(0).FieldByName("Slug").String(), c.title)
	}
}

func TestNoLetterSplitsItsWord(t *testing.T) {
	type Word struct {
		ID    uint
		Title string
		Slug  string `sluggable:"from:Title;unique:false"`
	}
	var words []*Word
	for r := range rune(0x20000) {
		if unicode.In(r, unicode.L, unicode.Mn, unicode.Mc, unicode.Nd) && !unicode.Is(unicode.Han, r) {
			words = append(words, &Word{Title: "a" + string(r) + "b"})
		}
	}
	db := dbtest.New(t, dbtest.SQLite).With(sluggable.New()).Setup([]any{&Word{}})
	dbtest.OK(t, db.CreateInBatches(words, 5000))
	whole := regexp.MustCompile("^[a-z0-9]+$")
	for _, word := range words {
		assert.True(t, whole.MatchString(word.Slug), "%+q gives %s", word.Title, word.Slug)
	}
}

func TestASlugInTheFormerSpellingStaysUntilItsSourceChanges(t *testing.T) {
	type Movie struct {
		ID     uint
		Shelf  int
		Views  int
		Title  string
		Slug   string `gorm:"size:40" sluggable:"from:Title;scope:Shelf"`
		Manual string `gorm:"size:40" sluggable:"from:Title;scope:Shelf;keep:manual"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Movie{})
		for _, c := range []struct{ title, stored, respelt string }{
			{"фильм", "fil-m", "film"}, {"фильм", "fil-m-3", "film"}, {"𝐇𝐞𝐥𝐥𝐨", "movie", "hello"},
		} {
			row := &Movie{}
			start := func() {
				db.Empty("movies")
				*row = Movie{Title: c.title, Slug: c.stored, Manual: c.stored}
				dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(row))
			}
			want := func(slug, manual, why string) {
				t.Helper()
				now := load[Movie](t, db, row.ID)
				assert.Equal(t, []string{slug, manual}, []string{now.Slug, now.Manual}, "%s: %s", c.stored, why)
			}
			start()
			row.Views++
			dbtest.OK(t, db.Save(row))
			dbtest.OK(t, db.Model(row).Update("title", c.title))
			want(c.stored, c.stored, "the same source")
			dbtest.OK(t, db.Model(row).Update("shelf", 2))
			dbtest.OK(t, db.Model(row).UpdateColumn("shelf", 3))
			want(c.stored, c.stored, "another scope")
			dbtest.OK(t, db.Model(row).Update("title", c.title+" b"))
			want(c.respelt+"-b", c.respelt+"-b", "another source")

			start()
			dbtest.OK(t, db.Model(row).Update("slug", ""))
			want(c.respelt, c.stored, "emptied")
		}
	})
}

func TestAPathKeepsItsFormerSpellingUnderAnotherParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		old, other := create(t, db, Category{Name: "Old"}), create(t, db, Category{Name: "Other"})
		child := &Category{Name: "фильм", ParentID: &old.ID, Slug: "old/fil-m"}
		dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(child))

		dbtest.OK(t, db.Model(old).Update("name", "New"))
		assert.Equal(t, "new/fil-m", load[Category](t, db, child.ID).Slug)
		dbtest.OK(t, db.Model(&Category{ID: child.ID}).Update("parent_id", other.ID))
		assert.Equal(t, "other/fil-m", load[Category](t, db, child.ID).Slug)
	})
}
