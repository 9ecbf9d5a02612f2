package dialect

import (
	"slices"
	"strconv"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// probed is the alias of a Probe's rows.
const probed = "sought"

// Probe is rows of values, each of which is to be looked up by index.
type Probe struct {
	// Table lends the types and collations of its columns to the rows.
	Table string
	// First is the number of the first row.
	First int
	// Select is what is wanted of each match.
	Select []clause.Column

	columns []string
	// values has the rows' values, column by column.
	values [][]any
}

// Add gives each of the rows a value in one more column.
func (p *Probe) Add(column string, rows int, value func(row int) any) {
	values := make([]any, rows)
	for row := range values {
		values[row] = value(row)
	}
	p.columns, p.values = append(p.columns, column), append(p.values, values)
}

func (p Probe) several() bool { return len(p.values[0]) > 1 }

// rowSet is the rows as a RowSet.
func (p Probe) rowSet(d Dialect) clause.Expression {
	if arrays, ok := d.arraySet(p.Table, p.columns, p.values); ok {
		return arrays
	}
	rows, n := make([][]any, len(p.values[0])), len(p.columns)
	cells := make([]any, 0, len(rows)*n)
	for row := range rows {
		for _, values := range p.values {
			cells = append(cells, values[row])
		}
		rows[row] = cells[len(cells)-n:]
	}
	return d.RowSet(p.Table, p.columns, rows)
}

// Matches is the condition that a column equals the named one of the row at hand.
func (p Probe) Matches(column clause.Column, name string) clause.Expression {
	if !p.several() {
		return clause.Eq{Column: column, Value: p.values[slices.Index(p.columns, name)][0]}
	}
	return clause.Eq{Column: column, Value: clause.Column{Table: probed, Name: name}}
}

// Probing is a query for each row's matches in the tables, which are read in
// the order given. Its columns are the row's number and then p.Select.
func (d Lookups) Probing(p Probe, tables []clause.Expression, where clause.Expression) clause.Expression {
	join := " " + Dialect(d).JoinInOrder() + " "
	if d == postgres {
		join = " CROSS JOIN "
	}
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "SELECT "+strconv.Itoa(p.First))
		several := p.several()
		var set clause.Expr
		if several {
			set = clause.Expr{SQL: "(?) " + probed, Vars: []any{p.rowSet(Dialect(d))}}
			sqltext.Write(b, " + "+probed+".row_index")
		}
		// PostgreSQL would rather scan a table of some thousand rows than probe
		// it, unless it is kept from merging the subquery.
		lateral := several && d == postgres
		if lateral {
			clause.Expr{SQL: ", found.* FROM ?, LATERAL (SELECT ", Vars: []any{set}}.Build(b)
		}
		for i, column := range p.Select {
			if i > 0 || !lateral {
				sqltext.Write(b, ",")
			}
			b.WriteQuoted(column)
		}
		sqltext.Write(b, " FROM ")
		if several && !lateral {
			set.Build(b)
			sqltext.Write(b, join)
		}
		for i, table := range tables {
			if i > 0 {
				sqltext.Write(b, join)
			}
			table.Build(b)
		}
		sqltext.Write(b, " WHERE ")
		where.Build(b)
		if lateral {
			sqltext.Write(b, " OFFSET 0) found")
		}
	})
}

// UnionAll joins queries. Those that must get past a snapshot lock what they
// read, but shared: that spares the rows where an index has all the columns.
func (d Lookups) UnionAll(queries []clause.Expression, pastSnapshot bool) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		for i, query := range queries {
			if i > 0 {
				sqltext.Write(b, " UNION ALL ")
			}
			if pastSnapshot && d == mysql {
				query = clause.Expr{SQL: "(? LOCK IN SHARE MODE)", Vars: []any{query}}
			}
			query.Build(b)
		}
	})
}

// Repeats is a query for the rows that the columns of table would take for
// equal to an earlier one. It gives the number of each, and of the first like it.
func (d Lookups) Repeats(table string, columns []string, rows [][]any) clause.Expression {
	alike := make([]clause.Column, len(columns))
	for i, name := range columns {
		alike[i] = clause.Column{Name: name}
	}
	return clause.Expr{
		SQL:  "SELECT row_index, earliest FROM (SELECT row_index, MIN(row_index) OVER (PARTITION BY ?) AS earliest FROM (?) " + probed + ") ranked WHERE earliest < row_index",
		Vars: []any{sqltext.List(alike), Dialect(d).RowSet(table, columns, rows)},
	}
}

// AmongFew is the condition that the columns hold one of the few tuples that
// "SELECT selected from" gives. from begins with FROM.
func (d Lookups) AmongFew(columns, selected []clause.Column, from clause.Expression) clause.Expression {
	var conditions []clause.Expression
	if d == postgres {
		// Without statistics, and under a LIMIT, PostgreSQL would scan for a match.
		for i, column := range columns {
			conditions = append(conditions, clause.Expr{SQL: "? = ANY (ARRAY(SELECT ? ?))", Vars: []any{column, selected[i], from}})
		}
	}
	if len(conditions) != 1 {
		conditions = append(conditions, clause.Expr{SQL: "(?) IN (SELECT ? ?)", Vars: []any{sqltext.List(columns), sqltext.List(selected), from}})
	}
	return clause.And(conditions...)
}

// DeleteByID is the statement that removes the rows with the ids, and locks no
// others. id is the table's primary key, and other any further column, as for NoScan.
func (d Lookups) DeleteByID(table, id, other string, ids []any) clause.Expression {
	name, where := clause.Table{Name: table}, clause.IN{Column: clause.Column{Name: id}, Values: ids}
	if d == mysql {
		// Only this form takes a hint.
		return clause.Expr{SQL: "DELETE ? FROM ?" + byPrimaryKey + " WHERE ? AND ?", Vars: []any{name, name, where, equalsItself(clause.Column{Name: other})}}
	}
	return clause.Expr{SQL: "DELETE FROM ? WHERE ?", Vars: []any{name, where}}
}
