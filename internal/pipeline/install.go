package pipeline

import (
	"errors"
	"fmt"
	"maps"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

const (
	pluginName = "behaviors:pipeline"
	beginName  = "behaviors:begin"
	schemaName = "behaviors:schema"
	finishName = "behaviors:finish"
)

// plugin is the pipeline of one gorm.DB. It is a gorm.Plugin to be found again.
type plugin struct{ *store.Database }

func (plugin) Name() string              { return pluginName }
func (plugin) Initialize(*gorm.DB) error { return nil }

// Register adds a behavior to db's pipeline, installing that if need be.
func Register(db *gorm.DB, behavior registry.Behavior) error {
	p, found := db.Plugins[pluginName].(plugin)
	// A gorm.Config that is opened twice brings its plugins to new callbacks.
	if !found || db.Callback().Create().Get(finishName) == nil {
		database, err := store.New(db)
		if p.Database = database; err == nil {
			err = p.install(db)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", behavior.Name(), err)
		}
		// The map may be the first gorm.DB's too, as when dbresolver opens a replica.
		if found {
			db.Plugins = maps.Clone(db.Plugins)
		}
		db.Plugins[pluginName] = p
	}
	p.Models.Add(behavior)
	return nil
}

// install wraps GORM's callbacks instead of standing beside them: only a
// wrapper can undo its changes to a statement, and roll back on a panic.
func (p plugin) install(db *gorm.DB) error {
	create, update, remove := db.Callback().Create(), db.Callback().Update(), db.Callback().Delete()
	query, row := read.Callbacks(p.Models)
	return errors.Join(
		p.installWrite(change.Create, create, create.Before("gorm:before_create").Register,
			"gorm:create", "gorm:before_create", "gorm:save_before_associations", "gorm:save_after_associations", "gorm:after_create"),
		p.installWrite(change.Update, update, update.Before("gorm:setup_reflect_value").Register,
			"gorm:update", "gorm:before_update", "gorm:save_before_associations", "gorm:save_after_associations", "gorm:after_update"),
		p.installWrite(change.Delete, remove, remove.Before("gorm:before_delete").Register,
			"gorm:delete", "gorm:before_delete", "gorm:delete_before_associations", "gorm:after_delete"),
		wrap(db.Callback().Query(), "gorm:query", unlessConditionsWanted(query)),
		wrap(db.Callback().Row(), "gorm:row", row),
		db.Callback().Raw().After("gorm:raw").Register(schemaName, p.NoteSchemaChange),
	)
}

func (p plugin) installWrite(kind change.Kind, c chain, registerFirst func(string, callback) error, main string, others ...string) error {
	errs := []error{wrap(c, main, unlessConditionsWanted(func(db *gorm.DB, inner callback) {
		guarded(nothing, func(db *gorm.DB) { p.write(db, kind, c, inner) })(db)
	}))}
	for _, name := range others {
		prepare := nothing
		if strings.HasSuffix(name, "_before_associations") {
			prepare = func(db *gorm.DB) { encloseAssociations(db, kind) }
		}
		if inner := c.Get(name); inner != nil {
			errs = append(errs, c.Replace(name, guarded(prepare, inner)))
		}
	}
	// The transaction callbacks are absent under SkipDefaultTransaction.
	if c.Get("gorm:begin_transaction") == nil {
		errs = append(errs, registerFirst(beginName, func(db *gorm.DB) { p.begin(db, nothing) }))
	} else {
		errs = append(errs, wrap(c, "gorm:begin_transaction", p.begin), wrap(c, "gorm:commit_or_rollback_transaction", finish))
	}
	return errors.Join(append(errs, c.Register(finishName, func(db *gorm.DB) { finish(db, nothing) }))...)
}

func wrap(c chain, name string, around func(db *gorm.DB, inner callback)) error {
	inner := c.Get(name)
	if inner == nil {
		return fmt.Errorf("GORM's callback %s has been removed: %w", name, meta.ErrUnsupported)
	}
	return c.Replace(name, func(db *gorm.DB) { around(db, inner) })
}

func nothing(*gorm.DB) {}

// begin opens a Unit for a write that can reach a tagged model, in place of
// GORM's default transaction. It leaves all other writes to GORM.
func (p plugin) begin(db *gorm.DB, inner callback) {
	stmt := db.Statement
	if db.Error != nil || stmt.Schema == nil || stmt.SQL.Len() > 0 {
		inner(db)
		return
	}
	switch m := p.Models.Use(db); {
	case m.Err != nil:
		_ = db.AddError(m.Err)
	case !m.ReachesTagged():
		inner(db)
	default:
		unit := store.Open(p.Database, db)
		if db.SkipDefaultTransaction || db.AddError(unit.Begin()) != nil || !hasBeforeHooks(stmt) {
			return
		}
		// A hook that reads before anything is written would make SQLite fail.
		if name, ok := meta.TableName(stmt); ok {
			_ = db.AddError(unit.Reserve(p.Models.TableNamed(stmt.Schema, name).Table))
		}
	}
}

// write takes the place of GORM's create, update or delete callback.
func (p plugin) write(db *gorm.DB, kind change.Kind, c chain, inner callback) {
	if unit := store.Of(db); unit == nil || db.Error != nil || !p.Models.Model(db.Statement.Schema).Tagged() {
		inner(db)
	} else if db.Statement.SQL.Len() > 0 {
		p.writeBuilt(db, inner)
	} else if err := runWithRestarts(unit, kind, c, func() error { return run(unit, kind, inner) }); err != nil {
		if db.RowsAffected = 0; db.Error == nil {
			_ = db.AddError(err)
		} else if errors.Is(err, db.Error) { // The write's own statement has reported it.
			db.Error = err
		}
	} else {
		showAsDryRun(db)
	}
}

// writeBuilt is write for a statement whose SQL a callback has built, which no behavior can adjust.
func (p plugin) writeBuilt(db *gorm.DB, inner callback) {
	model := db.Statement.Schema
	if _, isCommand := commanded.Get(db); !isCommand && !p.Models.HasTags(model) {
		inner(db)
		return
	}
	_ = db.AddError(fmt.Errorf("%s: a callback has built the write's SQL (have it add clauses, or use Exec): %w",
		model.Name, meta.ErrUnsupported))
}

// finish ends the statement's Unit, if it has one.
func finish(db *gorm.DB, inner callback) {
	if unit := store.Of(db); unit != nil {
		_ = db.AddError(endUnit(db, unit, db.Error))
	} else {
		inner(db)
	}
}
