package sluggable_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// distinctSlugs asserts how many rows a table has, and that the database takes
// no two of their slugs for the same.
func distinctSlugs(t *testing.T, db *dbtest.DB, table string, want int) {
	t.Helper()
	var counts struct{ Total, Different int }
	dbtest.OK(t, db.Table(table).Select("COUNT(*) AS total, COUNT(DISTINCT slug) AS different").Scan(&counts))
	assert.Equal(t, []int{want, want}, []int{counts.Total, counts.Different})
}

func notes(titles ...string) []*Note {
	rows := make([]*Note, len(titles))
	for i, title := range titles {
		rows[i] = &Note{Title: title}
	}
	return rows
}

func TestCountersUnder32AreTheLowestFree(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		want := []string{"a"}
		create(t, db, Note{Title: "a"})
		for n := 1; n < 32; n++ {
			want = append(want, "a-"+strconv.Itoa(n))
			create(t, db, Note{Title: "a"})
		}
		assert.Equal(t, want, slugs(t, db, "notes"))
		assert.Regexp(t, `^a-(3[2-9]|[45]\d|6[0-3])$`, create(t, db, Note{Title: "a"}).Slug)

		dbtest.OK(t, db.Delete(&Note{}, "slug IN ?", []string{"a-7", "a-19", "a-31"}))
		refills := notes("a", "a")
		dbtest.OK(t, db.Create(refills))
		assert.Equal(t, []string{"a-7", "a-19", "a-31"}, []string{refills[0].Slug, refills[1].Slug, create(t, db, Note{Title: "a"}).Slug})
	})
}

func TestStatementsDoNotGrowWithRowsOrDuplicates(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		count := func(write func() *gorm.DB) int { return len(db.Statements(func() { dbtest.OK(t, write()) })) }
		fresh, articles := make([]string, 1000), make([]Article, 1000)
		for i := range fresh {
			fresh[i] = "n" + strconv.Itoa(i) + " title"
			articles[i].Title = fresh[i]
		}
		assert.Equal(t, 3, count(func() *gorm.DB { return db.Create(notes("fresh")) }), "lock, lookup, insert")
		assert.Equal(t, 3, count(func() *gorm.DB { return db.Create(notes(fresh...)) }))
		assert.Equal(t, 3, count(func() *gorm.DB { return db.Create(&articles) }), "with history")
		assert.Equal(t, 3, count(func() *gorm.DB { return db.Create(notes(times(2000, "same")...)) }))
		for range 20 {
			assert.Equal(t, 4, count(func() *gorm.DB { return db.Create(notes("same")) }))
		}
		assert.LessOrEqual(t, count(func() *gorm.DB { return db.Create(notes(times(1000, "same")...)) }), 6)
		distinctSlugs(t, db, "notes", 4021)

		assert.Equal(t, 1, count(func() *gorm.DB { return db.Model(&Note{ID: 1}).Update("views", 1) }))
		assert.Equal(t, 1, count(func() *gorm.DB { return db.Delete(&Note{ID: 1}) }))
		assert.LessOrEqual(t, count(func() *gorm.DB { return db.Model(&Article{}).Where("1=1").Update("code", "x") }), 10)
	})
}

func TestANarrowColumnUsesEveryCounterAndThenSaysSo(t *testing.T) {
	type Tiny struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:4;uniqueIndex" sluggable:"from:Title"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Tiny{})
		for range 100 {
			create(t, db, Tiny{Title: "abcde"})
		}
		err := db.Create(&Tiny{Title: "abcde"}).Error
		require.ErrorIs(t, err, gorm.ErrInvalidData)
		require.ErrorContains(t, err, `sluggable: Tiny.Slug: "abcd" has no room in 4 characters`)
		distinctSlugs(t, db, "tinies", 100)
	})
}

type Entry struct {
	ID       uint
	TenantID *int
	Kind     string `gorm:"size:20"`
	Draft    bool
	Title    string
	Slug     string `gorm:"size:40" sluggable:"from:Title;scope:TenantID,Kind,Draft;history"`
}

func TestNullZeroAndFalseAreScopes(t *testing.T) {
	zero, one := 0, 1
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Entry{})
		scopes := func() []Entry {
			return []Entry{{Title: "a"}, {Title: "a", TenantID: &zero}, {Title: "a", TenantID: &one}, {Title: "a", Draft: true}, {Title: "a", Kind: "k"}}
		}
		twice := slices.Concat(scopes(), scopes())
		dbtest.OK(t, db.Create(&twice))
		for _, entry := range scopes() {
			create(t, db, entry)
		}
		once := scopes()
		dbtest.OK(t, db.Create(&once))
		assert.Equal(t, slices.Concat(times(5, "a"), times(5, "a-1"), times(5, "a-2"), times(5, "a-3")), slugs(t, db, "entries"))
	})
}

func TestAChangeOfScopeKeepsTheSlugUnique(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Entry{})
		rows := []*Entry{{Title: "a"}, {Title: "a"}, {Title: "a", Kind: "k"}, {Title: "b", Slug: "a", Kind: "m"}}
		dbtest.OK(t, db.Create(rows))
		dbtest.OK(t, db.Model(rows[1]).Update("kind", "other"))
		assert.Equal(t, "a-1", rows[1].Slug, "the counter is kept")
		dbtest.OK(t, db.Model(rows[0]).Update("kind", "k"))
		dbtest.OK(t, db.Model(rows[3]).UpdateColumn("kind", "k"))
		assert.Equal(t, []string{"a-1", "a-1", "a", "a-2"}, slugs(t, db, "entries"))
	})
}

func TestTheCollationDecidesWhatIsTaken(t *testing.T) {
	type Word struct {
		ID    uint
		Kind  string `gorm:"size:20;uniqueIndex:by_kind"`
		Title string
		Slug  string `gorm:"size:40;uniqueIndex:by_kind" sluggable:"from:Title;unicode;scope:Kind"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		words := []Word{{Title: "café"}, {Title: "cafe"}, {Title: "cafe 1"}, {Title: "妈"}, {Title: "马"}, {Kind: "k", Title: "x"}, {Kind: "K", Title: "x"}}
		want := "café cafe cafe-1 妈 马 x x"
		if db.Server == dbtest.MySQL {
			want = "café cafe-1 cafe-1-1 妈 马 x x-1"
		}
		for _, word := range words {
			create(t, db, word)
		}
		assert.Equal(t, strings.Fields(want), slugs(t, db, "words"), "singly")
		db.Empty("words")
		dbtest.OK(t, db.Create(&words))
		assert.Equal(t, strings.Fields(want), slugs(t, db, "words"), "in one slice")
	})
}

func TestAnyTextIsAScopeOfItsOwnInABatch(t *testing.T) {
	type Filed struct {
		ID    uint
		Shelf string `gorm:"size:40"`
		Floor int8
		Slug  string `gorm:"size:40" sluggable:"from:Title;scope:Shelf,Floor"`
		Title string
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Filed{})
		for _, shelves := range [][]string{{"", "NULL", `a"b`, `a\b`, `a\"`, "a,b", "a}", " a", "a'?"}, {"{a}", "{a,b}"}} {
			db.Empty("fileds")
			var want []string
			for _, slug := range []string{"x", "x-1", "x-2"} {
				var rows []Filed
				for _, shelf := range shelves {
					rows, want = append(rows, Filed{Shelf: shelf, Floor: -1, Title: "x"}), append(want, slug)
				}
				dbtest.OK(t, db.Create(&rows))
			}
			assert.Equal(t, want, slugs(t, db, "fileds"))
		}
	})
}

func TestABatchIsLookedUpInItsColumnsOwnTypes(t *testing.T) {
	type Typed struct {
		ID     uint
		Tenant string `gorm:"type:uuid"`
		Mood   string `gorm:"type:mood"`
		Code   string `gorm:"type:char(4)"`
		Slug   string `gorm:"type:text COLLATE blind" sluggable:"from:Title;scope:Tenant,Mood,Code"`
		Title  string
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("the types are PostgreSQL's")
		}
		dbtest.OK(t, db.Exec("CREATE TYPE mood AS ENUM ('calm')"))
		dbtest.OK(t, db.Exec("CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)"))
		setup(db, &Typed{})
		const tenant = "0a0b0c0d-0000-0000-0000-00000000000f"
		dbtest.OK(t, db.Exec("INSERT INTO typeds (tenant, mood, code, slug) VALUES (?, 'calm', 'ab', 'TAKEN')", tenant))
		rows := []Typed{{Title: "taken"}, {Title: "free"}}
		for i := range rows {
			rows[i].Tenant, rows[i].Mood, rows[i].Code = strings.ToUpper(tenant), "calm", "ab "
		}
		dbtest.OK(t, db.Create(&rows))
		assert.Equal(t, []string{"TAKEN", "taken-1", "free"}, slugs(t, db, "typeds"))
	})
}

func TestASlugThatIsOnlyLookedForNeedNotFitItsDomain(t *testing.T) {
	type Checked struct {
		ID    uint
		Slug  string `gorm:"type:few" sluggable:"from:Title"`
		Title string
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("domains are PostgreSQL's")
		}
		dbtest.OK(t, db.Exec("CREATE DOMAIN few AS text NOT NULL CHECK (length(VALUE) < 4 AND VALUE !~ '[2-9]')"))
		setup(db, &Checked{})
		for range 2 {
			dbtest.OK(t, db.Create(&[]Checked{{Title: "x"}, {Title: "y"}}))
		}
		assert.Equal(t, []string{"x", "y", "x-1", "y-1"}, slugs(t, db, "checkeds"))
	})
}

func TestAnArrayOrCompositeScopeIsLookedUpWhole(t *testing.T) {
	type Parted struct {
		ID     uint
		Path   string `gorm:"type:int[]"`
		Spot   string `gorm:"type:spot"`
		ByPath string `sluggable:"from:Title;scope:Path"`
		BySpot string `sluggable:"from:Title;scope:Spot"`
		Title  string
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("the types are PostgreSQL's")
		}
		dbtest.OK(t, db.Exec("CREATE TYPE spot AS (x int, y int)"))
		setup(db, &Parted{})
		for _, path := range []string{" {1,2}", "[2:3]={1,2}"} {
			db.Empty("parteds")
			for _, want := range []string{"x", "x-1"} {
				rows := []Parted{{Path: path, Spot: "(1,2)", Title: "x"}, {Path: path, Spot: "(1,2)", Title: "y"}}
				dbtest.OK(t, db.Create(&rows))
				assert.Equal(t, []string{want, want}, []string{rows[0].ByPath, rows[0].BySpot})
			}
		}
	})
}
