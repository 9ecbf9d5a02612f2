package change

import (
	"context"
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// insert is the columns and rows of an INSERT.
type insert struct {
	columns []clause.Column
	// fields follows columns, with nil for a column that the model lacks.
	fields []*schema.Field
	origin Origin
	// recent has each column's last interpreted cell, as a batch repeats most of
	// its cells from row to row.
	recent  []Value
	rows    []newRow
	dialect dialect.Dialect
}

// newRow is the caller's struct or map for one row of an INSERT, and its cells in the order of the columns.
type newRow struct {
	target reflect.Value
	cells  []any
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

// isDefault reports whether a cell leaves its column to the database.
func (in *insert) isDefault(field *schema.Field, cell any) bool {
	expr, ok := cell.(clause.Expr)
	return ok && len(expr.Vars) == 0 && (expr.SQL == "DEFAULT" || expr.SQL == in.defaultCell(field).SQL)
}

func (in *insert) defaultCell(field *schema.Field) clause.Expr {
	if field.DefaultValueInterface != nil {
		return clause.Expr{SQL: "?", Vars: []any{field.DefaultValueInterface}}
	}
	return in.dialect.Inserts().Default(field.DefaultValue)
}

// proposed returns the row's value in the INSERT.
func (r *Row) proposed(field *schema.Field) (Value, Origin) {
	in := r.write.insert
	i := slices.Index(in.fields, field)
	if !in.has(r.cells, i) {
		return Value{}, Absent
	}
	if len(in.rows) == 1 {
		return ValueOf(r.write.ctx(), field, r.cells[i]), in.origin
	}
	return in.interpret(r.write.ctx(), i, r.cells[i]), in.origin
}

// unset fills the cells of a column that only other rows have a value for.
var unset any = new(struct{ _ byte })

// withCell returns a row's cells with a value for the field, and adds its column to the INSERT if need be.
func (in *insert) withCell(cells []any, field *schema.Field, value any) []any {
	i := slices.Index(in.fields, field)
	if i < 0 {
		i = len(in.fields)
		in.fields = append(in.fields, field)
		in.columns = append(in.columns, clause.Column{Name: field.DBName})
	}
	for len(cells) <= i {
		cells = append(cells, unset)
	}
	cells[i] = value
	return cells
}

func (r *Row) setCell(field *schema.Field, value any) {
	r.cells = r.write.insert.withCell(r.cells, field, value)
}

// Cell is one value of a new row that the database must work out.
type Cell struct {
	Expression
	row *Row
}

// Set puts the result of the expression in its place.
func (c Cell) Set(result Value) { c.row.setCell(c.Field, result) }

// ExpressionCells returns the expressions that the wanted columns of new rows are created from.
func (rs *Rows) ExpressionCells() []Cell {
	if rs.insert == nil {
		return nil
	}
	var cells []Cell
	for i, field := range rs.insert.fields {
		if !rs.Wants(field) {
			continue
		}
		for _, row := range rs.all {
			if i < len(row.cells) && computable(row.cells[i]) && !rs.insert.isDefault(field, row.cells[i]) {
				cells = append(cells, Cell{Expression{Field: field, SQL: row.cells[i]}, row})
			}
		}
	}
	return cells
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
			r.cells[i] = in.defaultCell(field)
		}
	}
	return r.cells
}

// LeftOut returns the cells of the new rows that give the field no value, and so leave it to the table's default.
func (rs *Rows) LeftOut(field *schema.Field) []Cell {
	var cells []Cell
	for i := 0; rs.insert != nil && i < len(rs.all); i++ {
		if in, row := rs.insert, rs.all[i]; !in.has(row.cells, slices.Index(in.fields, field)) {
			cells = append(cells, Cell{Expression{Field: field}, row})
		}
	}
	return cells
}

// has reports whether a row's cells have a value for the i-th column. i may be -1.
func (in *insert) has(cells []any, i int) bool {
	return i >= 0 && i < len(cells) && cells[i] != unset && !in.isDefault(in.fields[i], cells[i])
}
