package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Insert is the INSERT of a create, once the behaviors have adjusted its rows.
type Insert struct {
	rows *Rows
	// returned are the fields that the database gives the rows, such as the key.
	returned []*schema.Field
	// unasked are those of them that are only returned because they are computed.
	unasked []*schema.Field
	// counted is set where the key is not returned, but counted from the last id.
	counted bool
}

// returnedRow is a struct of the model with what an Insert returned for one row. Its zero value has nothing.
type returnedRow struct {
	*Insert
	values reflect.Value
}

// Insert puts the behaviors' values in the rows' cells, and asks for the columns to return. Where the
// statement returns any, it also returns those to compare, which the caller does not get.
func (rs *Rows) Insert(compared []*schema.Field) *Insert {
	active := rs.Active()
	for _, row := range active {
		for i := range row.edits {
			if value, written := row.edits[i].written(row.Exists()); written {
				row.setCell(row.edits[i].field, value.bound)
			}
		}
	}
	for _, row := range Existing(active) {
		row.proposeStored()
	}
	rs.stmt.AddClauseIfNotExists(clause.Insert{})
	in := &Insert{rows: rs}
	in.returned = in.addReturning(compared)
	if key := rs.CountedKey(); key != nil {
		in.returned, in.counted = []*schema.Field{key}, true
	}
	return in
}

// CountedKey returns the generated key of a create that has no RETURNING, or nil. The
// database then tells only the first key, and the others follow in even steps.
func (r *Request) CountedKey() *schema.Field {
	key := r.Table.Schema.PrioritizedPrimaryField
	if r.Kind != Create || key == nil || !key.HasDefaultValue || slices.Contains(r.stmt.BuildClauses, "RETURNING") {
		return nil
	}
	return key
}

// ReturnsRows reports whether the statement has a RETURNING.
func (in *Insert) ReturnsRows() bool { return in.returned != nil && !in.counted }

// ReturnsKeys reports whether the RETURNING has the whole key.
func (in *Insert) ReturnsKeys() bool {
	key := in.rows.Table.Key()
	return in.ReturnsRows() && len(key) > 0 &&
		!slices.ContainsFunc(key, func(f *schema.Field) bool { return !slices.Contains(in.returned, f) })
}

// VarsPerRow is the most values that the statement binds for one row.
func (in *Insert) VarsPerRow() int {
	rs, stored := in.rows, Existing(in.rows.Active())
	_, varying := rs.Assignments(stored)
	vars := len(rs.insert.columns) + varying*rs.Table.CaseVars()
	if len(stored) > 0 {
		vars += len(rs.Table.Key()) // For conflictCondition.
	}
	return vars
}

// SetClauses gives the statement the VALUES and ON CONFLICT of some of the rows.
func (in *Insert) SetClauses(rows []*Row) {
	values := clause.Values{Columns: in.rows.insert.columns, Values: make([][]any, len(rows))}
	for i, row := range rows {
		values.Values[i] = row.filledCells()
	}
	in.rows.stmt.AddClause(values)
	if u := in.rows.upsert; u != nil && !u.ignore {
		in.rows.stmt.AddClause(in.conflictClause(rows))
	}
}

// Returned gives a row the struct of the model that has what the statement returned for it.
func (in *Insert) Returned(row *Row, values reflect.Value) {
	row.result = returnedRow{in, values}
	for _, field := range in.rows.computed {
		row.Set(field, FieldValue(in.rows.ctx(), field, values))
	}
}

// returned finds what the database has given the row in a field.
func (r *Row) returned(field *schema.Field) (reflect.Value, bool) {
	if !slices.Contains(r.returnedFields(), field) {
		return reflect.Value{}, false
	}
	value := field.ReflectValueOf(r.write.ctx(), r.result.values)
	return value, !r.result.counted || !value.IsZero()
}

func (r *Row) returnedFields() []*schema.Field {
	if r.result.Insert == nil {
		return nil
	}
	return r.result.returned
}

// Compute leaves a new row's value to the INSERT. It is known once that has run.
func (r *Row) Compute(field *schema.Field, value clause.Expression) {
	r.Set(field, Value{typed: value, bound: value, unknown: true})
	r.write.computed = including(r.write.computed, field)
}

// addReturning asks for the columns that the caller or GORM wants back, and for
// a generated key in any case. It is nil where the database has no RETURNING.
func (in *Insert) addReturning(compared []*schema.Field) []*schema.Field {
	if !slices.Contains(in.rows.stmt.BuildClauses, "RETURNING") {
		return nil
	}
	model := in.rows.Table.Schema
	fields := slices.Clone(model.FieldsWithDefaultDBValue)
	if asked, ok := in.rows.stmt.Clauses["RETURNING"].Expression.(clause.Returning); ok {
		fields = slices.DeleteFunc(fields, func(f *schema.Field) bool { return !f.PrimaryKey })
		if len(asked.Columns) == 0 || asked.Columns[0].Name == "*" {
			asked.Columns = nil
			for _, name := range model.DBNames {
				asked.Columns = append(asked.Columns, clause.Column{Name: name})
			}
		}
		for _, column := range asked.Columns {
			if field := in.rows.field(column.Name); field != nil && !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
	}
	needed := in.rows.computed
	if stored := len(Existing(in.rows.Active())); stored > 0 && stored < len(in.rows.Active()) && in.rows.everyRow {
		needed = slices.Concat(needed, in.rows.Table.Key()) // Only the key tells which rows the upsert has passed over.
	}
	for _, field := range needed {
		if !slices.Contains(fields, field) {
			fields, in.unasked = append(fields, field), append(in.unasked, field)
		}
	}
	fields = slices.DeleteFunc(fields, func(f *schema.Field) bool { return !f.Readable })
	delete(in.rows.stmt.Clauses, "RETURNING")
	if len(fields) == 0 {
		return nil
	}
	returning := clause.Returning{}
	all := slices.Clone(fields)
	for _, field := range compared {
		all = including(all, field)
	}
	returning.Columns = meta.Columns("", all)
	in.rows.stmt.AddClause(returning)
	return fields
}

// proposeStored copies some of a stored row's values into the upsert's VALUES. The
// upsert does not assign those columns, so they stay as they are.
func (r *Row) proposeStored() {
	w, key := r.write, r.write.Table.Key()
	// A database checks constraints before it looks for the conflict. An empty stamp,
	// slug or position would fail NOT NULL or CHECK.
	fields := slices.DeleteFunc(slices.Clone(w.Table.Owned), func(field *schema.Field) bool {
		given, _ := r.proposed(field)
		return !given.IsZero() || !slices.Contains(w.read, field) || r.Written(field)
	})
	// MySQL tries the primary key first. Without it, a stale slug could match another row.
	if w.Table.dialect.Inserts().UpsertsOnAnyKey() && !slices.ContainsFunc(key, r.Written) {
		fields = append(fields, key...)
	}
	for _, field := range fields {
		if stored := r.Old(field); field.Creatable && !stored.IsNull() {
			r.setCell(field, stored.bound)
		}
	}
}

func (in *Insert) conflictClause(rows []*Row) clause.OnConflict {
	rs, stored := in.rows, Existing(rows)
	conflict := rs.upsert.OnConflict
	if key, found := rs.partialKey(in.targetFields()); found && len(conflict.TargetWhere.Exprs) == 0 {
		conflict.TargetWhere.Exprs = []clause.Expression{clause.Expr{SQL: key.Where}}
	}
	conflict.Where = in.conflictCondition(stored)
	if !conflict.DoNothing {
		conflict.DoUpdates, _ = rs.Assignments(stored)
	}
	if !conflict.DoNothing && len(conflict.DoUpdates) == 0 {
		// Nothing is left to set, but the row must still count and be returned.
		name := rs.Table.Schema.DBNames[0]
		conflict.DoUpdates = clause.Set{{Column: clause.Column{Name: name}, Value: clause.Column{Table: clause.CurrentTable, Name: name}}}
	}
	// MySQL's upsert reacts to every unique index, and its count does not tell a row that it has met from one
	// that it has added.
	if inserts := rs.Table.dialect.Inserts(); inserts.UpsertsOnAnyKey() && rs.everyRow && len(stored) < len(rows) {
		name := rs.Table.Schema.DBNames[0]
		wasRead := inserts.OnlyIf(clause.Column{Table: clause.CurrentTable, Name: name}, rs.Table.In(rs.Table.Key(), Keys(stored)...))
		conflict.DoUpdates = append(clause.Set{{Column: clause.Column{Name: name}, Value: wasRead}}, conflict.DoUpdates...)
	}
	return conflict
}

// conflictCondition is the upsert's WHERE. The read has already checked it for the stored
// rows, before their proposed values were changed, so they pass by key. The caller's
// condition remains for a row that another writer has added since.
func (in *Insert) conflictCondition(stored []*Row) clause.Where {
	where := in.rows.upsert.Where
	switch {
	case in.rows.view != nil && in.rows.stored: // It is about the derived table, which the INSERT cannot see.
		return clause.Where{}
	case len(where.Exprs) == 0 || len(stored) == 0:
		return where
	}
	return clause.Where{Exprs: []clause.Expression{clause.Expr{SQL: "(?) OR (?)", Vars: []any{in.rows.Table.In(in.rows.Table.Key(), Keys(stored)...), All(where.Exprs...)}}}}
}

func (in *Insert) targetFields() []*schema.Field {
	var fields []*schema.Field
	for _, column := range in.rows.upsert.Columns {
		fields = append(fields, in.rows.field(column.Name))
	}
	return fields
}
