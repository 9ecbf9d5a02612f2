package pipeline

import (
	"errors"
	"fmt"
	"reflect"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// Call is one call of a public helper, such as sortable.MoveTo.
type Call struct {
	*transaction.Database
	// DB has the caller's conditions and switches. Chaining on it is safe.
	DB *gorm.DB
}

// For starts a helper's call. It gives ErrNotRegistered if db lacks the
// behavior, and db's own error if it has one.
func For(db *gorm.DB, name string) (Call, error) {
	if db == nil || db.Config == nil {
		return Call{}, fmt.Errorf("%s: %w", name, gorm.ErrInvalidDB)
	}
	p, ok := db.Plugins[pluginName].(plugin)
	if !ok || p.Models.Behavior(name) == nil {
		return Call{}, fmt.Errorf("%s: call db.Use(%s.New(...)) first: %w", name, name, meta.ErrNotRegistered)
	}
	// The db of a hook still points at the statement that runs the hook, until
	// a chain method such as Clauses gives it one of its own.
	return Call{p.Database, db.Clauses().Session(&gorm.Session{})}, db.Error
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
// conditions. It reads only if there are some.
func (c Call) Admit(tx *transaction.Tx, row Row) error {
	model := reflect.New(row.Table.Schema.ModelType).Interface()
	if len(change.Conditions(c.Scoped(model).Statement)) == 0 {
		return nil
	}
	// The key goes in a last scope, so that an Or in the caller's cannot get round it.
	rows, err := tx.Session().Model(model).Scopes(func(db *gorm.DB) *gorm.DB {
		for _, name := range []string{"ORDER BY", "LIMIT", "FOR"} {
			delete(db.Statement.Clauses, name)
		}
		change.SetConditions(db.Statement, change.Narrow(change.Conditions(db.Statement), row.Table.In(row.Table.Key(), row.Key)))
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
func (c Call) Transact(table registry.Table, work func(*transaction.Tx) error) error {
	if c.DB.DryRun {
		return gorm.ErrDryRunModeUnsupported
	}
	own := c.DB.Session(&gorm.Session{Initialized: true})
	own.Statement.ConnPool = c.primary(table).Statement.ConnPool
	return within(transaction.Open(c.Database, own), func(unit *transaction.Unit) error {
		return lock.Retry(func() error {
			if err := errors.Join(unit.Atomic(), unit.Reserve(table.Table)); err != nil {
				return err
			}
			return work(&unit.Tx)
		}, unit.Restart)
	})
}

// RequireTransaction gives gorm.ErrInvalidTransaction outside one.
func (c Call) RequireTransaction(function string) error {
	if _, begun := c.DB.Statement.ConnPool.(gorm.TxCommitter); !begun {
		return fmt.Errorf("%s outside a transaction (call it within db.Transaction): %w", function, gorm.ErrInvalidTransaction)
	}
	return nil
}

// primary returns a fresh session on the database that the table is written
// to, which dbresolver would otherwise choose statement by statement.
func (c Call) primary(table registry.Table) *gorm.DB {
	own := c.DB.Session(&gorm.Session{Initialized: true})
	if resolve := own.Callback().Update().Get("gorm:db_resolver"); resolve != nil {
		own.Statement.Table, own.Statement.Schema = meta.BareName(table.Name), table.Schema
		resolve(own)
	}
	return own.Session(&gorm.Session{NewDB: true, Initialized: true}).Session(&gorm.Session{NewDB: true})
}

// Migrate checks the models' tags and then calls each, with a fresh session,
// for those that have Rules of the type R. It adds the lock table that R needs.
func Migrate[R comparable](db *gorm.DB, name string, models []any, each func(*gorm.DB, registry.Table) error) error {
	call, err := For(db, name)
	if err != nil {
		return err
	}
	var none R
	var tables []registry.Table
	for _, model := range models {
		table, err := call.TableOf(model)
		if err != nil {
			return err
		}
		if registry.RulesOf[R](table) != none {
			tables = append(tables, table)
		}
	}
	for _, table := range tables {
		var err error
		if _, locks := any(none).(registry.LockTaker); locks && call.Locker != nil && !db.DryRun {
			err = call.Locker.CreateLockTable(call.primary(table), table.Name)
		}
		if err == nil {
			err = each(call.primary(table), table)
		}
		if err != nil {
			return fmt.Errorf("%s: migrating %s: %w", name, table.Schema.Name, err)
		}
	}
	return nil
}
