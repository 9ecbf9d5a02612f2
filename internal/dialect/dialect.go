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
	sqlite = iota + 1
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

// TxOptions are the options for a transaction that the library begins. At READ
// COMMITTED a read sees what the last holder of a lock wrote, and MySQL locks
// no gaps.
func (d Locks) TxOptions() *sql.TxOptions {
	if d == sqlite {
		return nil
	}
	return &sql.TxOptions{Isolation: sql.LevelReadCommitted}
}

// SingleWriter reports whether a writing transaction excludes all others, so
// that Reserve is the only lock there is to take.
func (d Locks) SingleWriter() bool { return d == sqlite }

// KeepsSnapshot reports whether a transaction, by default, goes on reading its
// first snapshot unless a read locks, and whether such a read locks gaps.
func (d Locks) KeepsSnapshot() bool { return d == mysql }

// SavepointsKeepLocks reports whether a rollback to a savepoint can leave the row locks that were taken after it.
func (d Locks) SavepointsKeepLocks() bool { return d == mysql }

// PoliciesHideFromLocks reports whether a locking read can leave out rows that a plain read shows.
func (d Locks) PoliciesHideFromLocks() bool { return d == postgres }

// UpsertsOnAnyKey reports whether an upsert reacts to every unique key, and
// ignores its conflict target and its conditions.
func (d Inserts) UpsertsOnAnyKey() bool { return d == mysql }

// InsertReadsOwnTable reports whether a value in an INSERT may be a subquery on
// the same table, and locks nothing.
func (d Inserts) InsertReadsOwnTable() bool { return d != mysql }

// ForUpdate is the suffix that makes a SELECT lock its rows and read their
// latest values. With an alias, only that table's rows need locking.
func (d Locks) ForUpdate(alias string) string {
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

// SkipLocked follows ForUpdate, to pass over the rows that others hold.
func (d Locks) SkipLocked() string {
	if d == sqlite {
		return ""
	}
	return " SKIP LOCKED"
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

// ForeignKeysLockParents reports whether a write of a child can hold up a writer
// of its parent. MySQL locks the parent whenever an entry changes in the index
// that backs the foreign key.
func (d Locks) ForeignKeysLockParents() bool { return d == mysql }

// ForShare is the suffix that makes a SELECT read past a snapshot, and hold its
// rows as a foreign key would. It is "" where neither is possible or needed.
func (d Locks) ForShare() string {
	if d == mysql {
		return " LOCK IN SHARE MODE"
	}
	return ""
}
