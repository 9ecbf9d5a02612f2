package store

import (
	"context"
	"database/sql"
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// shortStatement is a size of buffer that most statements fit.
const shortStatement = 256

// conn runs the library's own statements on DB's connection. They pass through
// GORM's raw callbacks, so they are logged and traced, and no behavior sees them.
// They stay out of PrepareStmt's cache, which their many texts would fill.
type conn struct {
	DB *gorm.DB
	// Alias and Schema give clause.CurrentTable and clause.PrimaryKey their
	// meaning. They may be left empty where neither is used.
	Alias  string
	Schema *schema.Schema

	uncancelled bool
}

// Exec runs a statement and returns the number of rows that it affected.
func (c conn) Exec(statement clause.Expression) (int64, error) {
	db := c.build(statement)
	db = db.Callback().Raw().Execute(db)
	return db.RowsAffected, db.Error
}

// Run is Exec for a statement that binds no value.
func (c conn) Run(statement string) error {
	db := c.build(clause.Expr{SQL: statement})
	ownStatement.Is(true).ModifyStatement(db.Statement)
	return db.Callback().Raw().Execute(db).Error
}

// ownStatement tells the library's DDL from the application's.
const ownStatement switches.Note[bool] = "behaviors:own_statement"

// Text returns the SQL of a statement, with placeholders for any values that it binds.
func (c conn) Text(statement clause.Expression) string {
	return c.build(statement).Statement.SQL.String()
}

// Query runs a query and calls each for every row.
func (c conn) Query(query clause.Expression, each func(*sql.Rows) error) error {
	rows, err := c.build(query).Rows()
	if err != nil {
		return err
	}
	return eachRow(rows, each)
}

// Scan runs a query and reads its one row into dest.
func (c conn) Scan(query clause.Expression, dest ...any) error {
	return c.Query(query, func(rows *sql.Rows) error { return rows.Scan(dest...) })
}

func (c conn) build(statement clause.Expression) *gorm.DB {
	// Not a Session, which copies the configuration, and the error too: a
	// rollback must run after the write has failed.
	db, outer := &gorm.DB{Config: c.DB.Config}, c.DB.Statement
	db.Statement = &gorm.Statement{
		DB: db, ConnPool: dialect.Unprepared(outer.ConnPool), Context: outer.Context, SkipHooks: outer.SkipHooks,
		Table: c.Alias, Schema: c.Schema, Clauses: map[string]clause.Clause{}, Vars: make([]any, 0, 8),
	}
	if c.uncancelled {
		db.Statement.Context = context.WithoutCancel(outer.Context)
	}
	KeepToPrimary(db)
	db.Statement.SQL.Grow(shortStatement)
	statement.Build(db.Statement)
	db.Statement.Schema = nil
	return db
}

// KeepToPrimary has dbresolver send the statement to the database that is written to, as it does within a transaction.
func KeepToPrimary(db *gorm.DB) {
	if _, within := db.Statement.ConnPool.(gorm.TxCommitter); !within {
		db.Statement.Settings.Store("gorm:db_resolver:write", struct{}{})
	}
}

// Unprepared returns db's pool or transaction, without PrepareStmt's cache.
func Unprepared(db *gorm.DB) gorm.ConnPool { return dialect.Unprepared(db.Statement.ConnPool) }

// Quote quotes a name.
func (c conn) Quote(name any) string { return c.DB.Statement.Quote(name) }

// Pool returns the connection pool, or the transaction.
func (c conn) Pool() gorm.ConnPool { return dialect.Unprepared(c.DB.Statement.ConnPool) }

// Uncancelled returns a connection for clearing up, whose statements run even when the context is cancelled.
func (c conn) Uncancelled() dialect.Conn {
	c.uncancelled = true
	return c
}

// tuples runs a query that has one result column per field; a nil field stands for a whole number.
func (c conn) tuples(fields []*schema.Field, query clause.Expression) (rows []change.Tuple, err error) {
	err = c.Query(query, scanValues(c.DB.Statement.Context, fields, func(row change.Tuple) error {
		rows = append(rows, row)
		return nil
	}))
	return rows, err
}

// Tuples runs one of the application's queries, with its callbacks, and returns the rows. The query has one
// column per field.
func Tuples(query *gorm.DB, fields []*schema.Field) (found []change.Tuple, err error) {
	rows, err := query.Rows()
	if err != nil {
		return nil, err
	}
	err = eachRow(rows, scanValues(query.Statement.Context, fields, func(row change.Tuple) error {
		found = append(found, row)
		return nil
	}))
	return found, err
}

func eachRow(rows *sql.Rows, each func(*sql.Rows) error) error {
	defer func() { _ = rows.Close() }() // Err reports what Close could.
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// scanValues returns a row reader for Query. The query has one
// column per field; a nil field stands for a whole number. Each call of each
// gets a slice of its own.
func scanValues(ctx context.Context, fields []*schema.Field, each func(change.Tuple) error) func(*sql.Rows) error {
	return scanAs(fields, func(_ int, field *schema.Field, raw any) change.Value { return change.Scanned(ctx, field, raw) }, each)
}

// scanAs is scanValues with another way to interpret the i-th column.
func scanAs(fields []*schema.Field, interpret func(i int, field *schema.Field, raw any) change.Value, each func(change.Tuple) error) func(*sql.Rows) error {
	raw := make([]any, len(fields))
	pointers := make([]any, len(fields))
	for i := range raw {
		pointers[i] = &raw[i]
	}
	return func(rows *sql.Rows) error {
		if err := rows.Scan(pointers...); err != nil {
			return err
		}
		values := make(change.Tuple, len(fields))
		for i, field := range fields {
			if field == nil {
				field = wholeNumber
			}
			values[i] = interpret(i, field, raw[i])
		}
		return each(values)
	}
}

var wholeNumber = &schema.Field{GORMDataType: schema.Int, IndirectFieldType: reflect.TypeFor[int64]()}
