package dialect

import (
	"database/sql"
	"errors"
	"math/rand/v2"
	"strconv"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// pages is how a database keeps the result of a query. open takes the query.
type pages struct {
	open, close string
	// next returns the query for the page after so many rows.
	next func(done int) (clause.Expression, error)
}

func (d Dialect) pages(c Conn, size int) pages {
	// Drivers remember the columns of a statement by its text.
	name, limit := "behaviors_pages_"+strconv.FormatUint(rand.Uint64(), 36), strconv.Itoa(size)
	switch d {
	case postgres:
		return pages{"DECLARE " + name + " NO SCROLL CURSOR FOR ?", "CLOSE " + name, func(int) (clause.Expression, error) {
			return clause.Expr{SQL: "FETCH " + limit + " FROM " + name}, nil
		}}
	case sqlite:
		return pages{"CREATE TEMPORARY TABLE " + name + " AS ?", "DROP TABLE " + name, func(done int) (clause.Expression, error) {
			return clause.Expr{SQL: "SELECT * FROM " + name + " WHERE rowid > ? ORDER BY rowid LIMIT " + limit, Vars: []any{done}}, nil
		}}
	}
	return pages{
		// The query is no derived table, whose ORDER BY MariaDB would drop.
		"CREATE TEMPORARY TABLE " + name + " (behaviors_row BIGINT AUTO_INCREMENT PRIMARY KEY) AS ?",
		"DROP TEMPORARY TABLE " + name, mysqlPages(c, name, limit),
	}
}

// InPages runs a query once, within a transaction, and calls each for every row.
// After every size rows, and after the last, it calls between with the connection free.
// What that writes does not change the rows.
func (d Dialect) InPages(c Conn, query clause.Expression, size int, each func(*sql.Rows) error, between func() error) (err error) {
	p := d.pages(c, size)
	if _, err := c.Exec(clause.Expr{SQL: p.open, Vars: []any{query}}); err != nil {
		return err
	}
	defer func() {
		if err == nil || d == mysql { // A rollback does not drop its temporary tables.
			err = errors.Join(err, c.Uncancelled().Run(p.close))
		}
	}()
	for done := 0; ; {
		before := done
		page, err := p.next(done)
		if err == nil {
			err = c.Query(page, func(rows *sql.Rows) error { done++; return each(rows) })
		}
		if err == nil {
			err = between()
		}
		if err != nil || done-before < size {
			return err
		}
	}
}

// mysqlPages goes by the numbers of the rows, which may have gaps, and leaves them out.
func mysqlPages(c Conn, table, limit string) func(int) (clause.Expression, error) {
	var columns []clause.Column
	var last int64
	return func(done int) (_ clause.Expression, err error) {
		if done == 0 {
			err = c.Query(clause.Expr{SQL: "SHOW COLUMNS FROM " + table + " WHERE Field <> 'behaviors_row'"}, func(rows *sql.Rows) error {
				columns = append(columns, clause.Column{})
				return rows.Scan(&columns[len(columns)-1].Name, new(any), new(any), new(any), new(any), new(any))
			})
		}
		rest, after := " FROM "+table+" WHERE behaviors_row > ? ORDER BY behaviors_row LIMIT "+limit, last
		if err == nil {
			err = c.Scan(clause.Expr{SQL: "SELECT COALESCE(MAX(behaviors_row), ?) FROM (SELECT behaviors_row" + rest + ") page", Vars: []any{after, after}}, &last)
		}
		return clause.Expr{SQL: "SELECT ?" + rest, Vars: []any{sqltext.List(columns), after}}, err
	}
}
