package dialect

import (
	"database/sql"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// ShortStatement is a size of buffer that most statements fit.
const ShortStatement = 256

// Conn runs the library's own statements on DB's connection. They pass through
// GORM's raw callbacks, so they are logged and traced, and no behavior sees them.
// They stay out of PrepareStmt's cache, which their many texts would fill.
type Conn struct {
	DB *gorm.DB
	// Alias and Schema give clause.CurrentTable and clause.PrimaryKey their
	// meaning. They may be left empty where neither is used.
	Alias  string
	Schema *schema.Schema
}

// Exec runs a statement and returns the number of rows that it affected.
func (c Conn) Exec(statement clause.Expression) (int64, error) {
	db := c.build(statement)
	db = db.Callback().Raw().Execute(db)
	return db.RowsAffected, db.Error
}

// Run is Exec for a statement that binds no value.
func (c Conn) Run(statement string) error {
	_, err := c.Exec(clause.Expr{SQL: statement})
	return err
}

// Text returns the SQL of a statement, with placeholders for any values that it binds.
func (c Conn) Text(statement clause.Expression) string {
	return c.build(statement).Statement.SQL.String()
}

// Query runs a query and calls each for every row.
func (c Conn) Query(query clause.Expression, each func(*sql.Rows) error) error {
	db := c.build(query)
	rows, err := db.Rows()
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err reports what Close could.
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Scan runs a query and reads its one row into dest.
func (c Conn) Scan(query clause.Expression, dest ...any) error {
	return c.Query(query, func(rows *sql.Rows) error { return rows.Scan(dest...) })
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

func (c Conn) build(statement clause.Expression) *gorm.DB {
	// Not a Session, which copies the configuration, and the error too: a
	// rollback must run after the write has failed.
	db, outer := &gorm.DB{Config: c.DB.Config}, c.DB.Statement
	db.Statement = &gorm.Statement{
		DB: db, ConnPool: Unprepared(outer.ConnPool), Context: outer.Context, SkipHooks: outer.SkipHooks,
		Table: c.Alias, Schema: c.Schema, Clauses: map[string]clause.Clause{}, Vars: make([]any, 0, 8),
	}
	if _, within := db.Statement.ConnPool.(gorm.TxCommitter); !within {
		db.Statement.Settings.Store("gorm:db_resolver:write", struct{}{})
	}
	db.Statement.SQL.Grow(ShortStatement)
	statement.Build(db.Statement)
	db.Statement.Schema = nil
	return db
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
