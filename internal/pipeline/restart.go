package pipeline

import (
	"errors"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

var errPanic = errors.New("panic")

// within runs work and then ends the Unit, also on a panic.
func within(unit *store.Unit, work func(*store.Unit) error) (err error) {
	err = errPanic
	defer func() {
		if endErr := unit.End(err); err == nil {
			err = endErr
		}
	}()
	return unit.Locks.Explain(work(unit))
}

// runWithRestarts is run, and run again after a deadlock where the rollback of
// its transaction loses nothing else, or after it has met an index that it did not know of.
func runWithRestarts(unit *store.Unit, kind change.Kind, c chain, gormCallback callback) error {
	db, stmt, begunEarlier := unit.DB, unit.DB.Statement, unit.Begun()
	if adjustsOnce(stmt) {
		return unit.Locks.Explain(run(unit, kind, gormCallback))
	}
	unit.IsAlone = func() bool {
		return !begunEarlier || !hasBeforeHooks(stmt) && !writesAssociations(kind, stmt) && !hasOthersCallbacks(c)
	}
	reset := func() {
		stmt.SQL.Reset()
		db.Error, stmt.Vars = nil, nil
	}
	return unit.Locks.Explain(lock.Retry(func() error {
		published := len(unit.Undo)
		err := run(unit, kind, gormCallback)
		if !unit.IndexesMayHaveChanged(err) || len(unit.Undo) > published {
			return err
		}
		reset()
		unit.Locks.Forget()
		if unit.BackToStart() != nil {
			return err
		}
		return run(unit, kind, gormCallback)
	}, func() bool {
		if !unit.IsAlone() || !unit.Restart() {
			return false
		}
		reset()
		return db.AddError(unit.Begin()) == nil
	}))
}

func hasBeforeHooks(stmt *gorm.Statement) bool {
	s := stmt.Schema
	return !stmt.SkipHooks && (s.BeforeSave || s.BeforeCreate || s.BeforeUpdate || s.BeforeDelete)
}

// adjustsOnce reports whether a field type of another plugin, such as a version
// for optimistic locking, changes the statement and would not do so again.
func adjustsOnce(stmt *gorm.Statement) bool {
	return len(stmt.Schema.CreateClauses) > 0 || slices.ContainsFunc(stmt.Schema.UpdateClauses, func(c clause.Interface) bool {
		_, native := c.(gorm.SoftDeleteUpdateClause)
		return !native
	})
}

// chain is the part of GORM's unexported callback processor that is used here.
type chain interface {
	Get(name string) callback
	Register(name string, fn callback) error
	Replace(name string, fn callback) error
}
