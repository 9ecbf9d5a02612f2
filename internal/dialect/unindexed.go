package dialect

import "gorm.io/gorm/clause"

// Unindexed is a write's condition in a form that leads to no index, where that
// matters. MySQL may prefer the index of a column even to the primary key. It
// then locks the index entry before the row, and deadlocks with a writer who
// holds the row and changes that column.
func (d Locks) Unindexed(condition clause.Expression) clause.Expression {
	if d != mysql {
		return condition
	}
	return clause.Expr{SQL: "(?) IS TRUE", Vars: []any{condition}}
}
