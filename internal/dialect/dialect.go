// Package dialect holds all that differs between SQLite, PostgreSQL and MySQL.
// Other packages ask for a capability or a piece of SQL, never for a name.
package dialect

import (
	"database/sql"
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Dialect is one of the supported databases.
type Dialect int

const (
	sqlite Dialect = iota + 1
	postgres
	mysql
)

// Of returns the dialect of a connection.
func Of(db *gorm.DB) (Dialect, error) {
	if db.Dialector == nil {
		return 0, fmt.Errorf("the gorm.DB has no database (open it with a driver): %w", meta.ErrUnsupported)
	}
	switch db.Name() {
	case "sqlite", "sqlite3":
		return sqlite, nil
	case "postgres":
		return postgres, nil
	case "mysql":
		return mysql, nil
	}
	return 0, fmt.Errorf("database %q (use SQLite, PostgreSQL or MySQL): %w", db.Name(), meta.ErrUnsupported)
}

// MaxVars is how many values one statement may bind.
func (d Dialect) MaxVars() int {
	if d == sqlite {
		return 32766
	}
	return 65535
}

// RowsPerStatement is how many rows fit one statement when each binds the
// given number of values. Room is left for the rest of the statement.
func (d Dialect) RowsPerStatement(varsPerRow int) int {
	const rest = 2000
	return max(1, (d.MaxVars()-rest)/max(1, varsPerRow))
}

// TxOptions are the options for a transaction that the library begins. At READ
// COMMITTED a read sees what the last holder of a lock wrote, and MySQL locks
// no gaps.
func (d Dialect) TxOptions() *sql.TxOptions {
	if d == sqlite {
		return nil
	}
	return &sql.TxOptions{Isolation: sql.LevelReadCommitted}
}

// SingleWriter reports whether a writing transaction excludes all others, so
// that Reserve is the only lock there is to take.
func (d Dialect) SingleWriter() bool { return d == sqlite }

// KeepsSnapshot reports whether a transaction, by default, goes on reading its
// first snapshot unless a read locks, and whether such a read locks gaps.
func (d Dialect) KeepsSnapshot() bool { return d == mysql }

// UpsertsOnAnyKey reports whether an upsert reacts to every unique key, and
// ignores its conflict target and its conditions.
func (d Dialect) UpsertsOnAnyKey() bool { return d == mysql }

// InsertReadsOwnTable reports whether a value in an INSERT may be a subquery on
// the same table, and locks nothing.
func (d Dialect) InsertReadsOwnTable() bool { return d != mysql }

// ForUpdate is the suffix that makes a SELECT lock its rows and read their
// latest values. With an alias, only that table's rows need locking.
func (d Dialect) ForUpdate(alias string) string {
	switch {
	case d == sqlite:
		return ""
	case d == mysql:
		return " FOR UPDATE"
	case alias != "":
		return " FOR NO KEY UPDATE OF " + alias
	}
	// The weaker lock lets other writers go on adding rows that refer to these.
	return " FOR NO KEY UPDATE"
}

// JoinInOrder is an inner join that reads its left side first, so that a
// locking read touches only the matching rows of the right side.
func (d Dialect) JoinInOrder() string {
	switch d {
	case mysql:
		return "STRAIGHT_JOIN"
	case sqlite:
		return "CROSS JOIN"
	}
	return "JOIN"
}

// ByKey is what follows a table's name in a statement that locks or writes
// rows by their primary key. MySQL would scan a table that it takes to be
// small, and lock the other rows too.
func (d Dialect) ByKey() string {
	if d == mysql {
		return " FORCE INDEX (PRIMARY)"
	}
	return ""
}

// LooksUpEach reports whether a list of keys with so many values in all is surely
// looked up one by one. MySQL's planner gives up on a longer one, and scans.
func (d Dialect) LooksUpEach(values int) bool { return d != mysql || values <= 16_000 }

// ForeignKeyLock is the suffix of a SELECT that locks a parent as its children's
// foreign key would, or "" where that lock holds up no writer of the parent.
// MySQL takes it whenever an entry changes in the index that backs the key.
func (d Dialect) ForeignKeyLock() string {
	if d == mysql {
		return " LOCK IN SHARE MODE"
	}
	return ""
}
