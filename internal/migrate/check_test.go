package migrate_test

import (
	stdlog "log"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestCheckNamesEveryProblemWithItsFix(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		err := checkAll(withAllFive(db).DB, models...)
		require.ErrorIs(t, err, softdelete.ErrSchema)
		require.ErrorContains(t, err, "the table books is missing (call db.AutoMigrate(&Book{}) first")

		db.Setup(models, migrateAll)
		require.NoError(t, db.Migrator().DropIndex(&Shelf{}, "Slug"))
		run(t, db, "DROP TABLE books_slug_history", "ALTER TABLE books DROP COLUMN updated_at")
		statements := db.Statements(func() { err = sluggable.Check(db.DB, models...) })
		require.ErrorIs(t, err, sluggable.ErrSchema)
		require.Regexp(t, `Shelf: shelves has no unique index on \(slug\) \(call sluggable.Migrate, or run: CREATE UNIQUE INDEX .idx_shelves_slug. ON .shelves. \(.slug.\)\)`, err.Error())
		require.Regexp(t, "Book: the table books_slug_history is missing.*CREATE TABLE", err.Error())
		require.ErrorContains(t, timestampable.Check(db.DB, models...), "books has no column updated_at")
		for _, statement := range statements {
			require.Regexp(t, "^(SELECT|EXPLAIN) ", statement)
		}
		require.NoError(t, sluggable.Migrate(db.DB, models...))
		require.NoError(t, sluggable.Check(db.DB, models...))
	})
}

func TestAColumnOfTheWrongTypeIsReported(t *testing.T) {
	type Row struct {
		ID       uint
		Gone     bool              `softdelete:"flag"`
		Position sortable.Position `sortable:"position"`
		Slug     string            `sluggable:"from:ID"`
		Made     time.Time         `timestampable:"on:create"`
	}
	on(t, postgres, func(t *testing.T, db *dbtest.DB) {
		run(t, withAllFive(db), "CREATE TABLE rows (id bigserial PRIMARY KEY, gone smallint, position numeric, slug integer, made bigint)")
		for i, problem := range []string{"rows.gone is of the type smallint", "rows.slug is of the type integer", "rows.position is of the type numeric", "rows.made is of the type bigint"} {
			err := behaviors[i].check(db.DB, &Row{})
			require.ErrorIs(t, err, sortable.ErrSchema)
			require.ErrorContains(t, err, problem)
			if err := behaviors[i].migrate(db.DB, &Row{}); i != 2 {
				require.ErrorIs(t, err, sortable.ErrSchema)
				require.ErrorContains(t, err, problem)
			} else {
				require.NoError(t, err, "whole numbers can be written there")
			}
		}
		run(t, db, "ALTER TABLE rows ALTER position TYPE numeric(10, 2)")
		require.ErrorContains(t, sortable.Migrate(db.DB, &Row{}), "change it to bigint")
	})
}

func TestAMissingRightIsReported(t *testing.T) {
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		writer := withAllFive(withAllFive(db).Setup(models, migrateAll).AsWriter())
		role := roleOf(t, writer)
		locks := map[string]string{dbtest.Postgres: "books_behavior_locks", dbtest.MySQL: "behavior_locks"}[db.Server]
		run(t, db, "REVOKE UPDATE ON "+locks+" FROM "+role, "REVOKE INSERT, DELETE ON book_translations FROM "+role)
		require.ErrorContains(t, sortable.Check(writer.DB, models...), "GRANT UPDATE ON "+locks)
		require.ErrorContains(t, translatable.Check(writer.DB, models...), "GRANT INSERT, DELETE ON book_translations")
		if db.Server == dbtest.Postgres {
			run(t, db, "REVOKE USAGE ON books_slug_history_id_seq FROM "+role)
			require.ErrorContains(t, sluggable.Check(writer.DB, models...), "books_slug_history_id_seq")
		}
	})
}

func TestARoleThatDeletesMustBeAbleToUpdate(t *testing.T) {
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		writer := withAllFive(withAllFive(db).Setup(models, migrateAll).AsWriter())
		book, role := fill(t, db), roleOf(t, writer)

		run(t, db, "REVOKE UPDATE ON books FROM "+role)
		require.Error(t, writer.Delete(book).Error)
		require.ErrorContains(t, softdelete.Check(writer.DB, models...), "GRANT UPDATE ON books TO")
		require.ErrorContains(t, sortable.Check(writer.DB, models...), "GRANT UPDATE ON books TO")

		run(t, db, "REVOKE DELETE ON books FROM "+role)
		require.NoError(t, checkAll(writer.DB, models...))
	})
}

func roleOf(t *testing.T, db *dbtest.DB) (role string) {
	dbtest.OK(t, db.Raw("SELECT CURRENT_USER").Scan(&role))
	role, _, _ = strings.Cut(role, "@")
	return role
}

func TestAColumnThatMustTakeNullIsReported(t *testing.T) {
	type Post struct {
		ID          uint
		Status      string
		PublishedAt *time.Time `timestampable:"on:change;field:Status;value:published"`
		DeletedAt   *time.Time `softdelete:"at"`
		DeletedBy   *int64     `softdelete:"by"`
	}
	type Counted struct {
		ID        uint
		DeletedAt int64 `softdelete:"at"`
		DeletedBy int64 `softdelete:"by"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		run(t, withAllFive(db),
			"CREATE TABLE posts (id bigint PRIMARY KEY, status text, published_at timestamp NOT NULL, deleted_at timestamp NOT NULL, deleted_by bigint NOT NULL)",
			"CREATE TABLE counteds (id bigint PRIMARY KEY, deleted_at bigint NOT NULL, deleted_by bigint NOT NULL)")
		require.Error(t, db.Create(&Post{ID: 1}).Error)
		err := checkAll(db.DB, &Post{})
		require.ErrorIs(t, err, softdelete.ErrSchema)
		for _, column := range []string{"published_at", "deleted_at", "deleted_by"} {
			require.ErrorContains(t, err, "posts."+column+" is NOT NULL")
		}

		require.NoError(t, checkAll(db.DB, &Counted{}))
		dbtest.OK(t, db.Create(&Counted{ID: 1}))
	})
}

func TestAPartialIndexOnOtherColumnsDoesNotCount(t *testing.T) {
	type Page struct {
		ID           uint
		Kind, Status string
		Slug         string `gorm:"size:50;uniqueIndex:,where:status = 'kind'" sluggable:"from:Kind"`
	}
	on(t, []string{dbtest.SQLite, dbtest.Postgres}, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Page{}}, migrateAll)
		requireReady(t, db, &Page{})

		run(t, db, "DROP INDEX idx_pages_slug", "CREATE UNIQUE INDEX by_hand ON pages (slug) WHERE kind = 'status'")
		require.ErrorContains(t, sluggable.Check(db.DB, &Page{}), "WHERE status = 'kind'")
		require.NoError(t, sluggable.Migrate(db.DB, &Page{}))
		requireReady(t, db, &Page{})
	})
}

func TestCheckMakesTheModelsKnown(t *testing.T) {
	type Maker struct {
		ID   uint
		Name string
		Slug string `gorm:"size:40" sluggable:"from:Name"`
	}
	type Part struct {
		ID, MakerID uint
		Maker       *Maker
		Slug        string `gorm:"size:40" sluggable:"from:ID;parent:Maker"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Maker{}, &Part{}}, migrateAll)
		dbtest.OK(t, db.Create(&Part{Maker: &Maker{Name: "Old"}}))
		fresh := withAllFive(db.Reopen(&gorm.Config{}))
		require.NoError(t, sluggable.Check(fresh.DB, &Maker{}, &Part{}))
		dbtest.OK(t, fresh.Model(&Maker{ID: 1}).Update("name", "New"))
		require.EqualValues(t, 1, count(t, db, "parts WHERE slug = 'new/1'"))
	})
}

func TestASlugFitsAColumnThatIsShorterThanItsModelSays(t *testing.T) {
	type Short struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:100" sluggable:"from:Title"`
	}
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		run(t, withAllFive(db), "CREATE TABLE shorts (id serial PRIMARY KEY, title text, slug varchar(16))")
		require.NoError(t, sluggable.Migrate(db.DB, &Short{}))
		rows := []Short{{Title: "A very long title"}, {Title: "A very long title"}}
		dbtest.OK(t, withAllFive(db.Reopen(&gorm.Config{})).Create(rows))
		require.Equal(t, []string{"a-very-long-titl", "a-very-long-ti-1"}, []string{rows[0].Slug, rows[1].Slug})
	})
}

func TestAForgottenPluginIsNoticed(t *testing.T) {
	type Plain struct{ gorm.Model }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		book := fill(t, withAllFive(db).Setup(models, migrateAll))
		bare := db.Reopen(&gorm.Config{})
		for _, b := range behaviors {
			require.ErrorIs(t, b.check(bare.DB, &Plain{}, &Book{}), sluggable.ErrNotRegistered)
			require.NoError(t, b.check(bare.DB, &Plain{}))
		}
		for _, s := range []clause.Expression{
			translatable.In("de"), translatable.NoFallback(), translatable.Translated(), translatable.Untranslated(),
			softdelete.OnlyDeleted(), softdelete.WithDeleted(), sortable.Ordered(), sortable.On("Position"),
		} {
			require.ErrorIs(t, bare.Model(book).Clauses(s).Update("title", "Lost").Error, sluggable.ErrNotRegistered)
			_, err := gorm.G[Book](bare.DB, s).Where("id > 0").Delete(t.Context())
			require.ErrorIs(t, err, sluggable.ErrNotRegistered)
		}
		require.EqualValues(t, 1, count(t, db, "books WHERE title = 'Size'"))

		var log strings.Builder
		some := bare.With(softdelete.New(), sortable.New(), timestampable.New()).Session(&gorm.Session{Logger: logger.New(stdlog.New(&log, "", 0), logger.Config{LogLevel: logger.Warn})})
		dbtest.OK(t, some.Find(&[]Book{}))
		dbtest.OK(t, some.Model(&Book{ID: book.ID}).Update("title", "Inert"))
		require.Equal(t, 1, strings.Count(log.String(), "[warn]"), log.String())
		require.Contains(t, log.String(), "Book do nothing for lack of a plugin (call db.Use(sluggable.New(...)) and db.Use(translatable.New(...)))")
		require.EqualValues(t, 1, count(t, db, "books WHERE slug = 'new/size'"))
	})
}

func TestATableOfTheLibrarysInAnotherShapeIsReported(t *testing.T) {
	for problem, edit := range map[string]struct {
		servers  []string
		from, to string
	}{
		"book_translations has no primary key":       {dbtest.Servers(), `, PRIMARY KEY \(.book_id.,.locale.\)`, ""},
		"behavior_locks has no primary key":          {servers, `(id bigint) PRIMARY KEY|, PRIMARY KEY \(space, slot\)`, "$1"},
		"slug_history exists, but has no column id":  {dbtest.Servers(), `.id. [a-zA-Z_ ]+ PRIMARY KEY, (.owner)`, "$1"},
		"lacks ON UPDATE CASCADE ON DELETE CASCADE":  {servers, ` ON DELETE CASCADE`, ""},
		"books has no unique index of its live rows": {dbtest.Servers(), `(.gone.) IS NOT TRUE|(.gone.) = (false|FALSE|0)`, "$1$2 = true"},
	} {
		t.Run(problem, func(t *testing.T) {
			on(t, edit.servers, func(t *testing.T, db *dbtest.DB) {
				for _, statement := range slices.Concat(pending(t, withAllFive(db).Setup(models), models...)...) {
					run(t, db, regexp.MustCompile(edit.from).ReplaceAllString(statement, edit.to))
				}
				require.ErrorContains(t, checkAll(db.DB, models...), problem)
			})
		})
	}
}

func TestModelsThatShareAnIndexNameEachGetTheIndex(t *testing.T) {
	type Base struct {
		ID   uint
		Slug string `gorm:"size:50;uniqueIndex:idx_slug" sluggable:"from:ID"`
	}
	type First struct{ Base }
	type Second struct{ Base }
	type Third struct{ Base }
	on(t, postgres, func(t *testing.T, db *dbtest.DB) {
		three := []any{&First{}, &Second{}, &Third{}}
		run(t, db, slices.Concat(pending(t, withAllFive(db).Setup(three), three...)...)...)
		requireReady(t, db, three...)
	})
}

func TestAStampNeedsAColumnThatHoldsAllOfIt(t *testing.T) {
	type Visit struct {
		ID    uint
		Began time.Time `timestampable:"on:create"`
		Seen  int64     `timestampable:"on:update;unit:milli"`
	}
	on(t, servers, func(t *testing.T, db *dbtest.DB) {
		run(t, withAllFive(db), "CREATE TABLE visits (id serial PRIMARY KEY, began time, seen integer)")
		err := timestampable.Check(db.DB, &Visit{})
		require.ErrorContains(t, err, "visits.began is of the type time")
		require.ErrorContains(t, err, "too narrow for this unit of time")
	})
}

func TestAFlagInAColumnOfTextStillMigrates(t *testing.T) {
	type Note struct {
		ID   uint
		Gone bool `gorm:"type:char(1)" softdelete:"flag"`
	}
	on(t, []string{dbtest.SQLite, dbtest.MySQL}, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Note{}}, migrateAll)
		require.Regexp(t, `change it to (numeric|boolean)\)`, softdelete.Check(db.DB, &Note{}).Error())
	})
}

func TestEachTableOfAModelHasItsOwnColumnTypes(t *testing.T) {
	type Event struct {
		ID       uint
		Day      time.Time `gorm:"type:date"`
		Position int       `sortable:"position;group:Day"`
	}
	on(t, postgres, func(t *testing.T, db *dbtest.DB) {
		withAllFive(db).Setup([]any{&Event{}}, migrateAll)
		run(t, db, "CREATE TABLE timed_events (id bigserial PRIMARY KEY, day timestamptz, position bigint)")
		for hour := range 3 {
			day := time.Date(2030, 1, 2, hour, 0, 0, 0, time.UTC)
			dbtest.OK(t, db.Create(&Event{Day: day}))
			dbtest.OK(t, db.Table("timed_events").Create(&Event{Day: day}))
		}
		require.EqualValues(t, 1, count(t, db, "events WHERE position = 2"))
		require.EqualValues(t, 3, count(t, db, "timed_events WHERE position = 0"))
	})
}
