package sortable

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Lock holds the lists of the rows until the transaction tx ends, together with
// the parents that their writes touch or take a path from. Other writers of
// those lists wait until then.
//
// Call it first in a transaction that edits a row and then moves or deletes it,
// or that writes several lists. Two such transactions could else deadlock.
//
// Each row is a model, a pointer to one or a slice of them. One with a key stands
// for the lists that it is stored in, deleted or not, and gives
// gorm.ErrRecordNotFound if it is not stored. One without stands for the lists
// that its group fields name. Outside a transaction Lock gives
// gorm.ErrInvalidTransaction.
func Lock(tx *gorm.DB, rows ...any) error {
	call, err := pipeline.For(tx, behaviorName)
	if err != nil {
		return err
	}
	if err := call.RequireTransaction("sortable: Lock"); err != nil {
		return err
	}
	call.DB = call.DB.Unscoped().Session(&gorm.Session{})
	tables, err := rowsByTable(call, rows)
	if err != nil {
		return err
	}
	for _, t := range tables {
		err := call.Transact(t.table, func(tx *store.Tx) error {
			if t.tx = tx; len(t.keys) > 0 {
				if err := tx.Acquire(t); err != nil {
					return err
				}
			}
			if err := t.lockRest(); err != nil {
				return err
			}
			return t.admit(call)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// rowsToLock are the rows of one table in a call of Lock.
type rowsToLock struct {
	tx       *store.Tx
	table    registry.Table
	keys     []change.Tuple
	unstored []reflect.Value
	// copies is a slice of all the rows, as last read.
	copies reflect.Value
}

// rowsByTable returns the tables in the locking order.
func rowsByTable(call pipeline.Call, rows []any) ([]*rowsToLock, error) {
	var tables []*rowsToLock
	for _, row := range rows {
		table, err := call.TableOf(row)
		if err != nil {
			return nil, err
		}
		if _, err := chosenRanking(call.DB, table); err != nil {
			return nil, err
		}
		i := slices.IndexFunc(tables, func(t *rowsToLock) bool { return t.table.Schema == table.Schema })
		if i < 0 {
			i, tables = len(tables), append(tables, &rowsToLock{table: table})
		}
		structs := change.Structs(table.Schema, reflect.ValueOf(row))
		if value := reflect.ValueOf(row); value.Kind() == reflect.Pointer && value.IsNil() {
			return nil, fmt.Errorf("sortable: the row is a nil %T: %w", row, gorm.ErrInvalidValue)
		}
		for _, s := range structs {
			if key, keyed := table.KeyOf(call.DB.Statement.Context, s); keyed {
				tables[i].keys = append(tables[i].keys, key)
			} else {
				tables[i].unstored = append(tables[i].unstored, s)
			}
		}
	}
	slices.SortFunc(tables, func(a, b *rowsToLock) int { return lock.CompareTables(a.table.Table, b.table.Table) })
	return tables, nil
}

// lockRest takes what Acquire has not: sparse lists, and all if no row has a key.
func (t *rowsToLock) lockRest() (err error) {
	locks := lock.NewSet(t.table.Table)
	if len(t.keys) == 0 && len(t.unstored) > 0 {
		if locks, err = t.Peek(); err != nil {
			return err
		}
	}
	for _, r := range rulesOf(t.table).rankings {
		var all lists
		for _, row := range change.Structs(t.table.Schema, t.copies) {
			all.of(r, change.Tuple{}.Refill(r.group, func(field *schema.Field) change.Value {
				return t.tx.Columns.Stored(field, change.FieldValue(t.tx.DB.Statement.Context, field, row))
			}))
		}
		if !r.numbering.locksListsFirst() {
			addLocks(locks, all.all)
		}
	}
	return t.tx.Lock(locks)
}

func (t *rowsToLock) admit(call pipeline.Call) error {
	for _, key := range t.keys {
		if err := call.Admit(t.tx, pipeline.Row{Table: t.table, Key: key}); err != nil {
			return err
		}
	}
	return nil
}

func (t *rowsToLock) Peek() (*lock.Set, error) { return t.locks(store.Snapshot) }
func (t *rowsToLock) Hold() (*lock.Set, error) { return t.locks(store.ForUpdate) }
func (t *rowsToLock) Several() bool            { return len(t.keys) > 1 }
func (*rowsToLock) KeepResults()               {}
func (*rowsToLock) KeepFound()                 {}

// locks are those of creating copies of the rows, which no later write of them
// goes beyond while they stay in their lists.
func (t *rowsToLock) locks(reading store.Reading) (*lock.Set, error) {
	model, key := t.table.Schema, t.table.Key()
	fields := slices.Clone(key)
	for _, name := range model.DBNames {
		if field := model.FieldsByDBName[name]; field.Readable && field.Creatable && !field.PrimaryKey && !t.table.Owns(field) || t.groupsBy(field) {
			fields = append(fields, field)
		}
	}
	stored, err := t.tx.SelectIn(store.Query{Table: t.table, Fields: fields, Reading: reading}, key, t.keys)
	if err != nil {
		return nil, err
	}
	copies := reflect.MakeSlice(reflect.SliceOf(model.ModelType), len(stored), len(stored)+len(t.unstored))
	for i, values := range stored {
		for j, field := range fields {
			if err := values[j].Store(t.tx.DB.Statement.Context, field, copies.Index(i)); err != nil {
				return nil, err
			}
		}
	}
	if err := requireAll(t.tx, t.table, key, t.keys, stored); err != nil {
		return nil, err
	}
	t.copies = reflect.Append(copies, t.unstored...)
	return pipeline.LocksOfCreate(t.tx, t.tx.Internal(t.table), t.copies)
}

func (t *rowsToLock) groupsBy(field *schema.Field) bool {
	return slices.ContainsFunc(rulesOf(t.table).rankings, func(r *ranking) bool {
		return slices.Contains(r.group, field)
	})
}
