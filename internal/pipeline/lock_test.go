package pipeline_test

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Entry has no unique index, so only the lock keeps its numbers apart.
type Entry struct {
	ID     uint
	List   string `gorm:"size:20;index"`
	Number int
	timestampable.Timestamps
}

func underLock(db *gorm.DB, names []string, work func(*pipeline.Tx, pipeline.Table) error) error {
	call, err := pipeline.For(db, pipeline.Timestampable)
	if err != nil {
		return err
	}
	table, err := call.TableOf(&Entry{})
	if err != nil {
		return err
	}
	return call.Transact(table, func(tx *pipeline.Tx) error {
		if err := tx.Lock(pipeline.Timestampable, table, names...); err != nil {
			return err
		}
		return work(tx, table)
	})
}

// addEntry locks the list by name, or else the whole table.
func addEntry(db *gorm.DB, list string, whole ...bool) error {
	names := []string{list}
	if slices.Contains(whole, true) {
		names = nil
	}
	return underLock(db, names, func(tx *pipeline.Tx, table pipeline.Table) error {
		rows, err := tx.Select(pipeline.Query{
			Table: table, Fields: []*schema.Field{table.Key()[0]}, Reading: pipeline.UnderLock,
			Where: []clause.Expression{clause.Eq{Column: "list", Value: list}},
		})
		if err != nil {
			return err
		}
		return tx.Through(table).Create(&Entry{List: list, Number: len(rows)}).Error
	})
}

func setupEntries(t *testing.T, db *dbtest.DB) {
	t.Helper()
	db.With(timestampable.New()).Setup([]any{&Entry{}})
	for range 2 {
		require.NoError(t, pipeline.Migrate(db.DB, pipeline.Timestampable, []any{&Entry{}}, func(db *gorm.DB, table pipeline.Table) error {
			return table.Dialect.PrepareLocks(db, table.Name)
		}))
	}
}

func assertNumbered(t *testing.T, db *dbtest.DB, want int) {
	t.Helper()
	var distinct int
	dbtest.OK(t, db.Raw("SELECT COUNT(*) FROM (SELECT DISTINCT list, number FROM entries) numbers").Scan(&distinct))
	assert.Equal(t, want, distinct)
}

func TestANamedLockAdmitsOneWriterAtATime(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupEntries(t, db)
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 25 && err == nil; i++ {
				list := strconv.Itoa((writer + i) % 3)
				if writer%2 == 0 {
					err = addEntry(db.DB, list, i%4 == 0)
					continue
				}
				err = db.Transaction(func(tx *gorm.DB) error {
					if db.Server != dbtest.SQLite {
						// On MySQL this fixes a snapshot that is older than the lock.
						assert.NoError(t, tx.Find(&[]Entry{}).Error)
					}
					if err := addEntry(tx, list, i%5 == 0); err != nil {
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
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		setupEntries(t, db)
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
		setupEntries(t, db)
		held := func(names func(i int) string) (count int) {
			require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
				for i := range 1500 {
					require.NoError(t, underLock(tx, []string{names(i)}, func(*pipeline.Tx, pipeline.Table) error { return nil }))
				}
				return tx.Raw("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()").Scan(&count).Error
			}))
			return count
		}
		assert.Less(t, held(strconv.Itoa), 1000)
		assert.Equal(t, 2, held(func(int) string { return "one" }), "one name and the gate, however often")
	})
}

func TestRepeatableReadOnPostgresIsFrozen(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupEntries(t, db)
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			return underLock(tx, nil, func(tx *pipeline.Tx, _ pipeline.Table) error {
				assert.Equal(t, db.Server == dbtest.Postgres, tx.Frozen())
				return nil
			})
		}, &sql.TxOptions{Isolation: sql.LevelRepeatableRead}))
	})
}

func TestAMissingLockTableNamesTheCallToMake(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New()).Setup([]any{&Entry{}})
		err := addEntry(db.DB, "list")
		if db.Server != dbtest.MySQL {
			require.NoError(t, err)
			return
		}
		require.ErrorContains(t, err, "call timestampable.Migrate(db, &Entry{}) first")
	})
}
