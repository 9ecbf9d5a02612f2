package change

import (
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// A field type of another plugin, such as a version for optimistic locking, can adjust each
// statement through clauses. gorm.DeletedAt's part is played by the pipeline.

// HasForeignClause reports whether any of a schema's clauses is another plugin's.
func HasForeignClause(clauses []clause.Interface) bool {
	return slices.ContainsFunc(clauses, isForeign)
}

func isForeign(c clause.Interface) bool {
	switch c.(type) {
	case gorm.SoftDeleteUpdateClause, gorm.SoftDeleteDeleteClause:
		return false
	}
	return true
}

// applyForeignClauses lets the clauses adjust the statement as they would without this library.
func (d decoder) applyForeignClauses(clauses []clause.Interface) {
	for _, c := range clauses {
		if isForeign(c) {
			d.stmt.AddClause(c)
		}
	}
}

// applyForeignUpdateClauses may leave a map in Dest, in place of what the caller gave.
func (d decoder) applyForeignUpdateClauses() {
	stmt, given := d.stmt, d.stmt.Dest
	if !HasForeignClause(stmt.Schema.UpdateClauses) {
		return
	}
	patch := deref(given)
	callers, isMap := mapIn(patch)
	if isMap {
		stmt.Dest = maps.Clone(callers)
	}
	d.applyForeignClauses(stmt.Schema.UpdateClauses)
	adjusted, _ := stmt.Dest.(map[string]any)
	for name, value := range adjusted {
		_, isCallers := callers[name]
		if _, isSQL := value.(clause.Expr); isSQL && !isCallers && d.field(name) != nil {
			d.counters = append(d.counters, d.field(name))
		}
	}
	if adjusted != nil && patch.IsValid() && patch.Type() == stmt.Schema.ModelType {
		d.matchStruct(adjusted, patch, patch.CanAddr() && given == stmt.Model)
	}
}

// matchStruct mends a map that was made from a struct, where GORM treats the two
// differently: it does not assign the model's own key, and it has stamps in a struct.
func (d decoder) matchStruct(values map[string]any, patch reflect.Value, isModel bool) {
	for name, field := range d.Table.Schema.FieldsByDBName {
		if field.PrimaryKey && isModel {
			delete(values, name)
			delete(values, field.Name)
		}
		if _, found := values[name]; found || field.AutoUpdateTime == 0 {
			continue
		}
		if stamp, zero := field.ValueOf(d.ctx(), patch); !zero {
			values[name] = stamp
		}
	}
}

func (r *Request) isCounter(field *schema.Field) bool { return slices.Contains(r.counters, field) }

// KeepCounters takes out of the write what other plugins count up in each update, such as a version.
func (p *Plan) KeepCounters() {
	for _, field := range p.counters {
		p.drop(field)
	}
}

// onlyInsert is for the upsert that Save falls back to when its update has found no row. Where the
// row exists, another plugin's condition has refused that update, as for a stale version.
func (d decoder) onlyInsert() clause.OnConflict {
	conflict := clause.OnConflict{DoNothing: true}
	for _, field := range d.Table.Key() {
		conflict.Columns = append(conflict.Columns, clause.Column{Name: field.DBName})
	}
	d.stmt.AddClause(conflict)
	return conflict
}
