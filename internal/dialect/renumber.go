package dialect

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// LocksNeighbours reports whether a write can lock the index entry that follows
// its own. A range update reads one entry too far, and so does the duplicate
// check of a unique index, at any isolation level.
func (d Lists) LocksNeighbours() bool { return d == mysql }

// ScansWait reports whether an UPDATE or DELETE that scans a table can wait for rows
// that it does not match. MySQL chooses a scan where much of the table matches.
func (d Locks) ScansWait() bool { return d == mysql }

// ByIndex is what follows a table's name to keep a locking read on one of the indexes, if there are any.
func (d Locks) ByIndex(names ...string) clause.Expression {
	if d != mysql || len(names) == 0 {
		return clause.Expr{}
	}
	return clause.Expr{SQL: " FORCE INDEX (?)", Vars: []any{sqltext.List(meta.ColumnsNamed("", names))}}
}

// BigInt binds a number for arithmetic on a column. PostgreSQL would give it
// the column's type, which may be too narrow.
func (d Lists) BigInt(n int64) clause.Expression {
	if d == postgres {
		return clause.Expr{SQL: "CAST(? AS bigint)", Vars: []any{n}}
	}
	return clause.Expr{SQL: "?", Vars: []any{n}}
}

// UpdateEach is a statement that gives each of many rows its own value in one
// column, in time linear in their number. A row is its key and then the value.
func (d Lists) UpdateEach(table, byKey string, key []string, column string, rows [][]any) clause.Expression {
	const alias = "new_values"
	bare := meta.BareName(table)
	var same []clause.Expression
	for _, name := range key {
		same = append(same, clause.Eq{Column: clause.Column{Table: bare, Name: name}, Value: clause.Column{Table: alias, Name: name}})
	}
	values := Dialect(d).RowSet(table, append(key[:len(key):len(key)], column), rows)
	target, value, on := clause.Table{Name: table}, clause.Column{Table: alias, Name: column}, clause.And(same...)
	if d == mysql {
		return clause.Expr{
			SQL:  "UPDATE (?) " + alias + " STRAIGHT_JOIN ?" + byKey + " ON ? SET ? = ?",
			Vars: []any{values, target, on, clause.Column{Table: bare, Name: column}, value},
		}
	}
	return clause.Expr{SQL: "UPDATE ? SET ? = ? FROM (?) " + alias + " WHERE ?", Vars: []any{target, clause.Column{Name: column}, value, values, on}}
}

// OrdersByNullColumns reports whether a column that must be NULL has to be in an
// ORDER BY for the index's later columns to serve it. On MySQL it must not be.
func (d Lists) OrdersByNullColumns() bool { return d == postgres }
