package pipeline

import (
	"fmt"
	"maps"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

const engineName = "behaviors:pipeline"

// Engine is the pipeline of one gorm.DB, shared by its plugins.
type Engine struct {
	Dialect   dialect.Dialect
	Precision *change.Precision

	behaviors [behaviors]Behavior
	models    meta.Cache[Model]
	links     linkTables
	// heldParents has the names of the tables that are IsHeldAsParent.
	heldParents sync.Map
}

// Register adds a behavior to db's pipeline, installing that if need be.
func Register(db *gorm.DB, name Name, behavior Behavior) error {
	d, err := dialect.Of(db)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	e, found := db.Plugins[engineName].(*Engine)
	// A gorm.Config that is opened twice brings its plugins to new callbacks.
	if !found || db.Callback().Create().Get(finishName) == nil {
		e = &Engine{Dialect: d, Precision: change.NewPrecision(db, d)}
		if err := e.install(db); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		// The map may be the first gorm.DB's too, as when dbresolver opens a replica.
		if found {
			db.Plugins = maps.Clone(db.Plugins)
		}
		db.Plugins[engineName] = e
	}
	e.behaviors[name] = behavior
	e.models.Clear()
	return nil
}

// Name implements gorm.Plugin, which is how the Engine is found again.
func (*Engine) Name() string { return engineName }

// Initialize implements gorm.Plugin. Register has done the work.
func (*Engine) Initialize(*gorm.DB) error { return nil }

// Behavior returns what was registered under the name, or nil.
func (e *Engine) Behavior(name Name) Behavior { return e.behaviors[name] }

// Table is a stored table and the description of its model.
type Table struct {
	change.Table
	*Model
}

// Table returns a model's own table, or its ErrInvalidTag.
func (e *Engine) Table(s *schema.Schema) (Table, error) {
	m := e.model(s)
	return e.table(m, s.Table), m.err
}

func (e *Engine) table(m *Model, name string) Table {
	return Table{change.Table{Model: m.meta, Dialect: e.Dialect, Name: name}, m}
}
