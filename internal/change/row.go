package change

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"
)

// Row is one row of a write: as it is stored, as the caller wants it, and as
// the behaviors have adjusted it.
type Row struct {
	// Locale is the locale that the row is written in. It is "" for the default.
	Locale string
	// OtherLocales are those from AddLocale.
	OtherLocales []*Row

	write *Rows
	// target is the caller's struct or map for this row, if there is one.
	target reflect.Value
	// cells is the row's part of an INSERT, in the order of insert.columns.
	cells []any
	// loadedRow is nil for a row that does not exist.
	*loadedRow
	// other is nil for a main row.
	other *otherLocale
	edits []edit
	// result is what the INSERT returned for the row.
	result           returnedRow
	skipped, touched bool
}

// loadedRow is the part of a Row that only one that exists has.
type loadedRow struct {
	// stored follows Plan.read.
	stored []Value
	// computed has the results of the caller's expressions.
	computed []Result
	beside   []Result
	restated []Result
	// given has the values of Give.
	given []assignment
	// borrowed are the fields that show another locale's value.
	borrowed []*schema.Field
	// translation is nil unless the row shows another locale than the default.
	translation *translation
}

// Result is the value of one field.
type Result struct {
	Field *schema.Field
	Value Value
	// Replaces is set for the result of an expression, where the write stores it in place of the expression.
	Replaces bool
}

func find(values []Result, field *schema.Field) (Value, bool) {
	for _, v := range values {
		if v.Field == field {
			return v.Value, true
		}
	}
	return Value{}, false
}

type edit struct {
	field *schema.Field
	value Value
	// column is what the column gets in place of the value, or nil.
	column *Value
}

// unchanged is the column of an edit that keeps the stored one as it is.
var unchanged = new(Value)

// written returns what the edit gives the column. A new row has nothing to keep.
func (e *edit) written(exists bool) (Value, bool) {
	switch {
	case e.column == nil, e.column == unchanged && !exists:
		return e.value, true
	case e.column == unchanged:
		return Value{}, false
	}
	return *e.column, true
}

// Exists reports whether the row was stored before this write.
func (r *Row) Exists() bool { return r.loadedRow != nil }

// Struct returns the caller's struct for this row. It is false where the
// caller gave a map or a condition.
func (r *Row) Struct() (reflect.Value, bool) {
	return r.target, r.target.Kind() == reflect.Struct
}

// Key returns the primary key that the row is stored under. A new row has its
// generated key once the write is executed.
func (r *Row) Key() Tuple {
	key := r.write.Table.Key()
	if r.Exists() {
		return r.stored[:len(key):len(key)]
	}
	return r.News(key)
}

// Old returns the stored value, which is NULL for a new row. The field must
// have been given to Need or Want.
func (r *Row) Old(field *schema.Field) Value {
	if _, i := r.locate(field); i >= 0 {
		return r.other.shown[i]
	}
	if !r.Exists() {
		return Value{}
	}
	i := slices.Index(r.write.read, field)
	if i < 0 || i >= len(r.stored) {
		r.write.fault = fmt.Errorf("behaviors: %s.%s was used but not read; this is a bug in the library",
			r.write.Table.Schema.Name, field.Name)
		return Value{unknown: true}
	}
	return r.stored[i]
}

// Beside returns the value of ReadBeside, or NULL if there is none.
func (r *Row) Beside(field *schema.Field) Value {
	value, _ := find(r.beside, field)
	return value
}

// Given returns the caller's value as the column will store it, with any
// expression worked out if the field was given to Need or Want.
func (r *Row) Given(field *schema.Field) (Value, Origin) {
	value, origin := r.asGiven(field)
	return r.write.columns.Stored(field, value), origin
}

func (r *Row) asGiven(field *schema.Field) (Value, Origin) {
	r, own := r.locate(field)
	if own >= 0 {
		return r.other.given[own].value, r.other.given[own].origin
	}
	if !r.Exists() {
		return r.proposed(field)
	}
	isField := func(a assignment) bool { return a.field == field }
	var a assignment
	if i := slices.IndexFunc(r.write.set, isField); i >= 0 {
		a = r.write.set[i]
	} else if i := slices.IndexFunc(r.given, isField); i >= 0 {
		a = r.given[i]
	} else {
		return Value{}, Absent
	}
	if value, ok := find(r.restated, field); ok {
		return value, a.origin
	}
	if a.proposed != nil {
		value, _ := r.proposed(a.proposed)
		return value, a.origin
	}
	if value, ok := find(r.computed, field); ok && !a.ruled {
		return value, a.origin
	}
	return a.value, a.origin
}

// New returns the value that the row will have after the write.
func (r *Row) New(field *schema.Field) Value {
	r, _ = r.locate(field)
	if _, ok := r.returned(field); ok {
		return FieldValue(r.write.ctx(), field, r.result.values)
	}
	if e := r.edit(field); e != nil {
		return e.value
	}
	if value, origin := r.Given(field); origin != Absent && (!r.skipped || !r.Exists()) {
		return value
	}
	if !r.Exists() && r.other == nil && field.DefaultValueInterface != nil {
		return ValueOf(r.write.ctx(), field, field.DefaultValueInterface)
	}
	return r.Old(field)
}

// Olds returns Old for several fields.
func (r *Row) Olds(fields []*schema.Field) Tuple { return Tuple{}.Refill(fields, r.Old) }

// News returns New for several fields.
func (r *Row) News(fields []*schema.Field) Tuple { return Tuple{}.Refill(fields, r.New) }

// Changed reports whether the write really changes any of the fields. All of a
// new row counts as changed.
func (r *Row) Changed(fields ...*schema.Field) bool {
	if !r.Exists() {
		return true
	}
	return slices.ContainsFunc(fields, func(field *schema.Field) bool {
		written := r.edit(field) != nil || r.write.Assigns(field)
		return written && !r.write.columns.Same(field, r.Old(field), r.New(field))
	})
}

// ChangedAtAll reports whether the write really changes the row. All that is
// Assigned must have been given to Need.
func (r *Row) ChangedAtAll() bool {
	if r.touched || !r.Exists() || slices.ContainsFunc(r.OtherLocales, (*Row).ChangedAtAll) {
		return true
	}
	for _, field := range r.borrowed {
		if r.Written(field) && !r.New(field).IsNull() {
			return true
		}
	}
	for _, a := range r.write.set {
		if a.origin != Automatic && (a.field == nil || r.Changed(a.field)) {
			return true
		}
	}
	return slices.ContainsFunc(r.edits, func(e edit) bool { return r.Changed(e.field) }) || r.Changed(r.write.maySet...)
}

// MarkChanged says that the row changes in a way that its columns do not show.
func (r *Row) MarkChanged() { r.touched = true }

// MarkBorrowed says that the field shows a fallback. Storing any value in it
// changes the row, even the value that it shows.
func (r *Row) MarkBorrowed(field *schema.Field) {
	if r.Exists() {
		r.borrowed = append(r.borrowed, field)
	}
}

// Set writes this value in place of the caller's.
func (r *Row) Set(field *schema.Field, value Value) {
	r.put(edit{field: field, value: value})
}

// Keep leaves a stored column as it is, whatever the caller gave.
func (r *Row) Keep(field *schema.Field) {
	r.put(edit{field, r.Old(field), unchanged})
}

// Divert leaves a stored column as it is, because its new value is stored
// elsewhere. New, and the caller's struct, still have that value.
func (r *Row) Divert(field *schema.Field) {
	r.put(edit{field, r.New(field), unchanged})
}

// Written reports whether the write, as adjusted so far, sets the column.
func (r *Row) Written(field *schema.Field) bool {
	if e := r.edit(field); e != nil {
		return e.column != unchanged
	}
	_, origin := r.Given(field)
	return origin != Absent
}

// Writes returns what the statement gives a column of the row, as the column will keep it. It is
// false where a stored row's column stays as it is. The value is not Known where only the database can tell.
func (r *Row) Writes(field *schema.Field) (Value, bool) {
	if e := r.edit(field); e != nil {
		value, written := e.written(r.Exists())
		return r.write.columns.Stored(field, value), written
	}
	value, origin := r.Given(field)
	if origin == Absent && !r.Exists() {
		return Value{unknown: !field.Creatable || field.PrimaryKey}, true
	}
	return value, origin != Absent
}

// Held returns what a stored row's column held when it was read. It is false for a column that was not read.
func (r *Row) Held(field *schema.Field) (Value, bool) {
	if value, translated := r.Default(field); translated {
		return value, true
	}
	if !r.Exists() || !r.write.Wants(field) {
		return Value{}, false
	}
	return r.Old(field), true
}

// Show replaces what Old returns, with the value that the caller's locale shows.
func (r *Row) Show(field *schema.Field, value Value) {
	if _, i := r.locate(field); i >= 0 {
		r.other.shown[i] = value
	} else if i := slices.Index(r.write.read, field); i >= 0 && r.Exists() {
		r.stored[i] = value
	}
}

// Restate replaces what Given returns for a stored row, where the caller's value
// turns out to mean another. The origin stays.
func (r *Row) Restate(field *schema.Field, value Value) {
	if r.Exists() {
		r.restated = append(r.restated, Result{Field: field, Value: value})
	}
}

// Skip takes the row out of the write, and out of Active.
func (r *Row) Skip() { r.skipped = true }

func (r *Row) edit(field *schema.Field) *edit {
	r, _ = r.locate(field)
	for i := range r.edits {
		if r.edits[i].field == field {
			return &r.edits[i]
		}
	}
	return nil
}

func (r *Row) put(e edit) {
	if earlier := r.edit(e.field); earlier != nil {
		*earlier = e
		return
	}
	r, _ = r.locate(e.field)
	w := r.write
	if r.edits == nil && !r.Exists() {
		r.edits = w.editSpace()
	}
	r.edits, w.edited = append(r.edits, e), including(w.edited, e.field)
}
