package pipeline

import (
	"errors"
	"fmt"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// Call is one call of a public helper, such as sortable.MoveTo.
type Call struct {
	*store.Database
	// DB has the caller's conditions and switches. Chaining on it is safe.
	DB *gorm.DB
}

// For starts a helper's call. It gives ErrNotRegistered if db lacks the
// behavior, and db's own error if it has one.
func For(db *gorm.DB, name string) (Call, error) {
	if db == nil || db.Config == nil {
		return Call{}, fmt.Errorf("%s: %w", name, gorm.ErrInvalidDB)
	}
	p, err := pluginWith(db, name)
	if err != nil {
		return Call{}, err
	}
	// The db of a hook still points at the statement that runs the hook, until
	// a chain method such as Clauses gives it one of its own.
	return Call{p.Database, db.Clauses().Session(&gorm.Session{Logger: namingCaller(db.Logger)})}, db.Error
}

func pluginWith(db *gorm.DB, name string) (plugin, error) {
	p, ok := db.Plugins[pluginName].(plugin)
	if !ok || p.Models.Behavior(name) == nil {
		return p, fmt.Errorf("%s: call db.Use(%s.New(...)) first: %w", name, name, meta.ErrNotRegistered)
	}
	return p, nil
}

// Needing returns a switch that asks for something only its behavior can do. It
// fails a statement on a gorm.DB that lacks the behavior.
func Needing(name string, s switches.Modifier) clause.Expression {
	return switches.Modifier(func(stmt *gorm.Statement) {
		if _, err := pluginWith(stmt.DB, name); err == nil {
			s(stmt)
		} else if stmt.Error == nil {
			_ = stmt.AddError(err)
		}
	})
}

// TableOf returns the table of a model value, honouring db.Table.
func (c Call) TableOf(model any) (registry.Table, error) {
	if !reflect.ValueOf(model).IsValid() {
		return registry.Table{}, gorm.ErrModelValueRequired
	}
	stmt := &gorm.Statement{DB: c.DB}
	if err := stmt.Parse(model); err != nil {
		return registry.Table{}, err
	}
	table, err := c.Models.Table(stmt.Schema)
	scoped := c.Scoped(model).Statement
	if name, ok := meta.TableName(scoped); ok && scoped.TableExpr != nil {
		table.Name = name
	}
	return table, err
}

// Scoped shows what the caller's scopes make of a statement on the model: its
// table, conditions and switches. It is only to be looked at.
func (c Call) Scoped(model any) (scoped *gorm.DB) {
	db := c.DB.Model(model).Scopes(func(db *gorm.DB) *gorm.DB {
		scoped = db
		return db
	})
	db.Statement.Dest = model
	db.Migrator() // GORM has no other call that runs scopes and no statement.
	return scoped
}

// Row is a struct that the caller has handed to a helper.
type Row struct {
	Table  registry.Table
	Struct reflect.Value
	Key    change.Tuple
}

// RowOf checks that row points to a model with its key set.
func (c Call) RowOf(row any) (Row, error) {
	value := reflect.ValueOf(row)
	if value.Kind() != reflect.Pointer || value.Elem().Kind() != reflect.Struct {
		return Row{}, fmt.Errorf("the row is a %T, not a pointer to a model: %w", row, gorm.ErrInvalidValue)
	}
	table, err := c.TableOf(row)
	if err != nil {
		return Row{}, err
	}
	if key, keyed := table.KeyOf(c.DB.Statement.Context, value); keyed {
		return Row{table, value.Elem(), key}, nil
	}
	// A row without a key is also a row that does not exist.
	return Row{}, fmt.Errorf("%s: %w: %w", table.Schema.Name, gorm.ErrPrimaryKeyRequired, gorm.ErrRecordNotFound)
}

// Admit gives gorm.ErrRecordNotFound for a row that is outside the caller's
// conditions, or the UpdateConditions. It reads only if there are some.
func (c Call) Admit(tx *store.Tx, row Row) error {
	model := reflect.New(row.Table.Schema.ModelType).Interface()
	added, err := c.updateConditions(row.Table, row.Key)
	if err != nil || len(added)+len(change.Conditions(c.Scoped(model).Statement)) == 0 {
		return err
	}
	// The key goes in a last scope, so that an Or in the caller's cannot get round it.
	rows, err := tx.Session().Model(model).Scopes(func(db *gorm.DB) *gorm.DB {
		for _, name := range []string{"ORDER BY", "LIMIT", "FOR"} {
			delete(db.Statement.Clauses, name)
		}
		change.SetConditions(db.Statement, change.Narrow(change.Conditions(db.Statement), append(added, row.Table.In(row.Table.Key(), row.Key))...))
		return db
	}).Rows()
	if err != nil {
		return err
	}
	found := rows.Next()
	if err := errors.Join(rows.Err(), rows.Close()); err != nil || found {
		return err
	}
	return gorm.ErrRecordNotFound
}

// Transact runs a helper's work on a table, all or nothing, on the primary
// database. Where the transaction is its own, it runs the work again after a
// deadlock. In a dry run it does nothing and returns gorm.ErrDryRunModeUnsupported.
func (c Call) Transact(table registry.Table, work func(*store.Tx) error) error {
	if c.DB.DryRun {
		return gorm.ErrDryRunModeUnsupported
	}
	own := c.DB.Session(&gorm.Session{Initialized: true})
	own.Statement.ConnPool = store.Unprepared(c.Primary(table))
	return within(store.Open(c.Database, own), func(unit *store.Unit) error {
		unit.Columns = c.Columns.For(table.Table)
		return unit.Run(store.Work{Do: func() error {
			if err := errors.Join(unit.Atomic(), unit.Reserve(table.Table)); err != nil {
				return err
			}
			return work(&unit.Tx)
		}})
	})
}

// Read runs a helper's work that only reads, on the primary database. It begins no
// transaction and takes no lock. In a dry run it returns gorm.ErrDryRunModeUnsupported.
func (c Call) Read(table registry.Table, work func(*store.Tx) error) error {
	if c.DB.DryRun {
		return gorm.ErrDryRunModeUnsupported
	}
	own := c.DB.Session(&gorm.Session{Initialized: true})
	own.Statement.ConnPool = c.Primary(table).Statement.ConnPool
	store.KeepToPrimary(own)
	return work(c.ReadOnly(own, table))
}

// RequireTransaction gives gorm.ErrInvalidTransaction outside one.
func (c Call) RequireTransaction(function string) error {
	if _, begun := c.DB.Statement.ConnPool.(gorm.TxCommitter); !begun {
		return fmt.Errorf("%s outside a transaction (call it within db.Transaction): %w",
			function, gorm.ErrInvalidTransaction)
	}
	return nil
}

// Primary returns a fresh session on the database that the table is written
// to, which dbresolver would otherwise choose statement by statement.
func (c Call) Primary(table registry.Table) *gorm.DB {
	own := c.DB.Session(&gorm.Session{Initialized: true})
	if resolve := own.Callback().Update().Get("gorm:db_resolver"); resolve != nil {
		own.Statement.Table, own.Statement.Schema = meta.BareName(table.Name), table.Schema
		resolve(own)
	}
	return own.Session(&gorm.Session{NewDB: true, Initialized: true}).Session(&gorm.Session{NewDB: true})
}
