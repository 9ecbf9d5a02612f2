package dialect

import (
	"database/sql"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Conn runs the library's own statements on DB's connection. They pass through
// GORM's raw callbacks, so they are logged and traced, and no behavior sees them.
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

func (c Conn) build(statement clause.Expression) *gorm.DB {
	db := c.DB.Session(&gorm.Session{NewDB: true, Initialized: true})
	db.Error = nil // A rollback must run after the write has failed.
	if _, within := db.Statement.ConnPool.(gorm.TxCommitter); !within {
		db.Statement.Settings.Store("gorm:db_resolver:write", struct{}{})
	}
	db.Statement.Table, db.Statement.Schema = c.Alias, c.Schema
	statement.Build(db.Statement)
	db.Statement.Schema = nil
	return db
}

// Unprepared returns the transaction under PrepareStmt's wrappers.
func Unprepared(pool gorm.ConnPool) gorm.ConnPool {
	for {
		prepared, ok := pool.(*gorm.PreparedStmtTX)
		if !ok {
			return pool
		}
		pool = prepared.Tx
	}
}
