package softdelete

import (
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// hook returns a model's method, or nil.
type hook func(model any) func(*gorm.DB) error

func hookOf[Model any](method func(Model, *gorm.DB) error) hook {
	return func(model any) func(*gorm.DB) error {
		if m, ok := model.(Model); ok {
			return func(tx *gorm.DB) error { return method(m, tx) }
		}
		return nil
	}
}

type (
	beforeSoftDelete interface{ BeforeSoftDelete(*gorm.DB) error }
	afterSoftDelete  interface{ AfterSoftDelete(*gorm.DB) error }
	beforeRestore    interface{ BeforeRestore(*gorm.DB) error }
	afterRestore     interface{ AfterRestore(*gorm.DB) error }
)

func deleteHooks() (before, after hook) {
	return hookOf(beforeSoftDelete.BeforeSoftDelete), hookOf(afterSoftDelete.AfterSoftDelete)
}

func restoreHooks() (before, after hook) {
	return hookOf(beforeRestore.BeforeRestore), hookOf(afterRestore.AfterRestore)
}

// hooking calls a pair of hooks on each row that a write really reaches.
type hooking struct {
	write
	// first and last are nil where the model lacks the method.
	first, last hook
	// loaded has a struct for each row that the caller gave none for.
	loaded map[string]reflect.Value
	failed bool
}

func (w write) planHooks(pair func() (before, after hook), wanted bool) *hooking {
	h := &hooking{write: w}
	if !wanted || w.DB.DryRun {
		return h
	}
	model := reflect.New(w.Table.Schema.ModelType).Interface()
	before, after := pair()
	if before(model) != nil {
		h.first = before
	}
	if after(model) != nil {
		h.last = after
	}
	if h.first != nil || h.last != nil {
		h.loaded = map[string]reflect.Value{}
		w.Plan.Need(h.columns()...)
	}
	return h
}

func (h *hooking) columns() []*schema.Field {
	var fields []*schema.Field
	for _, name := range h.Table.Schema.DBNames {
		if field := h.Table.Schema.FieldsByDBName[name]; field.Readable && !field.IgnoreMigration {
			fields = append(fields, field)
		}
	}
	return fields
}

func (h *hooking) before() error {
	if h.first == nil || len(h.Rows.Active()) == 0 {
		return nil
	}
	if err := h.call(h.first, (*change.Row).Old); err != nil {
		return err
	}
	return h.Rows.Reread()
}

func (h *hooking) leaveAfter() error {
	if h.last != nil && len(h.Rows.Active()) > 0 {
		h.After.Do(func() error { return h.call(h.last, (*change.Row).New) })
	}
	return nil
}

func (h *hooking) call(method hook, value func(*change.Row, *schema.Field) change.Value) error {
	tx := h.Tx.Internal(h.Table).Session(&gorm.Session{NewDB: true, Initialized: true})
	if tx.Error != nil {
		return tx.Error
	}
	tx.Statement.SkipHooks = false
	tx = tx.Session(&gorm.Session{NewDB: true})
	for _, row := range h.Rows.Active() {
		model, err := h.structOf(row, value)
		if err != nil {
			return err
		}
		if err := method(model.Addr().Interface())(tx); err != nil {
			h.failed = true
			return err
		}
	}
	return nil
}

// structOf returns the caller's struct for the row, or else one that holds its values.
func (h *hooking) structOf(row *change.Row, value func(*change.Row, *schema.Field) change.Value) (reflect.Value, error) {
	ctx := h.DB.Statement.Context
	if own, ok := row.Struct(); ok && own.CanAddr() {
		if key, keyed := h.Table.KeyOf(ctx, own); keyed {
			same, err := h.Tx.Matcher(h.Table, h.Table.Key(), []change.Tuple{row.Key(), key})
			if err != nil || same.ID(key) == same.ID(row.Key()) {
				return own, err
			}
		}
	}
	model, ok := h.loaded[row.Key().ID()]
	if !ok {
		model = reflect.New(h.Table.Schema.ModelType).Elem()
		h.loaded[row.Key().ID()] = model
	}
	for _, field := range h.columns() {
		if err := value(row, field).Store(ctx, field, model); err != nil {
			return model, err
		}
	}
	return model, nil
}
