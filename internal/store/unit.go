package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Unit is one all-or-nothing piece of work: a write of the caller's, or a helper.
// It is a transaction of its own or, within another, a savepoint. Neither is
// begun until something needs it.
type Unit struct {
	Tx
	// Undo puts the caller's structs back after a rollback.
	Undo change.Undo

	// isAlone is Work.IsAlone. It is nil unless the Unit is a write that can be run again.
	isAlone func() bool
	// restarts is the count of the outermost Unit, which the nested ones share.
	restarts    *restarts
	ownRestarts restarts

	context unitContext
	outer   *Unit
	shared  *shared
	// pool is the statement's own, which it gets back at the end.
	pool            gorm.ConnPool
	began, internal bool
	savepoint       string
	// restarted is the Unit whose transaction backToStart ends, where markStart has set no savepoint.
	restarted *Unit
	// enclosure is a savepoint from before the associations, which starting again must not undo.
	enclosure string
	// named counts the savepoints that it has had names for.
	named int
	ended atomic.Bool
}

// shared is the database transaction that nested Units share.
type shared struct {
	pool               gorm.ConnPool
	byCaller, reserved bool
}

// The Unit rides on the context to reach nested writes, and among the clauses,
// which nested writes do not inherit, to reach the statement's later callbacks.
type unitKey struct{}

type unitContext struct {
	context.Context
	unit *Unit
}

func (c *unitContext) Value(key any) any {
	if key == (unitKey{}) {
		return c.unit
	}
	return c.Context.Value(key)
}

const unitClause = "behaviors:unit"

func (*unitContext) Build(clause.Builder) {}

// Of returns the statement's Unit, or nil.
func Of(db *gorm.DB) *Unit {
	if c, ok := db.Statement.Clauses[unitClause].Expression.(*unitContext); ok && c.unit.DB.Statement == db.Statement {
		return c.unit
	}
	return nil
}

// Open gives the statement a Unit, which must be ended.
func Open(database *Database, db *gorm.DB) *Unit {
	stmt := db.Statement
	u := &Unit{Tx: Tx{Database: database, Columns: database.Columns, DB: db}, pool: stmt.ConnPool}
	u.unit, u.instant, u.own.clock = u, &u.own, db.NowFunc
	_, within := stmt.ConnPool.(gorm.TxCommitter)
	u.ownRestarts.most = restartsForRaces
	whole, _ := stmt.Context.Value(restartsKey{}).(*restarts)
	u.restarts = cmp.Or(whole, &u.ownRestarts)
	if outer, ok := stmt.Context.Value(unitKey{}).(*Unit); ok && outer.Database == database && !outer.ended.Load() {
		u.instant, u.Cause = outer.instant, outer.DB.Statement
		if within && outer.shared != nil && samePool(outer.shared.pool, stmt.ConnPool) {
			u.outer, u.shared, u.locks.outer, u.restarts = outer, outer.shared, &outer.locks, outer.restarts
			u.internal, _ = internalWrite.Get(db)
		}
	}
	if within && u.shared == nil {
		u.shared = &shared{pool: stmt.ConnPool, byCaller: true}
	}
	u.context = unitContext{stmt.Context, u}
	stmt.Context, stmt.Clauses[unitClause] = &u.context, clause.Clause{Expression: &u.context}
	return u
}

func samePool(a, b gorm.ConnPool) bool {
	a, b = dialect.Unprepared(a), dialect.Unprepared(b)
	return reflect.TypeOf(a).Comparable() && a == b
}

// Begun reports whether the Unit is within a transaction.
func (u *Unit) Begun() bool { return u.shared != nil }

// BegunByCaller reports whether the transaction is the caller's.
func (u *Unit) BegunByCaller() bool { return u.Begun() && u.shared.byCaller }

// Begin begins a transaction, unless the Unit is within one.
func (u *Unit) Begin() error {
	if u.Begun() || u.DB.DryRun {
		return nil
	}
	begun := u.DB.Begin(u.dialect.Locks().TxOptions())
	if errors.Is(begun.Error, gorm.ErrInvalidTransaction) {
		return fmt.Errorf("behaviors: the connection pool cannot begin a transaction: %w", meta.ErrUnsupported)
	}
	if begun.Error != nil {
		return begun.Error
	}
	u.DB.Statement.ConnPool = begun.Statement.ConnPool
	u.shared, u.began = &shared{pool: begun.Statement.ConnPool}, true
	return nil
}

// Reserve is Begin that, where one writer excludes all others, makes it that writer.
func (u *Unit) Reserve(table change.Table) error {
	if err := u.Begin(); err != nil || u.DB.DryRun || u.shared.reserved || !u.dialect.Locks().SingleWriter() {
		return err
	}
	u.shared.reserved = true
	column := table.Schema.DBNames[0]
	if key := table.Key(); len(key) > 0 {
		column = key[0].DBName
	}
	return dialect.Reserve(conn{DB: u.DB}, table.Name, column)
}

// Atomic makes sure that all from here on can be undone.
func (u *Unit) Atomic() error {
	if err := u.Begin(); err != nil || u.began || u.enclosure != "" {
		return err
	}
	if u.internal { // Its failure always fails the outer one.
		return u.outer.Atomic()
	}
	return u.setSavepoint()
}

// Enclose is Atomic for work that comes before the write's own.
func (u *Unit) Enclose() error {
	err := u.Atomic()
	u.enclosure, u.savepoint = u.savepoint, ""
	return err
}

// End commits or, given a failure, undoes the work. It returns only new errors.
func (u *Unit) End(failure error) (err error) {
	stmt := u.DB.Statement
	u.savepoint = cmp.Or(u.enclosure, u.savepoint)
	switch {
	case u.began && failure == nil:
		err = stmt.ConnPool.(gorm.TxCommitter).Commit()
	case u.began:
		_ = stmt.ConnPool.(gorm.TxCommitter).Rollback() // The failure says more.
	case u.savepoint != "":
		if failure == nil {
			err = u.release()
		}
		// A failed rollback means that the database has dropped the transaction.
		if (failure != nil || err != nil) && u.rollBackToSavepoint() == nil {
			_ = u.release() // The first error says more.
		}
	}
	switch undone := u.began || u.savepoint != ""; {
	case undone && (failure != nil || err != nil):
		u.Undo.Run()
	case u.outer != nil:
		u.outer.Undo = append(u.outer.Undo, u.Undo...)
		if u.internal { // A hook's write may yet be undone by a savepoint of its own.
			u.locks.handOver()
		}
	}
	u.dropSavepoints()
	u.ended.Store(true)
	stmt.ConnPool = u.pool
	// A context that another plugin has put there, as for a tracing span, is
	// needed by that plugin's callback after the commit.
	if stmt.Context == &u.context {
		stmt.Context = u.context.Context
	}
	delete(stmt.Clauses, unitClause)
	return err
}

// abandon is for a statement that must be undone. Where no savepoint can do that, it rolls
// back the caller's whole transaction, as a deadlock would.
func (u *Unit) abandon(cause error) error {
	for at := u; at != nil; at = at.outer {
		if at.began || at.savepoint != "" || at.enclosure != "" {
			return cause
		}
		if !at.internal {
			break
		}
	}
	_ = u.shared.pool.(gorm.TxCommitter).Rollback() // The cause says more.
	return fmt.Errorf("behaviors: the transaction is rolled back: %w", cause)
}
