package pipeline

import (
	"errors"
	"fmt"
	"reflect"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Call is one call of a public helper, such as sortable.MoveTo.
type Call struct {
	*Engine
	// DB has the caller's conditions and switches. Chaining on it is safe.
	DB *gorm.DB
}

// For starts a helper's call. It gives ErrNotRegistered if db lacks the
// behavior, and db's own error if it has one.
func For(db *gorm.DB, name Name) (Call, error) {
	if db == nil || db.Config == nil {
		return Call{}, fmt.Errorf("%s: %w", name, gorm.ErrInvalidDB)
	}
	e, ok := db.Plugins[engineName].(*Engine)
	if !ok || e.behaviors[name] == nil {
		return Call{}, fmt.Errorf("%s: call db.Use(%s.New(...)) first: %w", name, name, meta.ErrNotRegistered)
	}
	// The db of a hook still points at the statement that runs the hook, until
	// a chain method such as Clauses gives it one of its own.
	return Call{e, db.Clauses().Session(&gorm.Session{})}, db.Error
}

// TableOf returns the table of a model value, honouring db.Table.
func (c Call) TableOf(model any) (Table, error) {
	if !reflect.ValueOf(model).IsValid() {
		return Table{}, gorm.ErrModelValueRequired
	}
	stmt := &gorm.Statement{DB: c.DB}
	if err := stmt.Parse(model); err != nil {
		return Table{}, err
	}
	table, err := c.Table(stmt.Schema)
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
	Table  Table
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
func (c Call) Admit(tx *Tx, row Row) error {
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

// Transact runs a helper's work on a table as one Tx, on the primary database.
// In a dry run it does nothing and returns gorm.ErrDryRunModeUnsupported.
func (c Call) Transact(table Table, work func(*Tx) error) (err error) {
	if c.DB.DryRun {
		return gorm.ErrDryRunModeUnsupported
	}
	own := c.DB.Session(&gorm.Session{Initialized: true})
	own.Statement.ConnPool = c.primary(table).Statement.ConnPool
	tx := c.open(own)
	err = errPanic
	defer func() {
		if endErr := tx.end(err); err == nil {
			err = endErr
		}
	}()
	if err := errors.Join(tx.atomic(), tx.reserve(table)); err != nil {
		return err
	}
	return work(tx)
}

// primary returns a fresh session on the database that the table is written
// to, which dbresolver would otherwise choose statement by statement.
func (c Call) primary(table Table) *gorm.DB {
	own := c.DB.Session(&gorm.Session{Initialized: true})
	if resolve := own.Callback().Update().Get("gorm:db_resolver"); resolve != nil {
		own.Statement.Table, own.Statement.Schema = meta.BareName(table.Name), table.Schema
		resolve(own)
	}
	return own.Session(&gorm.Session{NewDB: true, Initialized: true}).Session(&gorm.Session{NewDB: true})
}

// Migrate checks the models' tags and then calls each, with a fresh session,
// for those that have the behavior.
func Migrate(db *gorm.DB, name Name, models []any, each func(*gorm.DB, Table) error) error {
	call, err := For(db, name)
	if err != nil {
		return err
	}
	var tables []Table
	for _, model := range models {
		table, err := call.TableOf(model)
		if err != nil {
			return err
		}
		if table.Rules(name) != nil {
			tables = append(tables, table)
		}
	}
	for _, table := range tables {
		if err := each(call.primary(table), table); err != nil {
			return fmt.Errorf("%s: migrating %s: %w", name, table.Schema.Name, err)
		}
	}
	return nil
}
