package dialect

import (
	"database/sql"
	"reflect"
	"slices"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// mysqlLocker has a row of behavior_locks for each name, in the database of the
// table that it locks. space is the name's hash and slot is -1; other slots are
// those of format version 1.
//
// Taking a row raises its version, so a transaction at REPEATABLE READ can tell
// whether its snapshot is older than the last holder's work. A version is at
// least the Unix time, by which unused rows can be found.
type mysqlLocker struct{}

const (
	raiseVersion = "version = GREATEST(version + 1, UNIX_TIMESTAMP())"
	// locksPerStatement keeps a list of them short enough to be looked up by key.
	locksPerStatement = 900
)

func mysqlLockTable(table string) clause.Table {
	return clause.Table{Name: meta.Beside(table, "behavior_locks")}
}

func (mysqlLocker) LockTable(db *gorm.DB, table string) LockTable {
	name := mysqlLockTable(table)
	return LockTable{name.Name, []string{"space", "slot"}, "version", "CREATE TABLE IF NOT EXISTS " + db.Statement.Quote(name) + " (space BIGINT NOT NULL, slot SMALLINT NOT NULL," +
		" version BIGINT NOT NULL DEFAULT 0, behind BIGINT NOT NULL DEFAULT 0, PRIMARY KEY (space, slot)) ENGINE=InnoDB"}
}

func (mysqlLocker) Found(*gorm.DB, string) {}

func (l mysqlLocker) TakeTurn(c Conn, table string, id LockID) error {
	return l.upsert(c, table, []LockID{id}, "0", "version = version")
}

func (l mysqlLocker) Lock(c Conn, table string, ids []LockID, callers bool) (Snapshot, error) {
	if !callers {
		return Current, l.upsert(c, table, ids, "UNIX_TIMESTAMP()", raiseVersion)
	}
	// The rows are held unchanged first, as a snapshot shows its own changes.
	err := l.upsert(c, table, ids, "0", "version = version")
	snapshot := Current
	for chunk := range slices.Chunk(ids, locksPerStatement) {
		var stale bool
		if err == nil {
			stale, err = l.compareAndRaise(c, table, chunk)
		}
		if stale {
			snapshot = Stale
		}
	}
	return snapshot, err
}

func (mysqlLocker) upsert(c Conn, table string, ids []LockID, firstVersion, update string) error {
	for chunk := range slices.Chunk(ids, 100*locksPerStatement) {
		rest := ",-1," + firstVersion + ")"
		_, err := c.Exec(clause.Expr{
			SQL:  "INSERT INTO ? (space, slot, version) VALUES (" + joinHashes(chunk, rest+",(") + rest + " ON DUPLICATE KEY UPDATE " + update,
			Vars: []any{mysqlLockTable(table)},
		})
		if err != nil {
			return explainMissingLockTable(err)
		}
	}
	return nil
}

// compareAndRaise reports whether the snapshot has older versions of the rows.
// Raising them brings them into the snapshot, but not the data that they guard,
// so a transaction that is behind leaves its mark for its later writes.
func (mysqlLocker) compareAndRaise(c Conn, table string, ids []LockID) (stale bool, err error) {
	rows, mark := mysqlLockTable(table), transactionMark(c)
	where := " WHERE slot = -1 AND space IN (" + joinHashes(ids, ",") + ")"
	err = c.Scan(clause.Expr{
		SQL: "SELECT NOT (SUM(version) <=> (SELECT SUM(version) FROM ?" + byPrimaryKey + where + " FOR UPDATE)) OR MAX(behind = " + mark + ")" +
			" FROM ?" + byPrimaryKey + where,
		Vars: []any{rows, rows},
	}, &stale)
	if err != nil {
		return false, err
	}
	if !stale {
		mark = "0"
	}
	_, err = c.Exec(clause.Expr{SQL: "UPDATE ?" + byPrimaryKey + " SET " + raiseVersion + ", behind = " + mark + where, Vars: []any{rows}})
	return stale, err
}

// transactionMark is the same throughout a transaction. A later one that happens
// to have the same mark only locks more than it needs to.
func transactionMark(c Conn) string {
	var address uintptr
	if tx, ok := Unprepared(c.DB.Statement.ConnPool).(*sql.Tx); ok {
		address = reflect.ValueOf(tx).Pointer()
	}
	return "CONNECTION_ID() + " + strconv.FormatUint(uint64(address), 10)
}
