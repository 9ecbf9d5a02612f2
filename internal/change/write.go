package change

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Kind is the verb that the caller used.
type Kind int

// An upsert is a Create, some of whose rows may turn out to exist.
const (
	Create Kind = iota
	Update
	Delete
)

// Origin says how a column came to be in a write.
type Origin int

const (
	// Absent columns are not written.
	Absent Origin = iota
	// Automatic columns are the untagged times that GORM sets by itself.
	Automatic
	// Carried columns came along in a struct that stands for the row, and may
	// hold whatever it was loaded with.
	Carried
	// Named columns were asked for: by Update, a map, Select, Set, an upsert's
	// DoUpdates, or a struct without a key, which can only be a patch.
	Named
)

// Write is one statement of the caller's, decoded.
type Write struct {
	Kind  Kind
	Table Table
	// Rows are the rows to create, or after Load those to update or delete.
	Rows []*Row
	// Affected is what Execute reports to the caller.
	Affected int64
	// IndexHint, if set, follows the name of the table where Load searches it.
	IndexHint clause.Expression

	save, updateColumn bool

	stmt    *gorm.Statement
	columns *Columns
	// set is an update's SET, or an upsert's DO UPDATE SET.
	set []assignment
	// inOtherLocales are the fields of AssignInOtherLocales.
	inOtherLocales []*schema.Field
	insert         *insert
	upsert         *upsert
	// where is the caller's conditions, and byKey those that GORM derives from
	// the model's key.
	where, byKey []clause.Expression
	filters      []clause.Expression
	view         func(locking bool) clause.Expression
	// likeGORM writes them as GORM writes its soft delete's.
	likeGORM bool
	softened bool
	everyRow bool

	// read lists the columns that Load reads, the key first.
	read           []*schema.Field
	needed, loaded bool
	// beside has the expressions of ReadBeside.
	beside []assignment
	// locking is set where the last Load held its rows, and found by KeepFound.
	locking bool
	found   map[string]bool
	// edited are the fields that any row has an edit for, and computed those
	// that the INSERT works out.
	edited, computed []*schema.Field
	spareEdits       []edit
	// fault is a behavior's use of a column that it did not ask for.
	fault error
	saved []savedClause
}

type assignment struct {
	column clause.Column
	// field is nil for a column that the model lacks.
	field  *schema.Field
	value  Value
	origin Origin
	// proposed names the column of an upsert's proposed row that is assigned.
	proposed *schema.Field
	// ruled marks what a behavior added.
	ruled bool
}

// Decode reads the statement. The caller must call Close when done with it.
// hookless says that the caller skipped hooks, which makes an update an UpdateColumn.
func Decode(db *gorm.DB, kind Kind, table Table, columns *Columns, hookless bool) (*Write, error) {
	w := &Write{Kind: kind, Table: table, updateColumn: hookless && kind == Update, columns: columns, stmt: db.Statement}
	w.read = append(make([]*schema.Field, 0, len(table.Schema.DBNames)), table.Key()...)
	w.saveClauses()
	var err error
	switch kind {
	case Create:
		err = w.decodeCreate()
	case Update:
		err = w.decodeUpdate()
	case Delete:
		w.decodeDelete()
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Write) ctx() context.Context { return w.stmt.Context }

// Unsupported returns an ErrUnsupported that names the model. The message
// should say which form is refused and what to write instead.
func (w *Write) Unsupported(format string, args ...any) error {
	return fmt.Errorf("%s: %s: %w", w.Table.Schema.Name, fmt.Sprintf(format, args...), meta.ErrUnsupported)
}

// Need has Load read these columns of the rows that exist. With no columns it
// asks for the rows alone.
func (w *Write) Need(fields ...*schema.Field) {
	w.needed = true
	w.Want(fields...)
}

// Want adds columns to the read, should any behavior Need one.
func (w *Write) Want(fields ...*schema.Field) {
	for _, field := range fields {
		w.read = including(w.read, field)
	}
}

// ReadBeside has the Load of an update or delete that holds its rows work out a value
// of the field's type for each. Row.Beside returns it.
func (w *Write) ReadBeside(field *schema.Field, value clause.Expression) {
	w.beside = append(w.beside, assignment{field: field, value: Value{bound: value, unknown: true}})
}

// Wants reports whether the field has been given to Need or Want.
func (w *Write) Wants(field *schema.Field) bool { return slices.Contains(w.read, field) }

// NeedsLoad reports whether stored rows must be read before Execute.
func (w *Write) NeedsLoad() bool { return w.needed && w.Alters() }

// HasRows reports whether Rows is, or after Load will be, all that is written.
func (w *Write) HasRows() bool { return w.Kind == Create || w.needed }

// IsSave reports whether the write is a Save, of a struct or a slice.
func (w *Write) IsSave() bool { return w.save }

// IsUpdateColumn reports whether the write is an UpdateColumn or UpdateColumns.
func (w *Write) IsUpdateColumn() bool { return w.updateColumn }

// Alters reports whether the write can reach a row that exists.
func (w *Write) Alters() bool { return w.Kind != Create || w.upsert != nil }

// Removes reports whether the write is a delete for good.
func (w *Write) Removes() bool { return w.Kind == Delete && !w.softened }

// PlainDelete reports whether the write is a delete that no behavior has
// changed or wants to see, which GORM can run as it is.
func (w *Write) PlainDelete() bool {
	return w.Removes() && !w.needed && len(w.filters) == 0
}

// Assigns reports whether the write sets any of the fields on rows that exist.
func (w *Write) Assigns(fields ...*schema.Field) bool {
	return slices.ContainsFunc(fields, func(field *schema.Field) bool {
		return w.assignment(field) >= 0 || slices.Contains(w.inOtherLocales, field)
	})
}

// Assigned lists the fields that the write sets on rows that exist.
func (w *Write) Assigned() []*schema.Field {
	fields := make([]*schema.Field, 0, len(w.set))
	for _, a := range w.set {
		if a.field != nil && a.origin != Automatic {
			fields = append(fields, a.field)
		}
	}
	return fields
}

// Assignment returns what the write sets the field to on rows that exist. The
// value is not Known where it differs from row to row.
func (w *Write) Assignment(field *schema.Field) (Value, Origin) {
	if i := w.assignment(field); i >= 0 {
		return w.set[i].value, w.set[i].origin
	}
	return Value{}, Absent
}

func (w *Write) assignment(field *schema.Field) int {
	return slices.IndexFunc(w.set, func(a assignment) bool { return a.field == field })
}

// Empty reports whether the write is an update that sets nothing.
func (w *Write) Empty() bool { return w.Kind == Update && len(w.set)+len(w.inOtherLocales) == 0 }

// Omits reports whether the caller named the field in Omit.
func (w *Write) Omits(field *schema.Field) bool {
	return slices.ContainsFunc(w.stmt.Omits, func(name string) bool { return w.field(name) == field })
}

// Assign sets the field on every existing row that the write reaches, with no
// need to read them.
func (w *Write) Assign(field *schema.Field, value Value) {
	w.Drop(field)
	w.set = append(w.set, assignment{column: clause.Column{Name: field.DBName}, field: field, value: value, origin: Named, ruled: true})
}

// Drop takes the caller's value for the field out of the write, on rows that exist.
func (w *Write) Drop(field *schema.Field) {
	w.set = slices.DeleteFunc(w.set, func(a assignment) bool { return a.field == field })
}

// Soften turns a delete into an update of what is then given to Assign.
func (w *Write) Soften() { w.softened = true }

// Filter narrows an update or delete. It does not count as the caller's condition.
func (w *Write) Filter(condition clause.Expression) {
	w.filters = append(w.filters, condition)
}

// FilterLikeGORM is Filter in the place where GORM writes its own soft delete's condition.
func (w *Write) FilterLikeGORM(condition clause.Expression) {
	w.Filter(condition)
	w.likeGORM = true
}

// ReadThrough has the caller's conditions and expressions see a derived table in
// place of the stored one. view returns a SELECT with all of the table's columns,
// for a read that holds its rows or for one that does not.
func (w *Write) ReadThrough(view func(locking bool) clause.Expression) {
	w.view = view
	w.Need()
}

// ReadsThrough reports whether ReadThrough was called.
func (w *Write) ReadsThrough() bool { return w.view != nil }

// Single reports whether the write names at most one row, by its key.
func (w *Write) Single() bool {
	if w.Kind == Create {
		return len(w.Rows) == 1
	}
	if len(w.where) > 0 || w.view != nil || len(w.byKey) == 0 {
		return false
	}
	structs := w.Structs()
	return len(structs) == 1 && w.hasKey(structs[0])
}

// Structs returns the structs that the caller passed as the model.
func (w *Write) Structs() []reflect.Value {
	return Structs(w.Table.Schema, w.stmt.ReflectValue)
}

// Structs returns the structs of the model that a struct or slice consists of.
func Structs(model *schema.Schema, value reflect.Value) []reflect.Value {
	return appendStructs(nil, model, value)
}

func appendStructs(structs []reflect.Value, model *schema.Schema, value reflect.Value) []reflect.Value {
	for value.Kind() == reflect.Pointer || value.Kind() == reflect.Interface {
		value = value.Elem()
	}
	switch {
	case value.Kind() == reflect.Slice, value.Kind() == reflect.Array:
		structs = slices.Grow(structs, value.Len())
		for i := range value.Len() {
			structs = appendStructs(structs, model, value.Index(i))
		}
	case value.IsValid() && value.Type() == model.ModelType:
		structs = append(structs, value)
	}
	return structs
}

// hasKey reports whether no part of a struct's key is unset.
func (w *Write) hasKey(row reflect.Value) bool {
	return !slices.ContainsFunc(w.Table.Key(), func(field *schema.Field) bool {
		_, zero := field.ValueOf(w.ctx(), row)
		return zero
	})
}

// field finds the model's field for a name that the caller wrote, or nil.
func (w *Write) field(name string) *schema.Field {
	field := w.Table.Schema.LookUpField(name)
	if field == nil {
		field = w.Table.Schema.LookUpField(meta.BareName(meta.Unquote(name)))
	}
	if field == nil {
		return nil
	}
	return w.Table.Schema.FieldsByDBName[field.DBName]
}
