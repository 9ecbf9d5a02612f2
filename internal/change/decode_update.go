package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

func (w *Write) decodeUpdate() error {
	stmt := w.stmt
	w.applyForeignClauses(stmt.Schema.UpdateClauses)
	w.where = Conditions(stmt)

	if ready, ok := stmt.Clauses["SET"]; ok {
		set, ok := ready.Expression.(clause.Set)
		if !ok {
			return w.Unsupported("a hand-built SET clause (use clause.Set or Updates)")
		}
		w.addAssignments(set, Named)
		return nil
	}

	// With hooks skipped, GORM leaves its automatic times out.
	skipped := stmt.SkipHooks
	stmt.SkipHooks = true
	set := callbacks.ConvertToAssignments(stmt)
	stmt.SkipHooks = skipped
	if stmt.Error != nil {
		return stmt.Error
	}
	w.byKey = Conditions(stmt)[len(w.where):]

	patch := deref(stmt.Dest)
	w.save = patch.Kind() == reflect.Struct && slices.Contains(stmt.Selects, "*")
	carried := w.save || patch.Type() == stmt.Schema.ModelType && w.hasKey(patch)
	for _, a := range set {
		origin := Named
		if carried && !w.selects(w.field(a.Column.Name)) {
			origin = Carried
		}
		w.addAssignments(clause.Set{a}, origin)
	}
	if w.updateColumn {
		return nil
	}
	return w.addAutomaticTimes(patch.Kind() == reflect.Map)
}

func deref(value any) reflect.Value {
	v := reflect.ValueOf(value)
	for v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	return v
}

func (w *Write) selects(field *schema.Field) bool {
	return field != nil && slices.ContainsFunc(w.stmt.Selects, func(name string) bool { return name != "*" && w.field(name) == field })
}

func (w *Write) addAssignments(set clause.Set, origin Origin) {
	for _, given := range set {
		a := assignment{column: given.Column, field: w.field(given.Column.Name), origin: origin}
		if a.field == nil {
			a.value = Value{bound: given.Value, unknown: true}
		} else {
			w.Drop(a.field)
			a.column = clause.Column{Name: a.field.DBName}
			a.value = ValueOf(w.ctx(), a.field, given.Value)
		}
		if column, ok := given.Value.(clause.Column); ok && column.Table == "excluded" {
			a.proposed = w.field(column.Name)
		}
		w.set = append(w.set, a)
	}
}

// addAutomaticTimes does for untagged UpdatedAt fields what GORM would have.
func (w *Write) addAutomaticTimes(fromMap bool) error {
	for _, field := range w.Table.Automatic {
		name := field.DBName
		selected, _ := w.stmt.SelectAndOmitColumns(false, true)
		if wanted, listed := selected[name]; listed && !wanted {
			continue
		}
		if given, _ := w.Assignment(field); fromMap && !given.IsNull() || !fromMap && !w.patchHas(name) {
			continue
		}
		now := Time(w.stmt.NowFunc())
		if auto := meta.AutoTimeField(field); auto.Unit != 0 {
			now = Int(auto.Count(w.stmt.NowFunc()))
		}
		w.addAssignments(clause.Set{{Column: clause.Column{Name: name}, Value: now}}, Automatic)
		if !fromMap {
			w.putInFieldOrder()
		}
		for _, row := range w.Structs() {
			if !row.CanAddr() {
				continue
			}
			if err := now.Store(w.ctx(), field, row); err != nil {
				return err
			}
		}
	}
	return nil
}

// putInFieldOrder moves the last assignment to where GORM has it for a struct.
func (w *Write) putInFieldOrder() {
	names, last := w.Table.Schema.DBNames, w.set[len(w.set)-1]
	later := names[slices.Index(names, last.field.DBName)+1:]
	if i := slices.IndexFunc(w.set, func(a assignment) bool { return slices.Contains(later, a.column.Name) }); i >= 0 {
		w.set = slices.Insert(w.set[:len(w.set)-1], i, last)
	}
}

// patchHas reports whether the struct given to Updates has an automatic time
// in this column. GORM goes by that struct's fields, not by the model's.
func (w *Write) patchHas(column string) bool {
	patch := &gorm.Statement{DB: w.stmt.DB}
	if patch.Parse(w.stmt.Dest) != nil {
		return true
	}
	field := patch.Schema.LookUpField(column)
	return field != nil && field.AutoUpdateTime > 0
}
