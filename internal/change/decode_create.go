package change

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// insert is the column list of an INSERT.
type insert struct {
	columns []clause.Column
	// fields follows columns, with nil for a column that the model lacks.
	fields []*schema.Field
	origin Origin
	// recent has each column's last interpreted cell, as a batch repeats most of
	// its cells from row to row.
	recent []Value
	// returned are the fields that the database gives the rows, such as the key.
	returned []*schema.Field
	// unasked are those of them that are only returned because they are computed.
	unasked []*schema.Field
	// inferred is set where they are not read back, but counted from the last id.
	inferred bool
}

// interpret is ValueOf for a cell of the i-th column.
func (in *insert) interpret(ctx context.Context, i int, cell any) Value {
	if len(in.recent) <= i {
		in.recent = append(in.recent, make([]Value, len(in.fields)-len(in.recent))...)
	}
	// Only a comparable cell is kept, so this cannot panic.
	if in.recent[i].bound == cell {
		return in.recent[i]
	}
	value := ValueOf(ctx, in.fields[i], cell)
	if _, isText := cell.(string); isText || reflect.ValueOf(value.bound).Comparable() {
		in.recent[i] = value
	}
	return value
}

func (w *Write) decodeCreate() error {
	stmt := w.stmt
	targets, err := w.createTargets()
	if err != nil {
		return err
	}
	if !stmt.Unscoped {
		w.applyForeignClauses(stmt.Schema.CreateClauses)
	}
	conflict, isUpsert := stmt.Clauses["ON CONFLICT"]
	written, _ := conflict.Expression.(clause.OnConflict)
	if written.UpdateAll {
		written.DoUpdates = slices.Clip(written.DoUpdates) // GORM appends to it.
		stmt.AddClause(written)
	}
	_, savesSlice := stmt.Settings.Load("gorm:update_track_time")
	w.save = isUpsert && (savesSlice || written.UpdateAll && stmt.SkipHooks && slices.Contains(stmt.Selects, "*"))

	restore := w.hideStamps(targets)
	values := callbacks.ConvertToCreateValues(stmt)
	restore()
	if stmt.Error != nil {
		return stmt.Error
	}

	w.insert = &insert{columns: values.Columns, fields: make([]*schema.Field, len(values.Columns)), origin: Named}
	for i, column := range values.Columns {
		w.insert.fields[i] = w.field(column.Name)
	}
	rows := make([]Row, len(targets))
	w.Rows = make([]*Row, len(targets))
	for i, target := range targets {
		rows[i] = Row{write: w, target: target}
		if i < len(values.Values) {
			rows[i].cells = values.Values[i]
		}
		w.Rows[i] = &rows[i]
	}
	if targets[0].Kind() == reflect.Struct {
		w.insert.origin = Carried
		w.takeStampsAsGiven()
	}
	return w.decodeUpsert(written)
}

// createTargets returns the caller's struct or map for each row.
func (w *Write) createTargets() ([]reflect.Value, error) {
	dest := w.stmt.ReflectValue
	targets := []reflect.Value{dest}
	if dest.Kind() == reflect.Slice || dest.Kind() == reflect.Array {
		targets = make([]reflect.Value, dest.Len())
		for i := range targets {
			targets[i] = reflect.Indirect(dest.Index(i))
		}
	}
	if len(targets) == 0 {
		return nil, gorm.ErrEmptySlice
	}
	for i, target := range targets {
		switch {
		case !target.IsValid():
			return nil, fmt.Errorf("row %d to create is nil: %w", i, gorm.ErrInvalidData)
		case target.Type() == reflect.TypeFor[map[string]any]():
		case target.Type() != w.Table.Schema.ModelType:
			return nil, w.Unsupported("creating from a %s (pass the model or a map)", target.Type())
		case !target.CanAddr():
			return nil, gorm.ErrInvalidValue
		}
	}
	return targets, nil
}

// stamps are the tagged columns that GORM would fill with its own clock.
func (w *Write) stamps() []*schema.Field {
	var fields []*schema.Field
	for _, field := range w.Table.Owned {
		if field.AutoCreateTime > 0 || field.AutoUpdateTime > 0 {
			fields = append(fields, field)
		}
	}
	return fields
}

// hideStamps keeps GORM from writing its clock to the caller's structs. Its
// schema cannot be told not to, since other goroutines share it.
func (w *Write) hideStamps(targets []reflect.Value) (restore func()) {
	stamps := w.stamps()
	each := func(do func(reflect.Value)) {
		for _, field := range stamps {
			for _, target := range targets {
				if target.Kind() == reflect.Struct {
					do(field.ReflectValueOf(w.ctx(), target))
				}
			}
		}
	}
	var undo Undo
	each(func(stamp reflect.Value) {
		if !stamp.IsZero() {
			undo.remember(stamp).SetZero()
		}
	})
	return func() {
		each(reflect.Value.SetZero)
		undo.Run()
	}
}

func (w *Write) takeStampsAsGiven() {
	for _, field := range w.stamps() {
		i, zero := slices.Index(w.insert.fields, field), reflect.Zero(field.FieldType).Interface()
		for _, row := range w.Rows {
			switch {
			case i < 0 || w.isDefault(field, row.cells[i]):
			case field.ReflectValueOf(w.ctx(), row.target).IsZero():
				row.cells[i] = zero
			default:
				row.cells[i], _ = field.ValueOf(w.ctx(), row.target)
			}
		}
	}
	// GORM leaves out a column that has a database default and looks unset.
	for _, field := range w.stamps() {
		if !field.HasDefaultValue || field.DefaultValueInterface != nil || w.Omits(field) {
			continue
		}
		for _, row := range w.Rows {
			if given, zero := field.ValueOf(w.ctx(), row.target); !zero {
				row.setCell(field, given)
			}
		}
	}
}

// isDefault reports whether a cell leaves its column to the database.
func (w *Write) isDefault(field *schema.Field, cell any) bool {
	expr, ok := cell.(clause.Expr)
	return ok && len(expr.Vars) == 0 && (expr.SQL == "DEFAULT" || expr.SQL == w.defaultCell(field).SQL)
}

func (w *Write) defaultCell(field *schema.Field) clause.Expr {
	if field.DefaultValueInterface != nil {
		return clause.Expr{SQL: "?", Vars: []any{field.DefaultValueInterface}}
	}
	return w.Table.Dialect.Inserts().Default(field.DefaultValue)
}

// proposed returns the row's value in the INSERT.
func (r *Row) proposed(field *schema.Field) (Value, Origin) {
	in := r.write.insert
	i := slices.Index(in.fields, field)
	if i < 0 || i >= len(r.cells) || r.cells[i] == unset || r.write.isDefault(field, r.cells[i]) {
		return Value{}, Absent
	}
	if len(r.write.Rows) == 1 {
		return ValueOf(r.write.ctx(), field, r.cells[i]), in.origin
	}
	return in.interpret(r.write.ctx(), i, r.cells[i]), in.origin
}

// unset fills the cells of a column that only other rows have a value for.
var unset any = new(struct{ _ byte })

// setCell puts a value in the INSERT, adding its column if need be.
func (r *Row) setCell(field *schema.Field, value any) {
	in := r.write.insert
	i := slices.Index(in.fields, field)
	if i < 0 {
		i = len(in.fields)
		in.fields = append(in.fields, field)
		in.columns = append(in.columns, clause.Column{Name: field.DBName})
	}
	for len(r.cells) <= i {
		r.cells = append(r.cells, unset)
	}
	r.cells[i] = value
}

// filledCells returns the row's cells with one for every column.
func (r *Row) filledCells() []any {
	in := r.write.insert
	for len(r.cells) < len(in.fields) {
		r.cells = append(r.cells, unset)
	}
	for i, field := range in.fields {
		switch {
		case r.cells[i] != unset:
		case field == nil:
			r.cells[i] = nil
		default:
			r.cells[i] = r.write.defaultCell(field)
		}
	}
	return r.cells
}
