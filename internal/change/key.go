package change

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Tuple is the values of several columns of one row, such as its key.
type Tuple []Value

// TupleOf returns what a struct of the model holds in the fields.
func TupleOf(ctx context.Context, fields []*schema.Field, row reflect.Value) Tuple {
	return Tuple{}.Refill(fields, func(field *schema.Field) Value { return FieldValue(ctx, field, row) })
}

// Refill returns the values of the fields, in t's place if they fit.
func (t Tuple) Refill(fields []*schema.Field, value func(*schema.Field) Value) Tuple {
	if cap(t) < len(fields) {
		t = make(Tuple, len(fields))
	}
	t = t[:len(fields)]
	for i, field := range fields {
		t[i] = value(field)
	}
	return t
}

// ID is the same for equal tuples and different for others, for use in maps
// and lock names.
func (t Tuple) ID() string {
	var id strings.Builder
	for _, v := range t {
		if v.plain == nil {
			id.WriteByte('-')
			continue
		}
		text := v.Text()
		id.WriteString(strconv.Itoa(len(text)))
		id.WriteByte(':')
		id.WriteString(text)
	}
	return id.String()
}

// Complete reports whether every value is known and not NULL.
func (t Tuple) Complete() bool {
	return !slices.ContainsFunc(t, func(v Value) bool { return v.plain == nil })
}

// PointsAtRow reports whether a foreign key has no NULL, and is not all zero.
func (t Tuple) PointsAtRow() bool {
	return t.Complete() && slices.ContainsFunc(t, func(v Value) bool { return !v.IsZero() })
}

// Given returns each value as the database gets it.
func (t Tuple) Given() []any {
	cells := make([]any, len(t))
	for i, v := range t {
		cells[i] = v.bound
	}
	return cells
}

// Cells returns Given of each tuple.
func Cells(tuples []Tuple) [][]any {
	rows := make([][]any, len(tuples))
	for i, tuple := range tuples {
		rows[i] = tuple.Given()
	}
	return rows
}

// Distinct takes the repeats out of a list.
func Distinct(tuples []Tuple) []Tuple {
	seen := make(map[string]bool, len(tuples))
	return slices.DeleteFunc(tuples, func(t Tuple) bool {
		id := t.ID()
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

// Leading returns the first n values of each row.
func Leading(rows []Tuple, n int) []Tuple {
	parts := make([]Tuple, len(rows))
	for i, row := range rows {
		parts[i] = row[:n:n]
	}
	return parts
}

// ByNulls divides items by which values of their tuple are NULL, in a fixed
// order. No database has a NULL-safe comparison that all its indexes serve, so
// each kind needs a query of its own.
func ByNulls[T any](items []T, tuple func(T) Tuple) [][]T {
	if len(items) > 0 && !slices.ContainsFunc(items, func(item T) bool { return slices.ContainsFunc(tuple(item), Value.IsNull) }) {
		return [][]T{items}
	}
	kinds := map[string][]T{}
	for _, item := range items {
		pattern := make([]byte, len(tuple(item)))
		for i, value := range tuple(item) {
			if value.IsNull() {
				pattern[i] = 1
			}
		}
		kinds[string(pattern)] = append(kinds[string(pattern)], item)
	}
	all := make([][]T, 0, len(kinds))
	for _, pattern := range slices.Sorted(maps.Keys(kinds)) {
		all = append(all, kinds[pattern])
	}
	return all
}

// KeySet holds foreign keys that point at a row.
type KeySet map[string]Tuple

// Add passes over a key that points at no row.
func (s KeySet) Add(key Tuple) {
	if key.PointsAtRow() {
		s[key.ID()] = key
	}
}

// Sorted returns the keys in a fixed order.
func (s KeySet) Sorted() []Tuple {
	keys := make([]Tuple, 0, len(s))
	for _, id := range slices.Sorted(maps.Keys(s)) {
		keys = append(keys, s[id])
	}
	return keys
}

// Table is a model and the stored table that it is used with.
type Table struct {
	*meta.Model
	// Name may include a schema, and differs from the model's under db.Table.
	Name    string
	dialect dialect.Dialect
}

// NewTable returns the table of that name, in a database of the dialect.
func NewTable(model *meta.Model, name string, d dialect.Dialect) Table { return Table{model, name, d} }

// Build writes the table's quoted name. It implements clause.Expression.
func (t Table) Build(b clause.Builder) { b.WriteQuoted(clause.Table{Name: t.Name}) }

// KeyOf returns a struct's key. As for GORM's Delete, one set part is enough.
func (t Table) KeyOf(ctx context.Context, row reflect.Value) (Tuple, bool) {
	for _, field := range t.Key() {
		if _, zero := field.ValueOf(ctx, row); !zero {
			return TupleOf(ctx, t.Key(), row), true
		}
	}
	return nil, false
}

// In is the condition that the fields of the current table hold one of the tuples. A
// tuple with a NULL matches nothing. As a write's own condition the list may be of any
// length, because the store splits it.
func (t Table) In(fields []*schema.Field, tuples ...Tuple) In { return In{t, fields, tuples} }

// In is the result of Table.In.
type In struct {
	table  Table
	Fields []*schema.Field
	Tuples []Tuple
}

// Build implements clause.Expression.
func (in In) Build(b clause.Builder) {
	in.table.dialect.In(in.table.Name, meta.Columns(clause.CurrentTable, in.Fields), Cells(in.Tuples)).Build(b)
}
