package store

import (
	"database/sql"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// storedRow is the table's alias where the caller's SQL needs its name.
const storedRow = "stored_row"

// rowQuery writes the SQL of one read of a write's rows.
type rowQuery struct {
	*change.Search
	tx      *Tx
	table   registry.Table
	locking rowLocking
	// hint, if not nil, follows the name of the table.
	hint clause.Expression
	// assigned and beside are the expressions that this read works out.
	assigned, beside []change.Expression
}

// matching is the query for the rows of an update or delete. last are those that the read before has found.
func (q rowQuery) matching(conditions []clause.Expression, last []*change.Row) clause.Expression {
	d, key, hint := q.tx.dialect, q.table.Key(), q.hint
	byKey := clause.Expr{SQL: q.tx.byKey(q.table)}
	var found []clause.Expression
	switch {
	case q.locking == holdFound && len(besideConditions(q.tx, last, len(key))) <= 1:
		found, hint = []clause.Expression{q.table.In(key, change.Keys(last)...)}, byKey
	case q.locking != peek && q.ByKeys, q.listsCompositeKeys(conditions):
		hint = byKey
	case hint == nil:
		hint = clause.Expr{}
	}
	if q.locking != peek && !q.Single {
		found = append(found, q.tx.noScan(q.table)...)
	}
	alias, order := clause.CurrentTable, q.Order
	from := clause.Expr{SQL: "?? WHERE ?", Vars: []any{aliased(q.table, q.Alias), hint, change.All(change.Narrow(conditions, found...)...)}}
	if q.View != nil {
		alias, order = storedRow, nil
		// The filters are checked again on the row as it is once locked.
		filters := change.Aliased(storedRow, change.All(slices.Concat(q.Filters, found)...))
		from = clause.Expr{
			SQL:  "? " + storedRow + "? WHERE (?) IN (?) AND ?",
			Vars: []any{q.table, hint, sqltext.List(meta.Columns(alias, key)), q.keysInView(conditions), filters},
		}
	}
	var columns []any
	for _, column := range meta.Columns(alias, q.Columns) {
		columns = append(columns, column)
	}
	for i, e := range slices.Concat(q.assigned, q.beside) {
		value := sqltext.List([]any{e.SQL})
		if i < len(q.assigned) {
			value = q.tx.asAssigned(q.table, e)
		}
		if q.View != nil {
			value = q.forStoredRow(value, q.aliasedView(), "")
		}
		columns = append(columns, value)
	}
	if order == nil {
		order = clause.Expr{SQL: " ORDER BY ?", Vars: []any{sqltext.List(meta.Columns(alias, key))}}
	}
	query := clause.Expr{SQL: "SELECT ? FROM ??", Vars: []any{sqltext.List(columns), from, order}}
	if q.locking != peek {
		query.SQL += d.Locks().ForUpdate("")
	}
	return query
}

// listsCompositeKeys reports whether the rows are named by several keys of several columns. To weigh
// another index that starts with one of them, MariaDB takes time in the square of the list's length.
func (q rowQuery) listsCompositeKeys(conditions []clause.Expression) bool {
	key := q.table.Key()
	return len(key) > 1 && (q.ByKeys || slices.ContainsFunc(conditions, func(condition clause.Expression) bool {
		in, isList := condition.(change.In)
		return isList && len(in.Tuples) > 1 && slices.Equal(in.Fields, key)
	}))
}

// keysInView is a query for the keys of the rows that meet the conditions in the derived table.
func (q rowQuery) keysInView(conditions []clause.Expression) clause.Expression {
	key := sqltext.List(meta.Columns(clause.CurrentTable, q.table.Key()))
	keys := clause.Expr{SQL: "SELECT ? FROM ? WHERE ?", Vars: []any{key, q.aliasedView(), change.All(conditions...)}}
	if q.Order == nil {
		return keys
	}
	return clause.Expr{SQL: "SELECT * FROM (??) AS limited", Vars: []any{keys, q.Order}}
}

// aliased is the table under the name that the caller's SQL has for it.
func aliased(table registry.Table, alias string) clause.Expression {
	if alias == meta.BareName(table.Name) {
		return table
	}
	return clause.Expr{SQL: "? AS ?", Vars: []any{table, clause.Table{Name: alias}}}
}

func (q rowQuery) aliasedView() clause.Expression {
	return clause.Expr{SQL: "(?) ?", Vars: []any{q.View(q.locking != peek), clause.Table{Name: q.Alias}}}
}

// forStoredRow is the value of the caller's expression for the row at hand,
// with the table's name meaning source, as the expression expects.
func (q rowQuery) forStoredRow(value, source clause.Expression, suffix string) clause.Expression {
	var same []clause.Expression
	for _, field := range q.table.Key() {
		same = append(same, clause.Eq{Column: current(field), Value: clause.Column{Table: storedRow, Name: field.DBName}})
	}
	return clause.Expr{SQL: "(SELECT ? FROM ? WHERE ?" + suffix + ")", Vars: []any{value, source, change.All(same...)}}
}

// scan returns the reader of the query's rows, which end in a column for each of the further fields.
func (q rowQuery) scan(further []*schema.Field, each func(change.Found, change.Tuple) error) func(*sql.Rows) error {
	fields := slices.Clone(q.Columns)
	for _, e := range slices.Concat(q.assigned, q.beside) {
		fields = append(fields, e.Field)
	}
	ctx := q.tx.DB.Statement.Context
	interpret := func(i int, field *schema.Field, raw any) change.Value {
		if i -= len(q.Columns); i >= 0 && i < len(q.assigned) {
			return q.tx.Columns.Result(ctx, field, raw)
		}
		return change.Scanned(ctx, field, raw)
	}
	return scanAs(append(fields, further...), interpret, func(values change.Tuple) error {
		n := len(q.Columns)
		found := change.Found{Columns: values[:n:n]}
		for _, e := range q.assigned {
			found.Assigned, n = append(found.Assigned, change.Result{Field: e.Field, Value: values[n]}), n+1
		}
		for _, e := range q.beside {
			found.Beside, n = append(found.Beside, change.Result{Field: e.Field, Value: values[n]}), n+1
		}
		return each(found, values[n:])
	})
}

func current(field *schema.Field) clause.Column {
	return clause.Column{Table: clause.CurrentTable, Name: field.DBName}
}
