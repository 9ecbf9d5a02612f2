package dialect

import (
	"regexp"
	"strconv"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// RowSet is a query that returns the given rows, each with one value per
// column, in the types of those columns of table. Its first column, row_index,
// numbers the rows from 0. A row of NULLs may come with them.
func (d Dialect) RowSet(table string, columns []string, rows [][]any) clause.Expression {
	// MySQL recurses through the branches of a UNION, so a long one is nested.
	const mostBranches = 250
	switch {
	case d == postgres:
		return postgresRowSet(table, columns, rows)
	case d != mysql || len(rows) <= mostBranches:
		return d.unionRowSet(table, columns, rows, 0)
	}
	return sqltext.Func(func(b clause.Builder) {
		for first := 0; first < len(rows); first += mostBranches {
			if first > 0 {
				sqltext.Write(b, " UNION ALL ")
			}
			part := d.unionRowSet(table, columns, rows[first:min(first+mostBranches, len(rows))], first)
			clause.Expr{SQL: "SELECT * FROM (?) part", Vars: []any{part}}.Build(b)
		}
	})
}

// unionRowSet takes its names and types from a first branch that has no rows.
func (d Dialect) unionRowSet(table string, columns []string, rows [][]any, firstIndex int) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "SELECT 0 AS row_index")
		writeColumns(b, columns)
		sqltext.Write(b, " FROM ")
		b.WriteQuoted(clause.Table{Name: table})
		sqltext.Write(b, " WHERE 1=0")
		first, next, end := " UNION ALL VALUES (", ",(", ")"
		if d == mysql {
			first, next, end = " UNION ALL SELECT ", " UNION ALL SELECT ", ""
		}
		for i, row := range rows {
			sqltext.Write(b, first+strconv.Itoa(firstIndex+i)+",")
			b.AddVar(b, row...)
			sqltext.Write(b, end)
			first = next
		}
	})
}

// postgresRowSet takes its types from a first row of NULLs. It must have no UNION ALL.
// PostgreSQL checks a row again after waiting for its writer, and a join with a
// UNION ALL can fail that check: the statement then leaves the row out, with no error.
func postgresRowSet(table string, columns []string, rows [][]any) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "SELECT * FROM (VALUES (NULL::int")
		for _, column := range columns {
			sqltext.Write(b, ",")
			nullLike(table, column).Build(b)
		}
		for i, row := range rows {
			sqltext.Write(b, "),("+strconv.Itoa(i)+",")
			b.AddVar(b, row...)
		}
		sqltext.Write(b, ")) row_set (row_index")
		writeColumns(b, columns)
		sqltext.Write(b, ")")
	})
}

// writeColumns writes each name with a comma before it.
func writeColumns(b clause.Builder, columns []string) {
	for _, column := range columns {
		sqltext.Write(b, ",")
		b.WriteQuoted(column)
	}
}

// nullLike is a NULL of a column's type. A cast to the table's row type would
// find a built-in type first, for a table named like one.
func nullLike(table, column string) clause.Expression {
	return clause.Expr{SQL: "(SELECT ? FROM ? WHERE false)", Vars: []any{clause.Column{Name: column}, clause.Table{Name: table}}}
}

// In is the condition that the columns of table hold one of the tuples. The
// columns may be qualified by an alias. A tuple with a NULL matches nothing.
func (d Dialect) In(table string, columns []clause.Column, tuples [][]any) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		switch {
		case len(tuples) == 0:
			sqltext.Write(b, "1=0")
		case len(tuples) == 1:
			for i, column := range columns {
				if i > 0 {
					sqltext.Write(b, " AND ")
				}
				b.WriteQuoted(column)
				sqltext.Write(b, " = ")
				b.AddVar(b, tuples[0][i])
			}
		case len(columns) == 1:
			values := make([]any, len(tuples))
			for i, tuple := range tuples {
				values[i] = tuple[0]
			}
			clause.IN{Column: columns[0], Values: values}.Build(b)
		case d == mysql:
			b.WriteQuoted(columns)
			clause.Expr{SQL: " IN (?)", Vars: []any{sqltext.List(tuples)}}.Build(b)
		default:
			// A plain list of tuples overflows PostgreSQL's stack, and SQLite
			// uses no index for it.
			names, bare := make([]string, len(columns)), make([]clause.Column, len(columns))
			for i, column := range columns {
				names[i], bare[i] = column.Name, clause.Column{Name: column.Name}
			}
			b.WriteQuoted(columns)
			clause.Expr{SQL: " IN (SELECT ? FROM (?) AS tuples)", Vars: []any{sqltext.List(bare), d.RowSet(table, names, tuples)}}.Build(b)
		}
	})
}

var proposedValue = regexp.MustCompile("(?i)\\bVALUES?\\s*\\(\\s*(`[^`]+`|\\w+)\\s*\\)")

// OutsideUpsert rewrites an expression of an upsert's update part, so that it
// can be run in a query where "excluded" is the proposed row.
func (d Inserts) OutsideUpsert(value any) any {
	expr, ok := value.(clause.Expr)
	if !ok || d != mysql {
		return value
	}
	vars := make([]any, len(expr.Vars))
	for i, v := range expr.Vars {
		vars[i] = d.OutsideUpsert(v)
	}
	expr.SQL, expr.Vars = proposedValue.ReplaceAllString(expr.SQL, "excluded.$1"), vars
	return expr
}

// Default is the cell of a multi-row INSERT that leaves a column to its
// default. declared is that default's SQL, if the model gives one.
func (d Inserts) Default(declared string) clause.Expr {
	switch {
	case d != sqlite:
		return clause.Expr{SQL: "DEFAULT"}
	case declared == "" || declared == "(-)":
		return clause.Expr{SQL: "NULL"}
	}
	return clause.Expr{SQL: declared}
}

// Proposed is a column of an upsert's proposed row, for use inside an
// expression, where the MySQL driver would not translate it.
func (d Inserts) Proposed(column string) clause.Expression {
	if d == mysql {
		return clause.Expr{SQL: "VALUES(?)", Vars: []any{clause.Column{Name: column}}}
	}
	return clause.Expr{SQL: "?", Vars: []any{clause.Column{Table: "excluded", Name: column}}}
}

// KeyStep is the distance between the keys that one INSERT generates.
func (d Inserts) KeyStep(c Conn) (int64, error) {
	step := int64(1)
	if d != mysql {
		return step, nil
	}
	err := c.Scan(clause.Expr{SQL: "SELECT @@auto_increment_increment"}, &step)
	return step, err
}
