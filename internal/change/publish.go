package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/schema"
)

// Publish gives the caller's structs what was stored: all that behaviors have
// set and, where rows were read, the stored values of the columns they own.
func (rs *Rows) Publish(undo *Undo, affected int64, equal Equality) error {
	if !rs.HasRows() {
		if affected == 0 {
			return nil
		}
		return rs.publishAssigned(undo)
	}
	if len(rs.all) > 1 && rs.all[0].target.IsValid() {
		*undo = slices.Grow(*undo, len(rs.all)*len(rs.all[0].published(nil)))
	}
	if rs.Kind != Create && rs.Builds("RETURNING") {
		// The structs now hold the returned rows, in the database's order.
		if err := rs.BindStructs(equal); err != nil {
			return err
		}
	}
	for _, row := range rs.all {
		if err := row.publish(undo); err != nil {
			return err
		}
	}
	return nil
}

func (rs *Rows) publishAssigned(undo *Undo) error {
	for _, a := range rs.set {
		if !a.ruled {
			continue
		}
		for _, target := range rs.Structs() {
			if err := undo.Store(rs.ctx(), a.field, target, a.value); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Row) publish(undo *Undo) error {
	if r.target.Kind() == reflect.Map && !r.target.IsNil() {
		// GORM hands a map its generated key, and association mode relies on it.
		for _, field := range r.returnedFields() {
			if _, ok := r.returned(field); ok && !slices.Contains(r.result.unasked, field) {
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
	for _, field := range r.returnedFields() {
		if _, ok := r.returned(field); ok {
			fields = including(fields, field)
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
