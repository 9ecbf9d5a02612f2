package change

import (
	"context"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"
)

// Undo remembers what the caller's structs held, to put it back if the write
// is rolled back. Otherwise a retry would take a slug or position for its own.
type Undo []savedField

type savedField struct {
	field reflect.Value
	// value is nil where the field was zero, as most are.
	value *reflect.Value
}

func (u *Undo) remember(field reflect.Value) reflect.Value {
	saved := savedField{field: field}
	if !field.IsZero() {
		value := reflect.New(field.Type()).Elem()
		value.Set(field)
		saved.value = &value
	}
	*u = append(*u, saved)
	return field
}

// Store puts a value in the field of a caller's struct.
func (u *Undo) Store(ctx context.Context, field *schema.Field, row reflect.Value, value Value) error {
	if !row.CanAddr() {
		return nil
	}
	return value.storeIn(ctx, field, row, u.remember(field.ReflectValueOf(ctx, row)))
}

// Replace is Store for a field that is no column.
func (u *Undo) Replace(field, value reflect.Value) {
	if field.CanSet() {
		u.remember(field).Set(value)
	}
}

// Run puts the remembered values back.
func (u *Undo) Run() {
	for _, saved := range slices.Backward(*u) {
		if saved.value == nil {
			saved.field.SetZero()
		} else {
			saved.field.Set(*saved.value)
		}
	}
	*u = nil
}

// Publish gives the caller's structs what was stored: all that behaviors have
// set and, where rows were read, the stored values of the columns they own.
func (w *Write) Publish(undo *Undo) error {
	if !w.HasRows() {
		return w.publishAssigned(undo)
	}
	if len(w.Rows) > 1 && w.Rows[0].target.IsValid() {
		*undo = slices.Grow(*undo, len(w.Rows)*len(w.Rows[0].published(nil)))
	}
	if w.Kind != Create && w.builds("RETURNING") {
		// The structs now hold the returned rows, in the database's order.
		if err := w.bindStructs(); err != nil {
			return err
		}
	}
	for _, row := range w.Rows {
		if err := row.publish(undo); err != nil {
			return err
		}
	}
	return nil
}

func (w *Write) publishAssigned(undo *Undo) error {
	for _, a := range w.set {
		if !a.ruled || w.Affected == 0 {
			continue
		}
		for _, target := range w.Structs() {
			if err := undo.Store(w.ctx(), a.field, target, a.value); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Row) publish(undo *Undo) error {
	w := r.write
	if r.target.Kind() == reflect.Map && !r.target.IsNil() {
		// GORM hands a map its generated key, and association mode relies on it.
		for _, field := range w.insert.returned {
			if _, ok := r.returned(field); ok && !slices.Contains(w.insert.unasked, field) {
				r.target.Interface().(map[string]any)[field.DBName] = r.New(field).typed
			}
		}
	}
	if _, ok := r.Struct(); !ok || r.skipped && !r.Exists() {
		return nil
	}
	if r.skipped {
		r.edits = nil
	}
	var few [8]*schema.Field
	for _, field := range r.published(few[:0]) {
		if err := r.publishField(undo, field); err != nil {
			return err
		}
	}
	return nil
}

func (r *Row) publishField(undo *Undo, field *schema.Field) error {
	ctx := r.write.ctx()
	if e := r.edit(field); e != nil {
		return undo.Store(ctx, field, r.target, e.value)
	}
	if value, ok := r.returned(field); ok {
		undo.remember(field.ReflectValueOf(ctx, r.target)).Set(value)
		return nil
	}
	return undo.Store(ctx, field, r.target, r.New(field))
}

// published adds the fields in which the caller's struct may be out of date.
func (r *Row) published(fields []*schema.Field) []*schema.Field {
	w := r.write
	for i := range r.edits {
		fields = append(fields, r.edits[i].field)
	}
	if r.result.IsValid() {
		for _, field := range w.insert.returned {
			if _, ok := r.returned(field); ok {
				fields = including(fields, field)
			}
		}
	}
	if !r.Exists() || w.Removes() {
		return fields
	}
	for _, a := range w.set {
		if a.ruled && !r.skipped {
			fields = including(fields, a.field)
		}
	}
	for _, field := range w.read {
		if w.Table.Owns(field) || field.PrimaryKey && w.Kind == Create {
			fields = including(fields, field)
		}
	}
	return fields
}

func including(fields []*schema.Field, field *schema.Field) []*schema.Field {
	if slices.Contains(fields, field) {
		return fields
	}
	return append(fields, field)
}
