package dialect

import (
	"database/sql"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Conn is the store's connection, on which the dialect's statements run.
type Conn interface {
	// Exec runs a statement and returns the number of rows that it affected.
	Exec(statement clause.Expression) (int64, error)
	// Run is Exec for a statement that binds no value.
	Run(statement string) error
	// Query runs a query and calls each for every row.
	Query(query clause.Expression, each func(*sql.Rows) error) error
	// Scan runs a query and reads its one row into dest.
	Scan(query clause.Expression, dest ...any) error
	// Text returns the SQL of a statement, with placeholders for any values that it binds.
	Text(statement clause.Expression) string
	Quote(name any) string
	// Pool returns the connection pool, or the transaction.
	Pool() gorm.ConnPool
	// Uncancelled returns a Conn whose statements run even when the context is cancelled.
	Uncancelled() Conn
}

// Exists reports whether a query has a row.
func (d Dialect) Exists(c Conn, query clause.Expression) (found bool, err error) {
	if d == postgres {
		// Exec counts the rows of a SELECT there, and saves database/sql a goroutine.
		rows, err := c.Exec(clause.Expr{SQL: "SELECT WHERE NOT EXISTS (?)", Vars: []any{query}})
		return rows == 0, err
	}
	err = c.Query(query, func(*sql.Rows) error { found = true; return nil })
	return found, err
}

// Unprepared returns the pool or transaction under PrepareStmt's wrappers.
func Unprepared(pool gorm.ConnPool) gorm.ConnPool {
	for {
		switch prepared := pool.(type) {
		case *gorm.PreparedStmtTX:
			pool = prepared.Tx
		case *gorm.PreparedStmtDB:
			pool = prepared.ConnPool
		default:
			return pool
		}
	}
}
