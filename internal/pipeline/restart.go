package pipeline

import (
	"errors"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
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
	return work(unit)
}

// runWithRestarts has the store run the steps of a write, and start again where that loses no
// work of a hook, an association or another plugin.
func runWithRestarts(unit *store.Unit, kind change.Kind, c chain, steps func() error) error {
	db, stmt, begunEarlier := unit.DB, unit.DB.Statement, unit.Begun()
	return unit.Run(store.Work{
		Do:   steps,
		Once: adjustsOnce(stmt),
		IsAlone: func() bool {
			return !begunEarlier || !hasBeforeHooks(stmt) && !writesAssociations(kind, stmt) && !hasOthersCallbacks(c)
		},
		Reset: func() {
			stmt.SQL.Reset()
			db.Error, stmt.Vars = nil, nil
		},
	})
}

func hasBeforeHooks(stmt *gorm.Statement) bool {
	s := stmt.Schema
	return !stmt.SkipHooks && (s.BeforeSave || s.BeforeCreate || s.BeforeUpdate || s.BeforeDelete)
}

// adjustsOnce reports whether a field type of another plugin, such as a version
// for optimistic locking, changes the statement and would not do so again.
func adjustsOnce(stmt *gorm.Statement) bool {
	return change.HasForeignClause(stmt.Schema.CreateClauses) || change.HasForeignClause(stmt.Schema.UpdateClauses)
}

// chain is the part of GORM's unexported callback processor that is used here.
type chain interface {
	Get(name string) callback
	Register(name string, fn callback) error
	Replace(name string, fn callback) error
}
