package together_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"

	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// tap is a real driver that shows each statement to a watcher before it runs,
// BEGIN and COMMIT too. If the watcher returns an error, the statement does not
// run and gives that error.
type tap struct {
	driver driver.Driver
	dsn    string
	watch  watcher
}

type watcher func(ctx context.Context, statement string, args []driver.NamedValue) error

// errRefused has the server itself refuse the statement, which on PostgreSQL
// aborts the transaction.
var errRefused = errors.New("the statement was refused")

// tapped returns a pool whose statements pass the watcher, and its GORM driver.
func tapped(server, dsn string, watch func(context.Context, string) error) (*sql.DB, gorm.Dialector, error) {
	return tappedWithArgs(server, dsn, func(ctx context.Context, statement string, _ []driver.NamedValue) error {
		return watch(ctx, statement)
	})
}

// tappedWithArgs is tapped for a watcher that also sees the bound values.
func tappedWithArgs(server, dsn string, watch watcher) (*sql.DB, gorm.Dialector, error) {
	plain, err := sql.Open(map[string]string{dbtest.SQLite: "sqlite3", dbtest.Postgres: "pgx", dbtest.MySQL: "mysql"}[server], dsn)
	if err != nil {
		return nil, nil, err
	}
	pool := sql.OpenDB(tap{plain.Driver(), dsn, watch})
	return pool, map[string]gorm.Dialector{
		dbtest.SQLite:   sqlite.New(sqlite.Config{Conn: pool}),
		dbtest.Postgres: postgres.New(postgres.Config{Conn: pool}),
		dbtest.MySQL:    mysql.New(mysql.Config{Conn: pool}),
	}[server], plain.Close()
}

func (t tap) Driver() driver.Driver { return t.driver }

func (t tap) Connect(context.Context) (driver.Conn, error) {
	conn, err := t.driver.Open(t.dsn)
	if err != nil {
		return nil, err
	}
	return &tappedConn{fullConn: conn.(fullConn), watch: t.watch}, nil
}

// fullConn is what the connections of all three drivers can do.
type fullConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

type tappedConn struct {
	fullConn
	watch watcher
	// shown is set while a statement that the watcher has seen comes again,
	// prepared, as MySQL's driver asks of those with arguments.
	shown bool
}

func (c *tappedConn) show(ctx context.Context, statement string, args ...driver.NamedValue) error {
	if c.shown {
		c.shown = false
		return nil
	}
	err := c.watch(ctx, statement, args)
	if errors.Is(err, errRefused) {
		_, cause := c.fullConn.ExecContext(ctx, "NO SUCH STATEMENT", nil)
		return errors.Join(err, cause)
	}
	return err
}

// IsValid and ResetSession keep the connection in the pool after a cancelled
// transaction, so that what is left open on it is not hidden by its closing.
func (*tappedConn) IsValid() bool                      { return true }
func (*tappedConn) ResetSession(context.Context) error { return nil }

func (c *tappedConn) CheckNamedValue(value *driver.NamedValue) error {
	if checker, ok := c.fullConn.(driver.NamedValueChecker); ok {
		return checker.CheckNamedValue(value)
	}
	return driver.ErrSkip
}

func (c *tappedConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if err := c.show(ctx, query, args...); err != nil {
		return nil, err
	}
	result, err := c.fullConn.ExecContext(ctx, query, args)
	c.shown = errors.Is(err, driver.ErrSkip)
	return result, err
}

func (c *tappedConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := c.show(ctx, query, args...); err != nil {
		return nil, err
	}
	rows, err := c.fullConn.QueryContext(ctx, query, args)
	c.shown = errors.Is(err, driver.ErrSkip)
	return rows, err
}

func (c *tappedConn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	stmt, err := c.fullConn.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return tappedStmt{stmt, c, query}, nil
}

func (c *tappedConn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if err := c.show(ctx, "BEGIN"); err != nil {
		return nil, err
	}
	// database/sql rolls back on a cancel. pgx would then drop the connection too.
	tx, err := c.fullConn.BeginTx(context.WithoutCancel(ctx), options)
	if err != nil {
		return nil, err
	}
	return tappedTx{tx, c, ctx}, nil
}

type tappedStmt struct {
	driver.Stmt
	conn  *tappedConn
	query string
}

func (s tappedStmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	if err := s.conn.show(ctx, s.query, args...); err != nil {
		return nil, err
	}
	return s.Stmt.(driver.StmtExecContext).ExecContext(ctx, args)
}

func (s tappedStmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	if err := s.conn.show(ctx, s.query, args...); err != nil {
		return nil, err
	}
	return s.Stmt.(driver.StmtQueryContext).QueryContext(ctx, args)
}

type tappedTx struct {
	driver.Tx
	conn *tappedConn
	ctx  context.Context
}

// Commit rolls back when it fails, as a server does.
func (tx tappedTx) Commit() error {
	if err := tx.conn.show(tx.ctx, "COMMIT"); err != nil {
		if tx.Rollback() != nil {
			return errors.Join(err, driver.ErrBadConn)
		}
		return err
	}
	return tx.Tx.Commit()
}
