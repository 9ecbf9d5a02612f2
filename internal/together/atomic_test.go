package together_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// setting is one way for an application to run its writes.
type setting struct {
	name                     string
	skipDefault, prepareStmt bool
	// callers puts the write in a transaction that ignores its error and commits.
	callers bool
}

var settings = []setting{
	{name: "default"},
	{name: "SkipDefaultTransaction", skipDefault: true},
	{name: "PrepareStmt", prepareStmt: true},
	{name: "caller's transaction", callers: true},
}

// rig runs writes with faults, on a pool of one connection: a statement that
// leaves its transaction, or a connection that is not given back, stops it.
type rig struct {
	setting
	plain    *dbtest.DB
	observer observer
	db       *gorm.DB
	pool     *sql.DB
}

func newRig(t *testing.T, db *dbtest.DB, s setting) rig {
	t.Helper()
	setupMagazine(t, db)
	dbtest.OK(t, db.Exec("CREATE TABLE tallies AS SELECT 0 AS n"))
	pool, dialector, err := tapped(db.Server, db.DSN, atStatement)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, pool.Close()) })
	pool.SetMaxOpenConns(1)
	faulty, err := gorm.Open(dialector, &gorm.Config{
		SkipDefaultTransaction: s.skipDefault, PrepareStmt: s.prepareStmt,
		Logger: logger.Discard, NowFunc: func() time.Time { return dbtest.T2 },
	})
	require.NoError(t, err)
	require.NoError(t, register(faulty))
	// A first read in a locale asks the catalog, which would shift the steps of one attempt.
	dbtest.OK(t, inGerman(faulty).Joins("Section").Find(&[]Article{}))
	return rig{s, db, observe(t, db, magazineTables...), faulty, pool}
}

// try returns the write's error, once its connection is back in the pool.
func (r rig) try(t *testing.T, a *attempt, work func(*gorm.DB) error) (err error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel() // Only now, as it would roll back what was left open.
	if r.callers {
		err = r.tryAndCommit(ctx, t, a, work)
	} else {
		err = a.run(r.db.WithContext(ctx), work)
	}
	// database/sql rolls back a cancelled transaction in a goroutine.
	for r.pool.Stats().InUse > 0 && ctx.Err() == nil {
		time.Sleep(100 * time.Microsecond)
	}
	require.NoError(t, ctx.Err(), "the connection is held after %s at %s", a.name, a.struck)
	return err
}

func (r rig) tryAndCommit(ctx context.Context, t *testing.T, a *attempt, work func(*gorm.DB) error) (err error) {
	t.Helper()
	before := count(t, r.plain, "tallies")
	ended := r.db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
		dbtest.OK(t, tx.Exec("INSERT INTO tallies VALUES (1)"))
		err = a.run(tx, work)
		return nil
	})
	// PostgreSQL drops a transaction in which a statement fails outside a savepoint.
	if ended == nil || r.plain.Server != dbtest.Postgres || !errors.Is(err, errRefused) {
		require.NoError(t, ended, "after %s at %s", a.name, a.struck)
		require.Equal(t, before+1, count(t, r.plain, "tallies"), "the caller's own work is lost after %s at %s", a.name, a.struck)
	}
	return err
}

// strikeEachStep runs the write with the fault at its first step, at its
// second and so on, until it gets through. It returns the steps that failed.
func (r rig) strikeEachStep(t *testing.T, w write, f fault) (struck []string) {
	t.Helper()
	m := w.prepare(t, r.plain)
	before := r.observer.contents(t)
	for {
		a := &attempt{fault: f, ahead: len(struck)}
		err := r.try(t, a, func(db *gorm.DB) error { return w.run(db, m) })
		where := fmt.Sprintf("%s at step %d, %.200s", f.name, len(struck), a.struck)
		if err == nil {
			// A context that is cancelled after the last write stops nothing.
			require.True(t, a.struck == "" || f.name == "a cancelled context", "no error after %s", where)
			require.NotEqual(t, before, r.observer.contents(t), "the write does nothing")
			requireWholeLists(t, r.plain, "articles", "section_id")
			return struck
		}
		require.NotEmpty(t, a.struck, "an error without a fault: %v", err)
		require.True(t, slices.ContainsFunc([]error{errRefused, errHook, context.Canceled, sql.ErrTxDone}, func(cause error) bool {
			return errors.Is(err, cause)
		}), "the cause is lost after %s: %v", where, err)
		require.Equal(t, before, r.observer.contents(t), "after %s", where)
		struck = append(struck, a.struck)
	}
}

func TestAFaultAtAnyStepChangesNothingAndHoldsNothing(t *testing.T) {
	t.Parallel()
	for _, s := range settings {
		t.Run(s.name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				r := newRig(t, db, s)
				total, ran, inHooks := 0, 0, map[string]bool{}
				for _, w := range writes {
					t.Run(w.name, func(t *testing.T) {
						ran++
						for _, f := range faults {
							struck := r.strikeEachStep(t, w, f)
							total += len(struck)
							if !f.inHook {
								require.NotEmpty(t, struck)
								continue
							}
							if len(struck) == 0 {
								break
							}
							for _, hook := range struck {
								inHooks[hook] = true
							}
						}
					})
				}
				t.Logf("%d faults", total)
				if ran == len(writes) {
					require.Len(t, inHooks, reflect.TypeFor[hooks]().NumMethod(), "a hook has met no fault")
				}
			})
		})
	}
}
