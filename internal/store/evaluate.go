package store

import (
	"cmp"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Evaluate works out what the database would give the wanted columns of new rows, so that
// behaviors see what is stored: the results of expressions, and the defaults of checked columns.
func (tx *Tx) Evaluate(table registry.Table, rows *change.Rows) error {
	defaults, err := tx.fillConstantDefaults(table, rows)
	if err != nil {
		return err
	}
	const widestSelect = 1000
	for cells := range slices.Chunk(append(rows.ExpressionCells(), defaults...), widestSelect) {
		if err := cmp.Or(tx.ReadColumns(table), tx.reserve(table)); err != nil {
			return err
		}
		fields, values := make([]*schema.Field, len(cells)), make([]clause.Expression, len(cells))
		for i, cell := range cells {
			fields[i], values[i] = cell.Field, tx.asAssigned(table, cell.Expression)
		}
		result := func(_ int, field *schema.Field, raw any) change.Value {
			return tx.Columns.Result(tx.DB.Statement.Context, field, raw)
		}
		err := tx.conn(table).Query(clause.Expr{SQL: "SELECT ?", Vars: []any{sqltext.List(values)}}, scanAs(fields, result, func(results change.Tuple) error {
			for i, cell := range cells {
				cell.Set(results[i])
			}
			return nil
		}))
		if err != nil {
			return err
		}
	}
	return nil
}

// fillConstantDefaults gives new rows the defaults of the checked columns that they leave out.
// It returns the cells whose default is an expression.
func (tx *Tx) fillConstantDefaults(table registry.Table, rows *change.Rows) (rest []change.Cell, err error) {
	ctx := tx.DB.Statement.Context
	for _, field := range rows.Checked() {
		isMarker := table.Liveness != nil && slices.Contains(table.Liveness.Markers(), field)
		if table.Owns(field) && !isMarker || !field.Creatable {
			continue
		}
		for _, cell := range rows.LeftOut(field) {
			if err := tx.ReadColumns(table); err != nil {
				return nil, err
			}
			column := tx.column(table, field)
			switch text, isConstant := column.ConstantDefault(); {
			case isConstant:
				cell.Set(change.Scanned(ctx, field, text))
			case column.Default == "" && field.DefaultValueInterface != nil:
				cell.Set(change.ValueOf(ctx, field, field.DefaultValueInterface))
			case column.Default == "":
			case tx.dialect.Inserts().DefaultsReadColumns() && tx.namesColumn(table, wordsOf(column.Default)):
				return nil, rows.Unsupported("the default of %s is made from other columns (give it a value)",
					field.Name)
			default:
				cell.SQL = clause.Expr{SQL: "(?)", Vars: []any{sqltext.Func(func(b clause.Builder) { sqltext.Write(b, column.Default) })}}
				rest = append(rest, cell)
			}
		}
	}
	return rest, nil
}

// asAssigned is an expression for a select list, with the value that its column would get.
func (tx *Tx) asAssigned(table registry.Table, e change.Expression) clause.Expression {
	return tx.dialect.Inserts().AsAssigned(tx.column(table, e.Field), e.SQL)
}
