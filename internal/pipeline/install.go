package pipeline

import (
	"errors"
	"fmt"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

const (
	beginName  = "behaviors:begin"
	finishName = "behaviors:finish"
)

type callback = func(*gorm.DB)

// chain is the part of GORM's unexported callback processor that is used here.
type chain interface {
	Get(name string) callback
	Register(name string, fn callback) error
	Replace(name string, fn callback) error
}

type registrar interface {
	Register(name string, fn callback) error
}

// install wraps GORM's callbacks instead of standing beside them: only a
// wrapper can undo its changes to a statement, and roll back on a panic.
func (e *Engine) install(db *gorm.DB) error {
	create, update, remove := db.Callback().Create(), db.Callback().Update(), db.Callback().Delete()
	return errors.Join(
		e.installWrite(change.Create, create, create.Before("gorm:before_create"),
			"gorm:create", "gorm:before_create", "gorm:save_before_associations", "gorm:save_after_associations", "gorm:after_create"),
		e.installWrite(change.Update, update, update.Before("gorm:setup_reflect_value"),
			"gorm:update", "gorm:before_update", "gorm:save_before_associations", "gorm:save_after_associations", "gorm:after_update"),
		e.installWrite(change.Delete, remove, remove.Before("gorm:before_delete"),
			"gorm:delete", "gorm:before_delete", "gorm:delete_before_associations", "gorm:after_delete"),
		wrap(db.Callback().Query(), "gorm:query", e.read),
		wrap(db.Callback().Row(), "gorm:row", e.readRows),
	)
}

func (e *Engine) installWrite(kind change.Kind, c chain, first registrar, main string, others ...string) error {
	errs := []error{wrap(c, main, func(db *gorm.DB, inner callback) {
		guard(db, func(db *gorm.DB) { e.write(db, kind, inner) })
	})}
	for _, name := range others {
		around := guard
		if strings.HasSuffix(name, "_before_associations") {
			around = withAssociations(kind)
		}
		if c.Get(name) != nil {
			errs = append(errs, wrap(c, name, around))
		}
	}
	// The transaction callbacks are absent under SkipDefaultTransaction.
	if c.Get("gorm:begin_transaction") == nil {
		errs = append(errs, first.Register(beginName, func(db *gorm.DB) { e.begin(db, func(*gorm.DB) {}) }))
	} else {
		errs = append(errs,
			wrap(c, "gorm:begin_transaction", e.begin),
			wrap(c, "gorm:commit_or_rollback_transaction", func(db *gorm.DB, inner callback) {
				if !finish(db) {
					inner(db)
				}
			}))
	}
	return errors.Join(append(errs, c.Register(finishName, func(db *gorm.DB) { finish(db) }))...)
}

func wrap(c chain, name string, around func(db *gorm.DB, inner callback)) error {
	inner := c.Get(name)
	if inner == nil {
		return fmt.Errorf("GORM's callback %s has been removed: %w", name, meta.ErrUnsupported)
	}
	return c.Replace(name, func(db *gorm.DB) { around(db, inner) })
}

// guard rolls back when a callback panics, which GORM does not.
func guard(db *gorm.DB, inner callback) {
	returned := false
	defer func() {
		if tx := txOf(db); !returned && tx != nil {
			_ = tx.end(errPanic) // The panic goes on, and says more.
		}
	}()
	inner(db)
	returned = true
}

var errPanic = errors.New("panic")

// begin opens a Tx for a write that can reach a tagged model, and leaves all
// others to GORM.
func (e *Engine) begin(db *gorm.DB, inner callback) {
	stmt := db.Statement
	if db.Error != nil || stmt.Schema == nil || stmt.SQL.Len() > 0 {
		inner(db)
		return
	}
	m := e.model(stmt.Schema)
	switch {
	case m.err != nil:
		_ = db.AddError(m.err)
	case !m.involved():
		inner(db)
	default:
		_ = db.AddError(e.open(db).beginWrite())
	}
}

// finish ends the statement's Tx. It is false if there is none.
func finish(db *gorm.DB) bool {
	tx := txOf(db)
	if tx != nil {
		_ = db.AddError(tx.end(db.Error))
	}
	return tx != nil
}
