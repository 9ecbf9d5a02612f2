package store

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Evaluate replaces the expressions that wanted columns are created from with
// their results, so that behaviors see what is stored.
func (tx *Tx) Evaluate(table registry.Table, rows *change.Rows) error {
	const widestSelect = 1000
	for cells := range slices.Chunk(rows.ExpressionCells(), widestSelect) {
		fields, values := make([]*schema.Field, len(cells)), make([]clause.Expression, len(cells))
		for i, cell := range cells {
			fields[i], values[i] = cell.Field, tx.typed(storedRow, cell.Expression)
		}
		// The join yields one row of NULLs, there to lend its column types.
		results, err := tx.Query(table, fields, clause.Expr{
			SQL: "SELECT ? FROM (SELECT 1) one_row LEFT JOIN ? " + storedRow + " ON 1=0", Vars: []any{sqltext.List(values), table},
		})
		if err != nil {
			return err
		}
		for i, cell := range cells {
			cell.Set(results[0][i])
		}
	}
	return nil
}

// typed is an expression for a select list, in the type of its column in the table of the alias.
func (tx *Tx) typed(alias string, e change.Expression) clause.Expression {
	return tx.dialect.Inserts().Typed(clause.Column{Table: alias, Name: e.Field.DBName}, e.SQL)
}
