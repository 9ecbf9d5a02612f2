package sluggable_test

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// modelWith makes a model whose Slug has the gorm and sluggable tags.
func modelWith(gormTag, tag string) reflect.Type {
	return reflect.StructOf([]reflect.StructField{
		{Name: "ID", Type: reflect.TypeFor[uint]()},
		{Name: "Title", Type: reflect.TypeFor[string]()},
		{Name: "Public", Type: reflect.TypeFor[bool]()},
		{Name: "Slug", Type: reflect.TypeFor[string](), Tag: reflect.StructTag("gorm:" + strconv.Quote(gormTag) + " sluggable:" + strconv.Quote(tag))},
	})
}

// rowsOf returns a pointer to a slice of the model, with the titles.
func rowsOf(model reflect.Type, titles ...string) reflect.Value {
	rows := reflect.New(reflect.SliceOf(model))
	rows.Elem().Set(reflect.MakeSlice(rows.Elem().Type(), len(titles), len(titles)))
	for i, title := range titles {
		rows.Elem().Index(i).FieldByName("Title").SetString(title)
	}
	return rows
}

func times(n int, title string) []string {
	titles := make([]string, n)
	for i := range titles {
		titles[i] = title
	}
	return titles
}

func TestTitlesGiveTheSameSlugsSinglyAndInOneSlice(t *testing.T) {
	cases := []struct {
		column, tag string
		titles      []string
		want        string
	}{
		{"", "style:camel;separator:_", times(2, "the title my code"), "The_Title_My_Code The_Title_My_Code_1"},
		{"", "style:upper", times(2, "the_title"), "THE-TITLE THE-TITLE-1"},
		{"", "style:camel;separator:", []string{"a b", "a b", "a b1"}, "AB AB1 AB11"},
		{"size:16", "", times(3, "A very long title that does not fit"), "a-very-long-titl a-very-long-ti-1 a-very-long-ti-2"},
		{"size:16", "", []string{"fifteen letters and more"}, "fifteen-letters"},
		{"type:varchar(8)", "separator:--", times(2, "abcd efg hi"), "abcd--ef abcd--1"},
		{"size:16", "", []string{"A very long title one", "A very long title two"}, "a-very-long-titl a-very-long-ti-1"},
		{"", "", []string{"Room 2", "Room", "Room", "Room"}, "room-2 room room-1 room-3"},
		{"", "", []string{"Room", "Room", "Room 1"}, "room room-1 room-1-1"},
		{"", "", []string{"Post 2024", "Post", "Post"}, "post-2024 post post-1"},
		{"", "prefix:p-;suffix:.html", []string{"A", "A", "P value"}, "p-a.html p-a-1.html p-p-value.html"},
		{"size:12", "prefix:p-;suffix:.html", times(2, "abcdefgh"), "p-abcde.html p-abc-1.html"},
		{"", "prefix:%_?'", times(2, "a"), "%_?'a %_?'a-1"},
		{"", "", []string{"Größe & Maß", "Привет, мир"}, "grosse-and-mass privet-mir"},
		{"", "lang:de", []string{"Größe & Maß", "Müller", "Mu\u0308ller"}, "groesse-und-mass mueller mueller-1"},
		{"", "unicode", []string{"Привет, мир", "हिन्दी भाषा", "It’s 日本語_2 ❤️", "Mu\u0308ller", "ΟΔΟΣ"}, "привет-мир हिन्दी-भाषा its-日本語-2 müller οδος"},
		{"size:6", "unicode;style:camel", times(2, "привет мир"), "Привет Прив-1"},
		{"", "reserved:new,Edit", []string{"New", "new", "edit", "news"}, "new-1 new-2 edit-1 news"},
		{"index", "unique:false;reserved:new", []string{"a", "a", "new", "new"}, "a a new-1 new-1"},
		{"default:none", "", []string{"a"}, "a"},
		{"", "", []string{"\ufeffCafe\u0301\u00a0au\r\nlait\u00ad\t", "100% of_it?", "__a__b__"}, "cafe-au-lait 100-of-it a-b"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New())
		require.NoError(t, db.Table("cases").AutoMigrate(reflect.New(modelWith("size:191", "from:Title")).Interface()))
		for _, c := range cases {
			t.Run(c.tag+" "+c.titles[0], func(t *testing.T) {
				model := modelWith(c.column, "from:Title;"+c.tag)
				require.NoError(t, sluggable.Migrate(db.Table("cases"), reflect.New(model).Interface()))
				db.Empty("cases")
				dbtest.OK(t, db.Table("cases").Create(rowsOf(model, c.titles...).Interface()))
				assert.Equal(t, strings.Fields(c.want), slugs(t, db, "cases"), "in one slice")

				db.Empty("cases")
				for _, title := range c.titles {
					dbtest.OK(t, db.Table("cases").Create(rowsOf(model, title).Interface()))
				}
				assert.Equal(t, strings.Fields(c.want), slugs(t, db, "cases"), "singly")
			})
		}
	})
}

func TestSourcesWithoutLettersGiveTheModelsNameOrNull(t *testing.T) {
	type BlogPost struct {
		ID    uint
		Title string
		Slug  string  `sluggable:"from:Title"`
		Short *string `gorm:"size:20;uniqueIndex" sluggable:"from:Title"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Article{}, &BlogPost{})
		dbtest.OK(t, db.Create([]*Article{{}, {Title: "😀🎉"}, {Title: "?!", Slug: "..."}}))
		assert.Equal(t, []string{"article", "article-1", "article-2"}, slugs(t, db, "articles"))

		posts := []*BlogPost{{Title: "😀", Short: new(string)}, {}, {Title: "a"}}
		dbtest.OK(t, db.Create(posts))
		assert.Equal(t, BlogPost{ID: 1, Title: "😀", Slug: "blog-post"}, *posts[0])
		assert.Equal(t, "a", *posts[2].Short)
		dbtest.OK(t, db.Model(posts[2]).Update("title", "-"))
		assert.Equal(t, BlogPost{ID: 3, Title: "-", Slug: "blog-post-2"}, *load[BlogPost](t, db, 3))
		assert.Nil(t, posts[2].Short)
	})
}

func TestSourcesAreTextNumbersAndTimes(t *testing.T) {
	type Event struct {
		ID    uint
		Name  *string
		Round *int
		Score float64
		At    *time.Time
		Token uuid.UUID `gorm:"size:36"`
		Slug  string    `sluggable:"from:At,Name,Round,Score"`
		Month string    `gorm:"size:16" sluggable:"from:at,token;layout:Jan 2006"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Event{})
		name, round, at := "Cup", 2, time.Date(2024, 3, 5, 1, 0, 0, 0, time.FixedZone("", 2*3600))
		full := create(t, db, Event{Name: &name, Round: &round, Score: 1.5, At: &at, Token: uuid.MustParse("abcdef01-0000-0000-0000-000000000000")})
		assert.Equal(t, []string{"2024-03-04-cup-2-1-5", "mar-2024-abcdef0"}, []string{full.Slug, full.Month})
		assert.Equal(t, "cup-0", create(t, db, Event{Name: &name}).Slug)

		dbtest.OK(t, db.Model(full).Update("round", nil))
		assert.Equal(t, "2024-03-04-cup-1-5", full.Slug)
	})
}

func TestAGeneratedKeyCanBeASource(t *testing.T) {
	type Ticket struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:40;uniqueIndex" sluggable:"from:ID,Title;history"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Ticket{})
		tickets := []*Ticket{{Title: "Bug"}, {Title: "Bug"}, {Title: "Bug", Slug: "mine"}}
		dbtest.OK(t, db.Create(tickets))
		dbtest.OK(t, db.Model(&Ticket{}).Create(map[string]any{"title": "Bug"}))
		assert.Equal(t, []string{"1-bug", "2-bug", "mine", "4-bug"}, slugs(t, db, "tickets"))
		assert.Equal(t, "2-bug", tickets[1].Slug)
		assert.Empty(t, slugs(t, db, "tickets_slug_history"))
	})
}

func TestAHugeOrBrokenSourceGivesASlugWithinTheLimit(t *testing.T) {
	var longest int
	db := dbtest.New(t, dbtest.SQLite)
	db.With(sluggable.New()).Setup([]any{&Note{}})
	const megabyte = 1 << 20
	for title, want := range map[string]string{
		strings.Repeat("word ", megabyte/5):     strings.Repeat("word-", 38) + "w",
		strings.Repeat(" ", megabyte) + "end":   "end",
		strings.Repeat("😀", megabyte/4) + "fin": "fin",
		"e" + strings.Repeat("\u0301", 100_000): "e",
		"caf\xe9 \xff\x00latte":                 "caf-latte",
	} {
		assert.Equal(t, want, create(t, db, Note{Title: title}).Slug)
	}

	measured := dbtest.New(t, dbtest.SQLite).With(sluggable.New(sluggable.WithSlugifier(func(text, _ string) string {
		longest = max(longest, len(text))
		return text
	}))).Setup([]any{&Note{}})
	create(t, measured, Note{Title: strings.Repeat("a", megabyte)})
	assert.Equal(t, 4*191+16, longest)
}

func TestASlugifierReplacesTheTextStep(t *testing.T) {
	type Language struct {
		ID   uint
		Name string
		Slug string `gorm:"size:14" sluggable:"from:Name;lang:de;separator:_;style:camel"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sluggable.New(sluggable.WithSlugifier(func(text, lang string) string {
			return fmt.Sprintf("%s-%s", lang, strings.NewReplacer("+", "p", " ", "-").Replace(text))
		}))).Setup([]any{&Language{}}, sluggable.Migrate)
		dbtest.OK(t, db.Create([]*Language{{Name: "C++ for all of us"}, {Name: "C++ for all of us"}, {Slug: "g+"}}))
		assert.Equal(t, []string{"De_Cpp_For_All", "De_Cpp_For_A_1", "De_Gp"}, slugs(t, db, "languages"))

		other := db.Reopen(&gorm.Config{}).With(sluggable.New())
		assert.Equal(t, "C", create(t, other, Language{Name: "C++"}).Slug)
	})
}

func TestTurkishKeepsItsDotlessI(t *testing.T) {
	type Lamp struct {
		ID    uint
		Title string
		Lower string `gorm:"size:40" sluggable:"from:Title;unicode;lang:tr"`
		Upper string `gorm:"size:40" sluggable:"from:Title;unicode;lang:tr;style:upper"`
		Plain string `gorm:"size:40" sluggable:"from:Title;lang:tr;style:upper"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		lamp := Lamp{Title: "KIRMIZI IŞIK bir"}
		dbtest.OK(t, db.With(sluggable.New()).Setup([]any{&Lamp{}}, sluggable.Migrate).Create(&lamp))
		assert.Equal(t, []string{"kırmızı-ışık-bir", "KIRMIZI-IŞIK-BİR", "KIRMIZI-ISIK-BIR"}, []string{lamp.Lower, lamp.Upper, lamp.Plain})
	})
}
