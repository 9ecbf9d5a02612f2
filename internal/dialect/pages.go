package dialect

import (
	"context"
	"database/sql"
	"errors"
	"math/rand/v2"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// InPages runs a query once, within a transaction, and calls each for every row.
// After every size rows, and after the last, it calls between with the connection free.
// What that writes does not change the rows.
func (d Dialect) InPages(c Conn, query clause.Expression, size int, each func(*sql.Rows) error, between func() error) (err error) {
	// Drivers remember the columns of a statement by its text.
	name, limit := "behaviors_pages_"+strconv.FormatUint(rand.Uint64(), 36), strconv.Itoa(size)
	open := map[Dialect]string{
		postgres: "DECLARE " + name + " NO SCROLL CURSOR FOR ?",
		sqlite:   "CREATE TEMPORARY TABLE " + name + " AS ?",
		mysql:    "CREATE TEMPORARY TABLE " + name + " (behaviors_row BIGINT AUTO_INCREMENT PRIMARY KEY) SELECT * FROM (?) source_rows",
	}[d]
	if _, err := c.Exec(clause.Expr{SQL: open, Vars: []any{query}}); err != nil {
		return err
	}
	defer func() {
		end := map[Dialect]string{postgres: "CLOSE ", sqlite: "DROP TABLE ", mysql: "DROP TEMPORARY TABLE "}[d] + name
		// A rollback removes a cursor, but not MySQL's table.
		if err == nil || d == mysql {
			err = errors.Join(err, Conn{DB: c.DB.Session(&gorm.Session{Context: context.WithoutCancel(c.DB.Statement.Context)})}.Run(end))
		}
	}()
	next := func(int) (clause.Expression, error) { return clause.Expr{SQL: "FETCH " + limit + " FROM " + name}, nil }
	switch d {
	case sqlite:
		next = func(done int) (clause.Expression, error) {
			return clause.Expr{SQL: "SELECT * FROM " + name + " WHERE rowid > ? ORDER BY rowid LIMIT " + limit, Vars: []any{done}}, nil
		}
	case mysql:
		if next, err = mysqlPages(c, name, limit); err != nil {
			return err
		}
	}
	for done := 0; ; {
		before := done
		page, err := next(done)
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
func mysqlPages(c Conn, table, limit string) (func(int) (clause.Expression, error), error) {
	var columns []clause.Column
	err := c.Query(clause.Expr{SQL: "SHOW COLUMNS FROM " + table + " WHERE Field <> 'behaviors_row'"}, func(rows *sql.Rows) error {
		var name string
		err := rows.Scan(&name, new(any), new(any), new(any), new(any), new(any))
		columns = append(columns, clause.Column{Name: name})
		return err
	})
	var last int64
	return func(int) (clause.Expression, error) {
		rest, after := " FROM "+table+" WHERE behaviors_row > ? ORDER BY behaviors_row LIMIT "+limit, last
		err := c.Scan(clause.Expr{SQL: "SELECT COALESCE(MAX(behaviors_row), ?) FROM (SELECT behaviors_row" + rest + ") page", Vars: []any{after, after}}, &last)
		return clause.Expr{SQL: "SELECT ?" + rest, Vars: []any{List(columns), after}}, err
	}, err
}
