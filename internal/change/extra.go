package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Extra is what a write gives a field that is no column, in whichever form.
type Extra struct {
	request *Request
	field   *schema.Field
	// selected is false where Select or Omit leaves the field out of the caller's structs and maps.
	selected bool
	// stored is for the rows that exist, unless an upsert gives each its proposed value.
	stored   extraValue
	proposed bool
}

type extraValue struct {
	value  any
	origin Origin
}

// TakeExtra returns what the write gives the field, and takes the field out of the
// statement, where GORM has taken it for a column.
func (p *Plan) TakeExtra(field *schema.Field) Extra {
	chosen, restricted := p.stmt.SelectAndOmitColumns(false, false)
	selected, named := chosen[field.Name]
	x := Extra{request: p.Request, field: field, selected: selected || !named && !restricted, proposed: p.UpdatesAll()}
	if p.Kind == Update {
		x.stored = x.in(deref(p.stmt.Dest))
	}
	isField := func(a assignment) bool { return a.field == nil && a.column.Name == field.Name }
	if i := slices.IndexFunc(p.set, isField); i >= 0 {
		x.stored = extraValue{p.set[i].value.bound, Named}
		x.proposed = p.Kind == Create && x.stored.value == clause.Column{Table: "excluded", Name: field.Name}
		p.set = slices.DeleteFunc(p.set, isField)
	}
	if p.Kind == Create && slices.ContainsFunc(p.insert.rows, x.isKeyOf) {
		p.insert.dropColumn(field.DBName)
	}
	if x.proposed && p.upsert.withoutColumns != nil && slices.ContainsFunc(x.Values(), isGiven) {
		p.upsert.OnConflict = *p.upsert.withoutColumns
	}
	return x
}

func isGiven(value any) bool { return value != nil }

func (x Extra) isKeyOf(row newRow) bool {
	values, _ := mapIn(row.target)
	_, found := values[x.field.Name]
	return found
}

func mapIn(source reflect.Value) (map[string]any, bool) {
	if source.Kind() != reflect.Map {
		return nil, false
	}
	values, ok := source.Interface().(map[string]any)
	return values, ok
}

// in reads the field from one of the caller's structs or maps.
func (x Extra) in(source reflect.Value) extraValue {
	if !x.selected {
		return extraValue{}
	}
	if values, isMap := mapIn(source); isMap {
		return extraValue{values[x.field.Name], Named}
	}
	if slices.Contains(x.request.stmt.Selects, x.field.Name) {
		return extraValue{x.inStruct(source), Named}
	}
	return extraValue{x.inStruct(source), Carried}
}

// inStruct finds the field in a struct of another type by its name and kind.
func (x Extra) inStruct(source reflect.Value) any {
	if source.Kind() != reflect.Struct {
		return nil
	}
	if source.Type() == x.request.Table.Schema.ModelType {
		value, _ := x.field.ValueOf(x.request.ctx(), source)
		return value
	}
	found, ok := source.Type().FieldByName(x.field.Name)
	if !ok {
		return nil
	}
	value, err := source.FieldByIndexErr(found.Index)
	if err != nil || reflect.Indirect(value).Kind() != x.field.IndirectFieldType.Kind() {
		return nil
	}
	return value.Interface()
}

// Values lists all that any row may get. A value is nil where nothing is given.
func (x Extra) Values() (values []any) {
	if !x.proposed {
		values = append(values, x.stored.value)
	}
	if x.request.Kind == Create {
		for _, row := range x.request.insert.rows {
			values = append(values, x.in(row.target).value)
		}
	}
	return values
}

// For returns what the row gets, or nil.
func (x Extra) For(row *Row) (any, Origin) {
	given := x.stored
	if x.request.Kind == Create && (!row.Exists() || x.proposed) {
		given = x.in(row.target)
	}
	return given.value, given.origin
}

// dropColumn takes a column out of the INSERT, if it is there.
func (in *insert) dropColumn(name string) {
	i := slices.IndexFunc(in.columns, func(column clause.Column) bool { return column.Name == name })
	if i < 0 {
		return
	}
	in.columns, in.fields = slices.Delete(in.columns, i, i+1), slices.Delete(in.fields, i, i+1)
	for n, row := range in.rows {
		if i < len(row.cells) {
			in.rows[n].cells = slices.Delete(row.cells, i, i+1)
		}
	}
}
