package sluggable_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"path"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// race has 8 writers each do rounds of work. Every other one does it in a
// transaction of its own that has already read, and so has a snapshot.
func race(t *testing.T, db *dbtest.DB, table string, rounds int, work func(tx *gorm.DB, writer, round int) error) {
	t.Helper()
	dbtest.Writers(t, 8, func(writer int) (err error) {
		for round := 0; round < rounds && err == nil; round++ {
			if writer%2 == 0 {
				err = work(db.DB, writer, round)
				continue
			}
			err = db.Transact(db.DB, func(tx *gorm.DB) error {
				// SQLite cannot go on to write after a read, whatever the plugin does.
				if db.Server != dbtest.SQLite {
					if err := tx.Table(table).Where("id = 1").Count(new(int64)).Error; err != nil {
						return err
					}
				}
				return work(tx, writer, round)
			})
		}
		return err
	})
}

func TestWritersOfOneTitleGetDistinctSlugs(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		race(t, db, "articles", 100, func(tx *gorm.DB, _, _ int) error { return tx.Create(&Article{Title: "same"}).Error })
		distinctSlugs(t, db, "articles", 800)
	})
}

func TestWritersOfTitlesThatMeetGetDistinctSlugs(t *testing.T) {
	// No unique index is there to help.
	type Racer struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:22" sluggable:"from:Title;unicode;prefix:p-;suffix:.x"`
	}
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Racer{})
		race(t, db, "racers", 36, func(tx *gorm.DB, writer, round int) error {
			fresh := string(rune('a'+round/6)) + string(rune('a'+round%6))
			title := [][]string{
				{"room", "room", "room 1", "room 2", "room 1 1", "room", "room 3", "room 2"},
				{"very long title one", "very long title two", "very long tit 1", "very long tit 2", "very long title", "very long title x", "very long tit", "very long tit 3"},
				{"café", "cafe", "CAFÈ", "cafe 1", "café 1", "cafê", "cafe 2", "cafë"},
			}[round%3][writer]
			return tx.Create(&Racer{Title: fresh + " " + title}).Error
		})
		distinctSlugs(t, db, "racers", 8*36)
	})
}

func TestWritersRenameAndCreateInBatches(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for range 12 {
			create(t, db, Article{Title: "red"})
		}
		colours := []string{"red", "green", "blue", "red 1"}
		colour := func() string { return colours[rand.IntN(len(colours))] }
		// Under snapshot isolation writers roll back, and the rollback of a new lock can
		// deadlock its waiters. So the locks are made first. Their first use is tested in
		// TestWritersBehindANewSlugThatIsRolledBack.
		if db.SnapshotIsolation {
			for _, title := range colours {
				row := Article{Title: title}
				dbtest.OK(t, db.Create(&row))
				dbtest.OK(t, db.Unscoped().Delete(&row))
			}
		}
		race(t, db, "articles", 21, func(tx *gorm.DB, _, round int) error {
			switch id := uint(1 + rand.IntN(11)); round % 3 {
			case 0:
				return tx.Model(&Article{ID: id}).Update("title", colour()).Error
			case 1:
				return tx.Model(&Article{}).Where("id IN ?", []uint{id, id + 1}).Update("title", colour()).Error
			}
			return tx.Create([]*Article{{Title: colour()}, {Title: colour()}}).Error
		})
		distinctSlugs(t, db, "articles", 12+8*7*2)
		var shared int64
		dbtest.OK(t, db.Table("articles_slug_history h").Joins("JOIN articles a ON a.slug = h.slug").Count(&shared))
		assert.Zero(t, shared, "no old slug is in use")
	})
}

// InnoDB can deadlock the waiters for a new lock when its first holder rolls back. A write
// in the library's own transaction starts again. The caller's transaction gets the error.
func TestWritersBehindANewSlugThatIsRolledBack(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		var stored atomic.Int64
		for round := range 20 {
			add := func(tx *gorm.DB) error { return tx.Create(&Article{Title: fmt.Sprintf("new%d", round)}).Error }
			held := make(chan struct{})
			addAndRollBack := func() error {
				tx := db.Begin()
				err := add(tx)
				close(held)
				time.Sleep(20 * time.Millisecond) // Lets the others queue.
				return errors.Join(err, tx.Rollback().Error)
			}
			dbtest.Writers(t, 5, func(writer int) (err error) {
				if writer == 0 {
					return addAndRollBack()
				}
				if <-held; writer%2 == 0 {
					err = add(db.DB)
				} else if err = db.Transact(db.DB, add); db.Server == dbtest.MySQL && dbtest.IsDeadlock(err) {
					return nil
				}
				stored.Add(1)
				return err
			})
		}
		distinctSlugs(t, db, "articles", int(stored.Load()))
	})
}

// assertPaths checks that each slug of a table is directly under its parent's.
func assertPaths(t *testing.T, db *dbtest.DB, table, parentColumn, parents string) {
	t.Helper()
	var rows []struct{ Slug, Parent string }
	dbtest.OK(t, db.Table(table+" c").Select("c.slug, COALESCE(p.slug, '.') AS parent").Joins("LEFT JOIN "+parents+" p ON p.id = c."+parentColumn).Scan(&rows))
	for _, row := range rows {
		assert.Equal(t, row.Parent, path.Dir(row.Slug))
	}
}

func TestRenamesRaceWithNewChildren(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		parents := append(branch(t, db, "a", "b", "c"), branch(t, db, "d", "e")...)
		race(t, db, "categories", 15, func(tx *gorm.DB, writer, round int) error {
			switch parent := parents[rand.IntN(len(parents))]; (writer + round) % 3 {
			case 0:
				return tx.Model(&Category{ID: parent.ID}).Update("name", fmt.Sprintf("n%d%d", writer, round)).Error
			case 1:
				return tx.Create(&Category{Name: "child", ParentID: under(parent)}).Error
			default:
				return tx.Create(&Product{Name: "product", CategoryID: under(parent)}).Error
			}
		})
		assertPaths(t, db, "categories", "parent_id", "categories")
		assertPaths(t, db, "products", "category_id", "categories")
		distinctSlugs(t, db, "products", 40)
	})
}

func TestOppositeMovesMakeNoCycle(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		for round := range 10 {
			pair := []*Category{branch(t, db, "a"+strconv.Itoa(round))[0], branch(t, db, "b"+strconv.Itoa(round))[0]}
			errs := make([]error, 2)
			dbtest.Writers(t, 2, func(writer int) error {
				errs[writer] = db.Model(&Category{ID: pair[writer].ID}).Update("parent_id", pair[1-writer].ID).Error
				return nil
			})
			if errs[0] != nil {
				errs[0], errs[1] = errs[1], errs[0]
			}
			require.NoError(t, errs[0])
			require.ErrorIs(t, errs[1], sluggable.ErrCycle)
		}
		assertPaths(t, db, "categories", "parent_id", "categories")
	})
}

func TestUnrelatedSlugsDoNotQueue(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		setup(db, &Entry{}, &Category{}, &Product{})
		one, two := branch(t, db, "one")[0], branch(t, db, "two")[0]
		open := db.Begin()
		defer open.Rollback()
		dbtest.OK(t, open.Create(&Entry{Title: "held"}))
		dbtest.OK(t, open.Create(&Product{Name: "held", CategoryID: under(one)}))

		// The deadline only ends a test that has failed.
		ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
		defer cancel()
		dbtest.OK(t, db.WithContext(ctx).Create([]*Entry{{Title: "other"}, {Title: "held2"}, {Title: "held", Kind: "elsewhere"}}))
		dbtest.OK(t, db.WithContext(ctx).Create(&Product{Name: "held", CategoryID: under(two)}))
	})
}

func TestWithoutMigrateRepeatableReadNeedsAUniqueIndex(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("only PostgreSQL has a snapshot that no read gets past")
		}
		setup(db, &Article{}, &Note{}, &Category{})
		db = db.WithoutLockTables().With(sluggable.New())
		parent := branch(t, db, "a")[0]
		repeatable := func(write func(*gorm.DB) *gorm.DB) error {
			return db.Transaction(func(tx *gorm.DB) error { return write(tx).Error }, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
		}
		require.ErrorIs(t, repeatable(func(tx *gorm.DB) *gorm.DB { return tx.Create(&Note{Title: "a"}) }), sluggable.ErrUnsupported)
		require.ErrorIs(t, repeatable(func(tx *gorm.DB) *gorm.DB { return tx.Model(parent).Update("name", "b") }), sluggable.ErrUnsupported)
		require.NoError(t, repeatable(func(tx *gorm.DB) *gorm.DB { return tx.Create(&Article{Title: "a"}) }))
		require.NoError(t, repeatable(func(tx *gorm.DB) *gorm.DB { return tx.Create(&Category{Name: "x", ParentID: under(parent)}) }))
		assert.Empty(t, slugs(t, db, "notes"))
		assert.Equal(t, []string{"a", "a/x"}, slugs(t, db, "categories"))
	})
}
