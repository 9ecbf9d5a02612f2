package change

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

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
	// Automatic columns are the untagged times that GORM sets by itself, and another plugin's counters.
	Automatic
	// Carried columns came along in a struct that stands for the row, and may
	// hold whatever it was loaded with.
	Carried
	// Named columns were asked for: by Update, a map, Select, Set, an upsert's
	// DoUpdates, or a struct without a key, which can only be a patch.
	Named
)

// Request is one statement of the caller's, decoded.
type Request struct {
	Kind  Kind
	Table Table

	stmt               *gorm.Statement
	columns            *Columns
	save, updateColumn bool
	// set is an update's SET, or an upsert's DO UPDATE SET. A Plan adds to it and takes from it.
	set []assignment
	// counters are the fields that another plugin's clause sets by SQL, as version + 1.
	counters []*schema.Field
	// insert is nil but for a create, and upsert is nil but for one that can meet stored rows.
	insert *insert
	upsert *upsert
	// where is the caller's conditions, and byKey those that GORM derives from
	// the model's key.
	where, byKey []clause.Expression
	saved        []savedClause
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

func (r *Request) ctx() context.Context { return r.stmt.Context }

// Unsupported returns an ErrUnsupported that names the model. The message
// should say which form is refused and what to write instead.
func (r *Request) Unsupported(format string, args ...any) error {
	return fmt.Errorf("%s: %s: %w", r.Table.Schema.Name, fmt.Sprintf(format, args...), meta.ErrUnsupported)
}

// IsSave reports whether the write is a Save, of a struct or a slice.
func (r *Request) IsSave() bool { return r.save }

// IsUpdateColumn reports whether the write is an UpdateColumn or UpdateColumns of the caller's.
func (r *Request) IsUpdateColumn() bool { return r.updateColumn }

// Alters reports whether the write can reach a row that exists.
func (r *Request) Alters() bool { return r.Kind != Create || r.upsert != nil }

// Assigned lists the fields that the write sets on rows that exist.
func (r *Request) Assigned() []*schema.Field {
	fields := make([]*schema.Field, 0, len(r.set))
	for _, a := range r.set {
		if a.field != nil && a.origin != Automatic {
			fields = append(fields, a.field)
		}
	}
	return fields
}

// Assignment returns what the write sets the field to on rows that exist. The
// value is not Known where it differs from row to row.
func (r *Request) Assignment(field *schema.Field) (Value, Origin) {
	if i := r.assignment(field); i >= 0 {
		return r.set[i].value, r.set[i].origin
	}
	return Value{}, Absent
}

func (r *Request) assignment(field *schema.Field) int {
	return slices.IndexFunc(r.set, func(a assignment) bool { return a.field == field })
}

// Omits reports whether the caller named the field in Omit.
func (r *Request) Omits(field *schema.Field) bool {
	return slices.ContainsFunc(r.stmt.Omits, func(name string) bool { return r.field(name) == field })
}

// Structs returns the structs that the caller passed as the model.
func (r *Request) Structs() []reflect.Value {
	return Structs(r.Table.Schema, r.stmt.ReflectValue)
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
func (r *Request) hasKey(row reflect.Value) bool {
	return !slices.ContainsFunc(r.Table.Key(), func(field *schema.Field) bool {
		_, zero := field.ValueOf(r.ctx(), row)
		return zero
	})
}

// field finds the model's field for a name that the caller wrote, or nil.
func (r *Request) field(name string) *schema.Field {
	field := r.Table.Schema.LookUpField(name)
	if field == nil {
		field = r.Table.Schema.LookUpField(meta.BareName(meta.Unquote(name)))
	}
	if field == nil {
		return nil
	}
	return r.Table.Schema.FieldsByDBName[field.DBName]
}

// UpdatesAll reports whether the write is an upsert with UpdateAll.
func (r *Request) UpdatesAll() bool { return r.upsert != nil && r.upsert.UpdateAll }

// Limited reports whether the write has a LIMIT that the database honours.
func (r *Request) Limited() bool { return r.Builds("LIMIT") }

func (r *Request) keyedInPart(row reflect.Value) bool {
	return slices.ContainsFunc(TupleOf(r.ctx(), r.Table.Key(), row), func(v Value) bool { return !v.IsZero() })
}

// CheckConditions refuses an update or delete of every row, as GORM does.
func (r *Request) CheckConditions() error {
	if r.Kind != Create && len(r.where)+len(r.byKey) == 0 && !r.stmt.AllowGlobalUpdate {
		return gorm.ErrMissingWhereClause
	}
	return nil
}

// Builds reports whether the database's form of this statement has the clause,
// and the caller gave it.
func (r *Request) Builds(name string) bool {
	return r.stmt.Clauses[name].Expression != nil && slices.Contains(r.stmt.BuildClauses, name)
}

// CheckDelete refuses a delete that another plugin would rewrite unseen.
func (r *Request) CheckDelete() error {
	if r.Kind == Delete && HasForeignClause(r.Table.Schema.DeleteClauses) && !r.stmt.Unscoped {
		return r.Unsupported("another plugin's soft delete (use gorm.DeletedAt or the softdelete package)")
	}
	return nil
}

func (r *Request) drop(field *schema.Field) {
	r.set = slices.DeleteFunc(r.set, func(a assignment) bool { return a.field == field })
}

// Ignores reports whether the statement has IGNORE, and so passes over the rows that it cannot write.
func (r *Request) Ignores() bool {
	return r.upsert != nil && r.upsert.ignore || strings.Contains(r.modifier(), "IGNORE")
}

// modifier is what follows the verb of an update or delete, in upper case.
func (r *Request) modifier() string {
	update, _ := r.stmt.Clauses["UPDATE"].Expression.(clause.Update)
	remove, _ := r.stmt.Clauses["DELETE"].Expression.(clause.Delete)
	return strings.ToUpper(update.Modifier + remove.Modifier)
}
