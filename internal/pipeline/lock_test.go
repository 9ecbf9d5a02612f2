package pipeline_test

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// Entry has no unique index, so only the lock keeps its numbers apart.
type Entry struct {
	ID     uint
	List   string `gorm:"size:20;index"`
	Number int    `countable:"per:List"`
}

func addEntry(db *gorm.DB, list string) error { return db.Create(&Entry{List: list}).Error }

func setupEntries(db *dbtest.DB) {
	db.With(countable{}).Setup([]any{&Entry{}}, migrateCountable, migrateCountable)
}

func assertNumbered(t *testing.T, db *dbtest.DB, want int) {
	t.Helper()
	var distinct int
	dbtest.OK(t, db.Raw("SELECT COUNT(*) FROM (SELECT DISTINCT list, number FROM entries) numbers").Scan(&distinct))
	assert.Equal(t, want, distinct)
}

func TestANamedLockAdmitsOneWriterAtATime(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupEntries(db)
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 25 && err == nil; i++ {
				list := strconv.Itoa((writer + i) % 3)
				if writer%2 == 0 {
					err = addEntry(db.DB, list)
					continue
				}
				err = db.Transact(db.DB, func(tx *gorm.DB) error {
					if db.Server != dbtest.SQLite {
						// On MySQL this fixes a snapshot that is older than the lock.
						assert.NoError(t, tx.Find(&[]Entry{}).Error)
					}
					if err := addEntry(tx, list); err != nil {
						return err
					}
					return addEntry(tx, list)
				})
			}
			return err
		})
		assertNumbered(t, db, 4*25+4*50)
	})
}

func TestOtherNamesDoNotQueue(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		setupEntries(db)
		holder := db.Begin()
		require.NoError(t, addEntry(holder, "held"))
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error { return addEntry(tx, "other") }))

		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		require.Error(t, addEntry(db.WithContext(ctx), "held"))
		dbtest.OK(t, holder.Commit())
		require.NoError(t, addEntry(db.DB, "held"))
		assertNumbered(t, db, 3)
	})
}

func TestALongTransactionHoldsABoundedNumberOfLocks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("only PostgreSQL runs out of lock memory")
		}
		db.With(countable{}).Setup([]any{&Entry{}})
		held := func(names func(i int) string) (count int) {
			require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
				for i := range 1500 {
					require.NoError(t, addEntry(tx, names(i)))
				}
				return tx.Raw("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()").Scan(&count).Error
			}))
			return count
		}
		assert.Less(t, held(strconv.Itoa), 1000)
		assert.Equal(t, 3, held(func(int) string { return "one" }), "one name and two shared locks, however often")
		require.NoError(t, migrateCountable(db.DB, &Entry{}))
		assert.Zero(t, held(strconv.Itoa), "rows take no lock memory")
	})
}

func TestAWriterThatWaitedForMigrateTakesALockRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("only PostgreSQL has two kinds of lock")
		}
		db.With(countable{}).Setup([]any{&Entry{}})
		waiting := func(n int) func() bool {
			return func() bool {
				var count int
				dbtest.OK(t, db.Raw("SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'advisory' AND classid = 'entries'::regclass").Scan(&count))
				return count == n
			}
		}
		open, done := db.Begin(), make(chan error)
		defer open.Rollback()
		require.NoError(t, addEntry(open, "list"))
		go func() { done <- migrateCountable(db.Reopen(&gorm.Config{}).With(countable{}).DB, &Entry{}) }()
		require.Eventually(t, waiting(1), time.Minute, 10*time.Millisecond, "Migrate waits for the open transaction")
		go func() { done <- addEntry(db.DB, "other") }()
		require.Eventually(t, waiting(2), time.Minute, 10*time.Millisecond, "the writer waits for Migrate")
		dbtest.OK(t, open.Commit())
		require.NoError(t, errors.Join(<-done, <-done))

		var rows int64
		dbtest.OK(t, db.Table("entries_behavior_locks").Count(&rows))
		assert.EqualValues(t, 1, rows)
	})
}

func TestAMissingLockTableNamesTheCallToMake(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(countable{}).Setup([]any{&Entry{}})
		err := addEntry(db.DB, "list")
		if db.Server != dbtest.MySQL {
			require.NoError(t, err)
			return
		}
		require.ErrorContains(t, err, "call countable.Migrate(db, &Entry{}) first")
	})
}
