package sortable

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// request is where a write asks a row to go. The zero request asks for nothing.
type request struct {
	kind requestKind
	at   int64
	// carried marks a plain integer that came along in a saved struct.
	carried bool
	// returns marks the request of a restored row for the number that it has kept.
	returns bool
}

type requestKind uint8

const (
	// toPlace counts live rows from the base or, if at is negative, from the end.
	toPlace requestKind = iota + 1
	// toNumber asks for a stored number. A row that keeps it comes after this one.
	toNumber
	// beforeNumber and afterNumber ask for the place beside the row that has it.
	beforeNumber
	afterNumber
	// pastNeighbour asks for the next place up, where at is -1, or down.
	pastNeighbour
)

func (r request) made() bool { return r.kind != 0 }

// requestOf reads what the caller gave as the row's position.
func (r *ranking) requestOf(w *pipeline.Write, row *change.Row) (request, error) {
	value, origin := row.Given(r.field)
	heeded := !r.explicit || !r.comesInStruct(w, row)
	if p, ok := asPosition(value); ok {
		if p.source == chosen || p.source == decoded && heeded {
			return r.numbering.request(int64(p.n)), nil
		}
		return request{}, nil
	}
	if value.IsNull() || !heeded || !row.Exists() && origin == change.Carried && r.isUnset(value) {
		return request{}, nil
	}
	at, ok := value.Int()
	if huge := reflect.Indirect(reflect.ValueOf(value.Given())); !ok && huge.IsValid() && huge.CanUint() {
		at, ok = math.MaxInt64, true
	}
	if !ok {
		return request{}, fmt.Errorf("sortable: %s.%s: %v is no whole number: %w",
			r.field.Schema.Name, r.field.Name, value.Given(), gorm.ErrInvalidValue)
	}
	// GORM fills an unset field with its default, which nobody chose.
	if r.field.DefaultValueInterface != nil && row.Exists() && origin == change.Carried && r.isFilledIn(value) {
		return request{}, nil
	}
	asked := r.numbering.request(at)
	asked.carried = origin == change.Carried
	return asked, nil
}

// comesInStruct reports whether the write takes positions from structs, and not from
// a map or a clause that names the column.
func (r *ranking) comesInStruct(w *pipeline.Write, row *change.Row) bool {
	if w.Kind == change.Create {
		assigned, origin := w.Asked.Assignment(r.field)
		_, isStruct := row.Struct()
		return isStruct && (!row.Exists() || origin == change.Absent || r.isProposed(assigned))
	}
	_, bySet := w.DB.Statement.Clauses["SET"]
	dest := reflect.ValueOf(w.DB.Statement.Dest)
	for dest.Kind() == reflect.Pointer {
		dest = dest.Elem()
	}
	return !bySet && dest.Kind() == reflect.Struct
}

// isUnset reports whether a new struct's field was left empty.
func (r *ranking) isUnset(value change.Value) bool {
	if !meta.IsNullable(r.field) && value.IsZero() {
		return true
	}
	return r.field.DefaultValueInterface != nil && value.Given() == r.field.DefaultValueInterface
}

// isFilledIn reports whether a number stands where the struct had nil or the
// zero Position.
func (r *ranking) isFilledIn(value change.Value) bool {
	return meta.IsNullable(r.field) && value.Given() == r.field.DefaultValueInterface
}

func asPosition(value change.Value) (Position, bool) {
	switch p := value.Given().(type) {
	case Position:
		return p, true
	case *Position:
		if p != nil {
			return *p, true
		}
	}
	return Position{}, false
}

// refuseExpressions runs before the pipeline has the database work them out.
func (r *ranking) refuseExpressions(w *pipeline.Write) error {
	assigned, _ := w.Asked.Assignment(r.field)
	known := assigned.Known() || r.isProposed(assigned)
	for _, row := range w.Rows.All() {
		value, _ := row.Given(r.field)
		known = known && value.Known()
	}
	if !known {
		return w.Asked.Unsupported("an expression as the position %s (give a number, or use sortable.MoveUp and its kin)", r.field.Name)
	}
	return nil
}

// isProposed reports whether an upsert assigns each row its own position.
func (r *ranking) isProposed(assigned change.Value) bool {
	column, ok := assigned.Given().(clause.Column)
	return ok && column.Table == "excluded" && column.Name == r.field.DBName
}

// refuseSharedRequest refuses one position for many rows.
func (r *ranking) refuseSharedRequest(w *pipeline.Write, entries []entry) error {
	if assigned, _ := w.Asked.Assignment(r.field); r.isProposed(assigned) {
		return nil
	}
	requests := 0
	for i := range entries {
		if e := &entries[i]; e.request.made() && e.row.Exists() {
			requests++
		}
	}
	if requests > 1 {
		return w.Asked.Unsupported("one %s for %d rows (use sortable.Reorder, or Save a slice)", r.field.Name, requests)
	}
	return nil
}

// refuseDefaultGroups refuses a new row that leaves its group to an expression in the model's default.
func (r *ranking) refuseDefaultGroups(w *pipeline.Write) error {
	for _, field := range r.group {
		computed := field.HasDefaultValue && field.DefaultValueInterface == nil &&
			!strings.EqualFold(field.DefaultValue, "null")
		if computed && !w.Asked.Alters() &&
			slices.ContainsFunc(w.Rows.All(), func(row *change.Row) bool { return !row.Written(field) }) {
			return errGroupLeftOut(w, field)
		}
	}
	return nil
}

func errGroupLeftOut(w *pipeline.Write, field *schema.Field) error {
	return w.Asked.Unsupported("the group column %s is left to the database (give it a value)", field.Name)
}
