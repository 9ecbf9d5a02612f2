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
