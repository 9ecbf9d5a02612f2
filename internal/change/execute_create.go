package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// RequireEveryRow makes it an error for an upsert to pass over a row that Load
// took to be new, because a behavior has already made room for it.
func (w *Write) RequireEveryRow() { w.everyRow = true }

// CanCompute reports whether Row.Compute works for the field: the write only
// inserts, no behavior wants the value, and the database can return it.
func (w *Write) CanCompute(field *schema.Field) bool {
	return !w.Alters() && !w.Wants(field) && field.Readable && w.Table.Dialect.Inserts().InsertReadsOwnTable() &&
		slices.Contains(w.stmt.BuildClauses, "RETURNING")
}

// Compute leaves a new row's value to the INSERT. It is known once that has run.
func (r *Row) Compute(field *schema.Field, value clause.Expression) {
	r.Set(field, Value{typed: value, bound: value, unknown: true})
	r.write.computed = including(r.write.computed, field)
}

func (e *executor) create() error {
	rows := e.Active()
	for _, row := range rows {
		for i := range row.edits {
			if value, written := row.edits[i].written(row.Exists()); written {
				row.setCell(row.edits[i].field, value.bound)
			}
		}
	}
	stored := Existing(rows)
	for _, row := range stored {
		row.proposeStored()
	}
	e.stmt.AddClauseIfNotExists(clause.Insert{})
	returned := e.addReturning()
	_, varying := e.assignments(stored)
	vars := len(e.insert.columns) + varying*e.Table.CaseVars()
	if len(stored) > 0 {
		vars += len(e.Table.Key()) // For conflictCondition.
	}
	for _, part := range e.apartByKey(rows) {
		for _, chunk := range Chunks(e.Table.Dialect, part, vars) {
			if err := e.insertRows(chunk, returned); err != nil {
				return err
			}
		}
	}
	return nil
}

// Existing returns the rows that were stored before the write.
func Existing(rows []*Row) []*Row {
	var found []*Row
	for _, row := range rows {
		if row.Exists() {
			found = append(found, row)
		}
	}
	return found
}

// addReturning asks for the columns that the caller or GORM wants back, and for
// a generated key in any case. It is nil where the database has no RETURNING.
func (e *executor) addReturning() []*schema.Field {
	if !slices.Contains(e.stmt.BuildClauses, "RETURNING") {
		return nil
	}
	model := e.Table.Schema
	fields := slices.Clone(model.FieldsWithDefaultDBValue)
	if asked, ok := e.stmt.Clauses["RETURNING"].Expression.(clause.Returning); ok {
		fields = slices.DeleteFunc(fields, func(f *schema.Field) bool { return !f.PrimaryKey })
		if len(asked.Columns) == 0 || asked.Columns[0].Name == "*" {
			asked.Columns = nil
			for _, name := range model.DBNames {
				asked.Columns = append(asked.Columns, clause.Column{Name: name})
			}
		}
		for _, column := range asked.Columns {
			if field := e.field(column.Name); field != nil && !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
	}
	for _, field := range e.computed {
		if !slices.Contains(fields, field) {
			fields, e.insert.unasked = append(fields, field), append(e.insert.unasked, field)
		}
	}
	fields = slices.DeleteFunc(fields, func(f *schema.Field) bool { return !f.Readable })
	delete(e.stmt.Clauses, "RETURNING")
	if len(fields) == 0 {
		return nil
	}
	returning := clause.Returning{}
	for _, field := range fields {
		returning.Columns = append(returning.Columns, clause.Column{Name: field.DBName})
	}
	e.stmt.AddClause(returning)
	return fields
}

func (e *executor) insertRows(rows []*Row, returned []*schema.Field) error {
	values := clause.Values{Columns: e.insert.columns, Values: make([][]any, len(rows))}
	for i, row := range rows {
		values.Values[i] = row.filledCells()
	}
	e.stmt.AddClause(values)
	e.setConflictClause(Existing(rows))

	// GORM pairs returned rows with structs by their order and by which look
	// unset, and fails on a slice of maps. Blank structs suit it in all cases.
	scratch := reflect.New(reflect.SliceOf(e.Table.Schema.ModelType))
	scratch.Elem().Set(reflect.MakeSlice(scratch.Elem().Type(), len(rows), len(rows)))
	byRow := returned != nil
	if generated := e.countedKey(); generated != nil {
		// Without RETURNING, GORM numbers the structs that have no key.
		returned = []*schema.Field{generated}
		for i, row := range rows {
			if err := row.New(generated).Store(e.ctx(), generated, scratch.Elem().Index(i)); err != nil {
				return err
			}
		}
	}
	stmt := e.stmt
	dest, destValue := stmt.Dest, stmt.ReflectValue
	stmt.Dest, stmt.ReflectValue = scratch.Interface(), scratch.Elem()
	affected, err := e.statement(stmt.BuildClauses)
	stmt.Dest, stmt.ReflectValue = dest, destValue
	e.Affected += affected
	if err != nil || stmt.DryRun {
		return err
	}

	if e.upsert != nil && affected < int64(len(rows)) && (byRow || e.upsert.DoNothing) {
		if e.everyRow {
			return e.Unsupported("the upsert met a row by a unique index that the model does not declare, or one added meanwhile (name the conflict's Columns)")
		}
		// There is no telling which rows the returned values belong to.
		return nil
	}
	if err := e.countKeys(rows, scratch.Elem()); err != nil {
		return err
	}
	e.insert.returned, e.insert.inferred = returned, !byRow
	for i, row := range rows {
		row.result = scratch.Elem().Index(i)
		for _, field := range e.computed {
			row.Set(field, FieldValue(e.ctx(), field, row.result))
		}
	}
	return nil
}

func (e *executor) setConflictClause(rows []*Row) {
	if e.upsert == nil || e.upsert.ignore {
		return
	}
	conflict := e.upsert.OnConflict
	if key, found := e.partialKey(e.targetFields()); found && len(conflict.TargetWhere.Exprs) == 0 {
		conflict.TargetWhere.Exprs = []clause.Expression{clause.Expr{SQL: key.Where}}
	}
	conflict.Where = e.conflictCondition(rows)
	if !conflict.DoNothing {
		conflict.DoUpdates, _ = e.assignments(rows)
	}
	if !conflict.DoNothing && len(conflict.DoUpdates) == 0 {
		// Nothing is left to set, but the row must still count and be returned.
		name := e.Table.Schema.DBNames[0]
		conflict.DoUpdates = clause.Set{{Column: clause.Column{Name: name}, Value: clause.Column{Table: clause.CurrentTable, Name: name}}}
	}
	e.stmt.AddClause(conflict)
}

// conflictCondition is the upsert's WHERE. Load has already checked it for the stored
// rows, before their proposed values were changed, so they pass by key. The caller's
// condition remains for a row that another writer has added since.
func (e *executor) conflictCondition(stored []*Row) clause.Where {
	where := e.upsert.Where
	switch {
	case e.view != nil && e.loaded: // It is about the derived table, which the INSERT cannot see.
		return clause.Where{}
	case len(where.Exprs) == 0 || len(stored) == 0:
		return where
	}
	return clause.Where{Exprs: []clause.Expression{clause.Expr{SQL: "(?) OR (?)", Vars: []any{e.Table.In(e.Table.Key(), Keys(stored)...), All(where.Exprs...)}}}}
}

func (e *executor) targetFields() []*schema.Field {
	var fields []*schema.Field
	for _, column := range e.upsert.Columns {
		fields = append(fields, e.field(column.Name))
	}
	return fields
}

// returned finds what the database has given the row in a field.
func (r *Row) returned(field *schema.Field) (reflect.Value, bool) {
	if !r.result.IsValid() || !slices.Contains(r.write.insert.returned, field) {
		return reflect.Value{}, false
	}
	value := field.ReflectValueOf(r.write.ctx(), r.result)
	return value, !r.write.insert.inferred || !value.IsZero()
}
