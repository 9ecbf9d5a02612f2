package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Tx is one all-or-nothing piece of work: a write of the caller's, or a helper.
// It is a transaction of its own or, within another, a savepoint. Neither is
// begun until something needs it.
type Tx struct {
	*Engine
	// DB is the caller's statement, with its context and switches.
	DB *gorm.DB
	// Cause is the statement whose associations, hooks or behaviors set this
	// one off, or nil.
	Cause *gorm.Statement

	// instant is the outermost Tx's own, which the nested ones share.
	instant *instant
	own     instant
	context txContext

	outer  *Tx
	shared *transaction
	// pool is the statement's own, which it gets back at the end.
	pool      gorm.ConnPool
	began     bool
	savepoint string
	// enclosure is a savepoint from before the associations, which rewind must not undo.
	enclosure string
	sight     dialect.Sight
	locked    bool
	undo      change.Undo
	ended     atomic.Bool
}

type instant struct {
	clock func() time.Time
	once  sync.Once
	time  time.Time
}

// Now returns one instant for the write and all that it sets off.
func (tx *Tx) Now() time.Time {
	now := tx.instant
	now.once.Do(func() { now.time = now.clock() })
	return now.time
}

// transaction is the database transaction that nested Txs share.
type transaction struct {
	pool gorm.ConnPool
	// foreign is set where the caller began it.
	foreign  bool
	reserved bool
	// locking is set once named locks have been asked for.
	locking bool
}

// The Tx rides on the context to reach nested writes, and among the clauses,
// which nested writes do not inherit, to reach the statement's later callbacks.
type txKey struct{}

type txContext struct {
	context.Context
	tx *Tx
}

func (c *txContext) Value(key any) any {
	if key == (txKey{}) {
		return c.tx
	}
	return c.Context.Value(key)
}

const txClause = "behaviors:tx"

type txHolder struct{ tx *Tx }

func (txHolder) Build(clause.Builder) {}

func txOf(db *gorm.DB) *Tx {
	if holder, ok := db.Statement.Clauses[txClause].Expression.(txHolder); ok && holder.tx.DB.Statement == db.Statement {
		return holder.tx
	}
	return nil
}

func (e *Engine) open(db *gorm.DB) *Tx {
	stmt := db.Statement
	tx := &Tx{Engine: e, DB: db, pool: stmt.ConnPool}
	if outer, ok := stmt.Context.Value(txKey{}).(*Tx); ok && outer.Engine == e && !outer.ended.Load() {
		tx.instant, tx.Cause = outer.instant, outer.DB.Statement
		if _, within := stmt.ConnPool.(gorm.TxCommitter); within && outer.shared != nil && samePool(outer.shared.pool, stmt.ConnPool) {
			tx.outer, tx.shared = outer, outer.shared
		}
	} else {
		tx.instant, tx.own.clock = &tx.own, db.NowFunc
	}
	if _, within := stmt.ConnPool.(gorm.TxCommitter); within && tx.shared == nil {
		tx.shared = &transaction{pool: stmt.ConnPool, foreign: true}
	}
	tx.context = txContext{stmt.Context, tx}
	stmt.Context = &tx.context
	stmt.Clauses[txClause] = clause.Clause{Expression: txHolder{tx}}
	return tx
}

func samePool(a, b gorm.ConnPool) bool {
	a, b = dialect.Unprepared(a), dialect.Unprepared(b)
	return reflect.TypeOf(a).Comparable() && a == b
}

// beginWrite stands in for GORM's default transaction.
func (tx *Tx) beginWrite() error {
	if tx.DB.SkipDefaultTransaction || tx.DB.DryRun {
		return nil
	}
	if err := tx.begin(); err != nil {
		return err
	}
	// A hook that reads before anything is written would make SQLite fail.
	s := tx.DB.Statement.Schema
	if name, ok := meta.TableName(tx.DB.Statement); ok && !tx.DB.Statement.SkipHooks && (s.BeforeSave || s.BeforeCreate || s.BeforeUpdate || s.BeforeDelete) {
		return tx.reserve(tx.table(tx.model(s), name))
	}
	return nil
}

func (tx *Tx) begin() error {
	if tx.shared != nil || tx.DB.DryRun {
		return nil
	}
	begun := tx.DB.Begin(tx.Dialect.TxOptions())
	if errors.Is(begun.Error, gorm.ErrInvalidTransaction) {
		return fmt.Errorf("behaviors: the connection pool cannot begin a transaction: %w", meta.ErrUnsupported)
	}
	if begun.Error != nil {
		return begun.Error
	}
	tx.DB.Statement.ConnPool = begun.Statement.ConnPool
	tx.shared, tx.began = &transaction{pool: begun.Statement.ConnPool}, true
	return nil
}

// reserve begins the transaction and, where one writer excludes all others,
// makes it that writer.
func (tx *Tx) reserve(table Table) error {
	if err := tx.begin(); err != nil || tx.DB.DryRun || tx.shared.reserved || !tx.Dialect.SingleWriter() {
		return err
	}
	tx.shared.reserved = true
	column := table.Schema.DBNames[0]
	if key := table.Key(); len(key) > 0 {
		column = key[0].DBName
	}
	return dialect.Reserve(dialect.Conn{DB: tx.DB}, table.Name, column)
}

// atomic makes sure that all from here on can be undone.
func (tx *Tx) atomic() error {
	if err := tx.begin(); err != nil || tx.began || tx.enclosure != "" {
		return err
	}
	// A failure of the library's own nested write always fails the outer one.
	if _, nested := nestedWrite.Get(tx.DB); nested && tx.outer != nil {
		return tx.outer.atomic()
	}
	return tx.mark()
}

// enclose is atomic for work that comes before the write's own.
func (tx *Tx) enclose() error {
	err := tx.atomic()
	tx.enclosure, tx.savepoint = tx.savepoint, ""
	return err
}

// mark sets the savepoint that rewind and a failure go back to.
func (tx *Tx) mark() error {
	if tx.savepoint != "" || tx.DB.DryRun {
		return nil
	}
	name := "behaviors_" + strconv.FormatUint(rand.Uint64(), 36)
	err := tx.control("SAVEPOINT " + name)
	if err == nil {
		tx.savepoint = name
	}
	return err
}

func (tx *Tx) rewind() error {
	tx.locked, tx.sight = false, dialect.Fresh
	return tx.control("ROLLBACK TO SAVEPOINT " + tx.savepoint)
}

func (tx *Tx) release() error { return tx.control("RELEASE SAVEPOINT " + tx.savepoint) }

// control runs a savepoint statement. MySQL cannot prepare those, and they
// must run even when the context is cancelled.
func (tx *Tx) control(statement string) error {
	db := tx.DB.Session(&gorm.Session{NewDB: true, Context: context.WithoutCancel(tx.DB.Statement.Context)})
	db.Statement.ConnPool = dialect.Unprepared(db.Statement.ConnPool)
	_, err := dialect.Conn{DB: db}.Exec(clause.Expr{SQL: statement})
	return err
}

// end commits or, given a failure, undoes the work. It returns only new errors.
func (tx *Tx) end(failure error) (err error) {
	stmt := tx.DB.Statement
	tx.savepoint = cmp.Or(tx.enclosure, tx.savepoint)
	switch {
	case tx.began && failure == nil:
		err = stmt.ConnPool.(gorm.TxCommitter).Commit()
	case tx.began:
		_ = stmt.ConnPool.(gorm.TxCommitter).Rollback() // The failure says more.
	case tx.savepoint != "":
		if failure == nil {
			err = tx.release()
		}
		// A failed rewind means that the database has dropped the transaction.
		if (failure != nil || err != nil) && tx.rewind() == nil {
			_ = tx.release() // The first error says more.
		}
	}
	switch undone := tx.began || tx.savepoint != ""; {
	case undone && (failure != nil || err != nil):
		tx.undo.Run()
	case tx.outer != nil:
		tx.outer.undo = append(tx.outer.undo, tx.undo...)
	}
	tx.ended.Store(true)
	stmt.ConnPool = tx.pool
	// A context that another plugin has put there, as for a tracing span, is
	// needed by that plugin's callback after the commit.
	if own, ok := stmt.Context.(*txContext); ok && own.tx == tx {
		stmt.Context = own.Context
	}
	delete(stmt.Clauses, txClause)
	return err
}

// Store puts a value in a caller's struct, until the work is rolled back.
func (tx *Tx) Store(row reflect.Value, field *schema.Field, value change.Value) error {
	return tx.undo.Store(tx.DB.Statement.Context, field, row, value)
}

// Enclosing returns the caller's structs of a model in the writes that this one
// is nested in, such as the parent that is saving its children.
func (tx *Tx) Enclosing(model *schema.Schema) []reflect.Value {
	var structs []reflect.Value
	for outer := tx.outer; outer != nil; outer = outer.outer {
		structs = append(structs, change.Structs(model, outer.DB.Statement.ReflectValue)...)
	}
	return structs
}
