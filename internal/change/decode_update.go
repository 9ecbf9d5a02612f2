package change

import (
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

func (d decoder) decodeUpdate() error {
	stmt := d.stmt
	if strings.Contains(d.modifier(), "REPLACE") && d.Table.LockTableMaker != "" {
		return d.Unsupported("UPDATE OR REPLACE deletes rows unseen (delete them first)")
	}
	given := stmt.Dest
	defer func() { stmt.Dest = given }()
	d.applyForeignUpdateClauses()
	d.where = Conditions(stmt)

	if ready, ok := stmt.Clauses["SET"]; ok {
		set, ok := ready.Expression.(clause.Set)
		if !ok {
			return d.Unsupported("a hand-built SET clause (use clause.Set or Updates)")
		}
		d.addAssignments(set, Named)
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
	d.byKey = Conditions(stmt)[len(d.where):]

	stmt.Dest = given
	patch := deref(given)
	d.save = patch.Kind() == reflect.Struct && slices.Contains(stmt.Selects, "*")
	carried := d.save || patch.Type() == stmt.Schema.ModelType && d.hasKey(patch)
	for _, a := range set {
		origin := Named
		if field := d.field(a.Column.Name); d.isCounter(field) {
			origin = Automatic
		} else if carried && !d.selects(field) {
			origin = Carried
		}
		d.addAssignments(clause.Set{a}, origin)
	}
	if d.updateColumn {
		d.updateColumn = !d.unlinks()
		return nil
	}
	return d.addAutomaticTimes(patch.Kind() == reflect.Map)
}

// unlinks reports whether association mode is clearing foreign keys. It does so by
// UpdateColumns, which the caller has not asked for, so the behaviors see an ordinary update.
func (d decoder) unlinks() bool {
	setsValue := func(a assignment) bool { return a.origin != Automatic && !a.value.IsNull() }
	return len(d.set) > 0 && !slices.ContainsFunc(d.set, setsValue) && isSentBy(sentByAssociationMode)
}

func deref(value any) reflect.Value {
	v := reflect.ValueOf(value)
	for v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	return v
}

func (d decoder) selects(field *schema.Field) bool {
	return field != nil && slices.ContainsFunc(d.stmt.Selects, func(name string) bool {
		return name != "*" && d.field(name) == field
	})
}

func (d decoder) addAssignments(set clause.Set, origin Origin) {
	for _, given := range set {
		a := assignment{column: given.Column, field: d.field(given.Column.Name), origin: origin}
		if a.field == nil {
			a.value = Value{bound: given.Value, unknown: true}
		} else {
			d.drop(a.field)
			a.column = clause.Column{Name: a.field.DBName}
			a.value = ValueOf(d.ctx(), a.field, given.Value)
		}
		if column, ok := given.Value.(clause.Column); ok && column.Table == "excluded" {
			a.proposed = d.field(column.Name)
		}
		d.set = append(d.set, a)
	}
}

// addAutomaticTimes does for untagged UpdatedAt fields what GORM would have.
func (d decoder) addAutomaticTimes(fromMap bool) error {
	for _, field := range d.Table.Automatic {
		name := field.DBName
		selected, _ := d.stmt.SelectAndOmitColumns(false, true)
		if wanted, listed := selected[name]; listed && !wanted {
			continue
		}
		if given, _ := d.Assignment(field); fromMap && !given.IsNull() || !fromMap && !d.patchHas(name) {
			continue
		}
		now := Time(d.stmt.NowFunc())
		if auto := meta.AutoTimeField(field); auto.Unit != 0 {
			now = Int(auto.Count(d.stmt.NowFunc()))
		}
		d.addAssignments(clause.Set{{Column: clause.Column{Name: name}, Value: now}}, Automatic)
		if !fromMap {
			d.putInFieldOrder()
		}
		for _, row := range d.Structs() {
			if !row.CanAddr() {
				continue
			}
			if err := now.Store(d.ctx(), field, row); err != nil {
				return err
			}
		}
	}
	return nil
}

// putInFieldOrder moves the last assignment to where GORM has it for a struct.
func (d decoder) putInFieldOrder() {
	names, last := d.Table.Schema.DBNames, d.set[len(d.set)-1]
	later := names[slices.Index(names, last.field.DBName)+1:]
	if i := slices.IndexFunc(d.set, func(a assignment) bool { return slices.Contains(later, a.column.Name) }); i >= 0 {
		d.set = slices.Insert(d.set[:len(d.set)-1], i, last)
	}
}

// patchHas reports whether the struct given to Updates has an automatic time
// in this column. GORM goes by that struct's fields, not by the model's.
func (d decoder) patchHas(column string) bool {
	patch := &gorm.Statement{DB: d.stmt.DB}
	if patch.Parse(d.stmt.Dest) != nil {
		return true
	}
	field := patch.Schema.LookUpField(column)
	return field != nil && field.AutoUpdateTime > 0
}
