package together_test

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/hints"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestReadsThatWaitForTheOneConnectionHoldUpNoPreparedWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		db = db.Reopen(&gorm.Config{PrepareStmt: true}).With(allFive()...)
		pool, err := db.DB.DB()
		require.NoError(t, err)
		pool.SetMaxOpenConns(1)
		dbtest.OK(t, db.Create(&Post{Title: "Same"}))

		var readers sync.WaitGroup
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		require.NoError(t, db.Callback().Create().Before("gorm:create").Register("readers", func(*gorm.DB) {
			for range 2 {
				readers.Go(func() { assert.NoError(t, db.WithContext(ctx).Find(&[]Post{}).Error) })
			}
			// The first waits for the connection, and the second for the first.
			require.Eventually(t, func() bool { return pool.Stats().WaitCount > 0 }, time.Minute, time.Millisecond)
			time.Sleep(50 * time.Millisecond)
		}))
		post := Post{Title: "Same"}
		dbtest.OK(t, db.WithContext(ctx).Create(&post))
		readers.Wait()
		assert.Equal(t, "same-1", post.Slug)
	})
}

func TestASlugCanBeThePrimaryKey(t *testing.T) {
	type Chapter struct {
		Slug   string `gorm:"primaryKey;size:40" sluggable:"from:Title;updatable:false"`
		Title  string
		BookID *uint
	}
	type Book struct {
		ID       uint
		Chapters []Chapter
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Book{}, &Chapter{}}, migrations...)
		book := Book{Chapters: []Chapter{{Title: "One"}, {Title: "One"}}}
		dbtest.OK(t, db.Create(&book))
		more := slices.Concat(book.Chapters, []Chapter{{Title: "One"}, {Title: "Two"}})
		dbtest.OK(t, db.Save(more))
		assert.Equal(t, []string{"one", "one-1", "one-2", "two"}, []string{more[0].Slug, more[1].Slug, more[2].Slug, more[3].Slug})
		assert.Equal(t, 4, count(t, db, "chapters"))
	})
}

// Line has the name of one of PostgreSQL's types.
type Line struct {
	ID       uint
	Kind     string            `gorm:"size:20"`
	Title    string            `gorm:"size:40" translatable:"true"`
	Slug     string            `gorm:"size:40" sluggable:"from:Title;scope:Kind;history"`
	Position sortable.Position `sortable:"position;group:Kind"`
	softdelete.Deletable
}

func (Line) TableName() string { return "line" }

func writeLines(t *testing.T, db *gorm.DB) {
	t.Helper()
	lines := []*Line{{ID: 1, Kind: "a", Title: "A"}, {ID: 2, Kind: "b", Title: "A"}, {ID: 3, Kind: "a", Title: "A"}, {ID: 4, Kind: "a", Title: "B"}}
	dbtest.OK(t, db.Create(lines))
	dbtest.OK(t, db.Save(lines))
	require.NoError(t, sortable.Reorder(db, &Line{}, []uint{4, 3, 1}))
	dbtest.OK(t, db.Model(&Line{}).Where("id IN (1, 2)").Update("title", "B"))
	dbtest.OK(t, db.Delete(lines[2:3]))
	var slugs []string
	dbtest.OK(t, db.Session(&gorm.Session{NewDB: true}).Table("line").Where("deleted_at IS NULL AND position < 2").Order("kind, position").Pluck("slug", &slugs))
	require.Equal(t, []string{"b", "b-1", "b"}, slugs)
}

func TestATableMayBeNamedLikeAType(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		writeLines(t, db.With(allFive()...).Setup([]any{&Line{}}, migrations...).DB)
	})
}

func TestMySQLNeedsNoIndexCalledPrimary(t *testing.T) {
	t.Parallel()
	for name, prepare := range map[string][]string{
		"view":       {"RENAME TABLE line TO stored_lines", "CREATE VIEW line AS SELECT * FROM stored_lines"},
		"unique key": {"ALTER TABLE line ADD UNIQUE (id), DROP PRIMARY KEY"},
		"hints":      nil,
	} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				if db.Server != dbtest.MySQL {
					t.Skip("this is about MySQL")
				}
				require.NoError(t, db.AutoMigrate(&Line{}))
				for _, statement := range prepare {
					dbtest.OK(t, db.Exec(statement))
				}
				db.With(softdelete.New(), sluggable.New(), sortable.New()).Setup(nil)
				require.NoError(t, errors.Join(sluggable.Migrate(db.DB, &Line{}), sortable.Migrate(db.DB, &Line{})))
				if prepare != nil {
					writeLines(t, db.DB)
					return
				}
				writeLines(t, db.Clauses(hints.UseIndex("idx_line_deleted_at")).Session(&gorm.Session{}))
			})
		})
	}
}

func TestAJoinIsReadIntoAStructOfSeveralModelsUnderALocale(t *testing.T) {
	type Shelf struct {
		ID   uint
		Name string `gorm:"size:40" translatable:"true"`
		Room string
	}
	type Book struct {
		ID, ShelfID uint
		Title       string `gorm:"size:40" translatable:"true"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Shelf{}, &Book{}}, migrations...)
		book := Book{ShelfID: 1, Title: "Size"}
		dbtest.OK(t, db.Create(&Shelf{Name: "Top", Room: "Hall"}))
		dbtest.OK(t, db.Create(&book))
		require.NoError(t, translatable.Set(db.DB, &book, "de", translatable.Values{"Title": "Größe"}))
		for _, columns := range []string{"*", "books.*, shelves.name, shelves.room"} {
			var rows []struct {
				Book
				Shelf
			}
			dbtest.OK(t, inGerman(db.DB).Table("books").Select(columns).Joins("JOIN shelves ON shelves.id = books.shelf_id").Where("name = ?", "Top").Find(&rows))
			require.Len(t, rows, 1)
			assert.Equal(t, []string{"Größe", "Top", "Hall"}, []string{rows[0].Title, rows[0].Name, rows[0].Room})
		}
	})
}

func TestADryRunTakesAnExpressionAsAGroup(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		dry := db.With(allFive()...).Session(&gorm.Session{DryRun: true})
		for _, result := range []*gorm.DB{
			dry.Model(&Post{ID: 1}).Update("list_id", gorm.Expr("list_id + 1")),
			dry.Model(&Post{}).Create(map[string]any{"title": "A", "list_id": gorm.Expr("1 + 1")}),
		} {
			require.NoError(t, result.Error)
			assert.Contains(t, result.Statement.SQL.String(), " + 1")
		}
	})
}

func TestNoUnionHasThousandsOfBranches(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		posts := make([]Post, 3000)
		for i := range posts {
			posts[i] = Post{ListID: uint(i), Title: "Post " + strconv.Itoa(i)}
		}
		for _, statement := range db.Statements(func() { dbtest.OK(t, db.Create(posts)) }) {
			// branches counts those of each query that is open at this point.
			branches := []int{0}
			for _, token := range regexp.MustCompile(`[()]|UNION`).FindAllString(statement, -1) {
				switch last := len(branches) - 1; token {
				case "(":
					branches = append(branches, 0)
				case ")":
					branches = branches[:last]
				default:
					branches[last]++
					require.LessOrEqual(t, branches[last], 300)
				}
			}
		}
		assert.Equal(t, 3000, count(t, db, "posts WHERE position = 0 AND slug = REPLACE(LOWER(title), ' ', '-')"))
	})
}

func TestGroupByTheKeyUnderALocaleMeetsOnlyFullGroupBy(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.MySQL {
			db = db.WithSetting("sql_mode", "'ONLY_FULL_GROUP_BY,STRICT_ALL_TABLES'")
		}
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		dbtest.OK(t, inGerman(db.DB).Create(&Post{Title: "Größe"}))
		var posts []Post
		dbtest.OK(t, inGerman(db.DB).Group("posts.id").Find(&posts))
		require.Len(t, posts, 1)
		assert.Equal(t, "Größe", posts[0].Title)
	})
}

func TestAGeneratedColumnIsASlugsSourceAndNoStampsTrigger(t *testing.T) {
	type Person struct {
		ID       uint
		Name     string `gorm:"size:40"`
		Views    int
		Nickname string `gorm:"->;type:varchar(40) GENERATED ALWAYS AS (substr(name, 1, 3)) STORED"`
		Slug     string `gorm:"size:40;uniqueIndex" sluggable:"from:Nickname;history"`
	}
	type Watcher struct {
		ID       uint
		Nickname string            `gorm:"->"`
		Slug     string            `sluggable:"from:ID;scope:Nickname"`
		Position sortable.Position `sortable:"position;group:Nickname"`
		Renamed  *time.Time        `timestampable:"on:change;field:Nickname"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Person{}}, migrations...)
		people := []*Person{{Name: "Anna"}, {Name: "Annette"}, {Name: "Bert", Slug: "mine"}}
		dbtest.OK(t, db.Create(people))
		slugs := func() []string { return []string{people[0].Slug, people[1].Slug, people[2].Slug} }
		assert.Equal(t, []string{"ann", "ann-1", "mine"}, slugs())
		dbtest.OK(t, db.Model(people).Update("views", 1))
		dbtest.OK(t, db.Model(people[0]).Update("name", "Carl"))
		assert.Equal(t, []string{"car", "ann-1", "mine"}, slugs())
		assert.Equal(t, 1, count(t, db, "people_slug_history"))

		for _, migrate := range []dbtest.Migration{timestampable.Migrate, sortable.Migrate, sluggable.Migrate} {
			err := migrate(db.Table("people"), &Watcher{})
			require.ErrorIs(t, err, timestampable.ErrSchema)
			require.ErrorContains(t, err, "people.nickname is a generated column")
		}
		require.ErrorIs(t, db.Table("people").Create(&Watcher{}).Error, sluggable.ErrUnsupported)
	})
}
