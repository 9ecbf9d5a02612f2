package dialect

import (
	"database/sql"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// mysqlLocker has two rows of behavior_locks for each name, in the database of the
// table that it locks. space is the name's hash. Slots from 0 up are those of
// format version 1.
//
// The row in lockSlot is the lock. Taking it raises its version, so a transaction
// at REPEATABLE READ can tell whether its snapshot is older than the last holder's
// work. A version is at least the Unix time, by which unused rows can be found.
//
// Above READ COMMITTED, InnoDB also locks the gap before a row that starts a page,
// or comes to start one. The row in gapSlot closes that gap, so that no other name
// can fall into it. A caller's transaction may only insert this row: to lock it
// would lock the gap before it in turn.
type mysqlLocker struct{}

const (
	lockSlot = "-1"
	gapSlot  = "-2"

	nextVersion = "GREATEST(version + 1, UNIX_TIMESTAMP())"
	// keepVersion holds a row unchanged, as a snapshot shows its own changes.
	keepVersion = "version = version"
	// A lock has newVersion from its insert until it is first raised. None has noVersion.
	newVersion = 0
	noVersion  = -1

	// locksPerList keeps a list of them short enough to be looked up by key.
	locksPerList   = 900
	locksPerUpsert = 50_000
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
	inserted, err := l.upsert(c, table, lockRows{}.with(id, lockSlot, newVersion), keepVersion)
	if err == nil && inserted > 0 {
		_, err = l.upsert(c, table, lockRows{}.with(id, gapSlot, newVersion), keepVersion)
	}
	return err
}

func (l mysqlLocker) Lock(c Conn, table string, ids []LockID, callers bool) (Snapshot, error) {
	if !callers {
		return Current, l.holdAndRaise(c, table, ids)
	}
	if err := l.hold(c, table, ids); err != nil {
		return Current, err
	}
	snapshot := Current
	for chunk := range slices.Chunk(distinctHashes(ids), locksPerList) {
		current, err := l.raiseIfCurrent(c, table, chunk)
		if err == nil && !current {
			snapshot, err = Stale, l.raiseAndMark(c, table, chunk)
		}
		if err != nil {
			return snapshot, err
		}
	}
	return snapshot, nil
}

// holdAndRaise is for the library's own transactions, which are at READ COMMITTED.
func (l mysqlLocker) holdAndRaise(c Conn, table string, ids []LockID) error {
	for chunk := range slices.Chunk(ids, locksPerUpsert) {
		var rows lockRows
		for _, id := range chunk {
			rows = rows.withExpr(id, lockSlot, "UNIX_TIMESTAMP()").with(id, gapSlot, newVersion)
		}
		if _, err := l.upsert(c, table, rows, "version = IF(slot = "+lockSlot+", "+nextVersion+", version)"); err != nil {
			return err
		}
	}
	return nil
}

func (l mysqlLocker) hold(c Conn, table string, ids []LockID) error {
	for chunk := range slices.Chunk(ids, locksPerUpsert) {
		var rows lockRows
		for _, id := range chunk {
			rows = rows.with(id, lockSlot, newVersion)
		}
		if _, err := l.upsert(c, table, rows, keepVersion); err != nil {
			return err
		}
	}
	return nil
}

// raiseIfCurrent raises the held locks that have the version which the snapshot
// shows, and reports whether all have. It closes the gap before each new one first.
func (l mysqlLocker) raiseIfCurrent(c Conn, table string, ids []LockID) (bool, error) {
	seen, err := l.versionsInSnapshot(c, table, ids)
	if err != nil {
		return false, err
	}
	// MySQL counts one for a row that it inserts, and two for one that it changes.
	rows, expected := lockRows{}, 2*int64(len(ids))
	for _, id := range ids {
		version, found := seen[id.Hash]
		if !found {
			version = noVersion
		}
		if version == newVersion {
			rows, expected = rows.with(id, gapSlot, newVersion), expected+1
		}
		rows = rows.with(id, lockSlot, version)
	}
	const current = "slot = " + lockSlot + " AND version = VALUES(version)"
	affected, err := l.upsert(c, table, rows, "behind = IF("+current+", 0, behind), version = IF("+current+", "+nextVersion+", version)")
	return affected == expected, err
}

// versionsInSnapshot leaves out the locks that this transaction has marked.
func (mysqlLocker) versionsInSnapshot(c Conn, table string, ids []LockID) (map[int64]int64, error) {
	versions := make(map[int64]int64, len(ids))
	return versions, c.Query(clause.Expr{
		SQL:  "SELECT space, version FROM ?" + byPrimaryKey + whereLocks(ids) + " AND behind <> " + transactionMark(c),
		Vars: []any{mysqlLockTable(table)},
	}, func(rows *sql.Rows) error {
		var hash, version int64
		err := rows.Scan(&hash, &version)
		versions[hash] = version
		return err
	})
}

// raiseAndMark is for a transaction that is behind. Raising the locks brings them into
// its snapshot, but not the data that they guard, so it leaves a mark for its later writes.
func (mysqlLocker) raiseAndMark(c Conn, table string, ids []LockID) error {
	_, err := c.Exec(clause.Expr{
		SQL:  "UPDATE ?" + byPrimaryKey + " SET version = " + nextVersion + ", behind = " + transactionMark(c) + whereLocks(ids),
		Vars: []any{mysqlLockTable(table)},
	})
	return err
}

func whereLocks(ids []LockID) string {
	return " WHERE slot = " + lockSlot + " AND space IN (" + joinHashes(ids, ",") + ")"
}

func (mysqlLocker) upsert(c Conn, table string, rows lockRows, update string) (affected int64, err error) {
	affected, err = c.Exec(clause.Expr{
		SQL:  "INSERT INTO ? (space, slot, version) VALUES " + string(rows) + " ON DUPLICATE KEY UPDATE " + update,
		Vars: []any{mysqlLockTable(table)},
	})
	return affected, explainMissingLockTable(err)
}

// lockRows is the text of a VALUES list.
type lockRows []byte

func (r lockRows) with(id LockID, slot string, version int64) lockRows {
	return r.withExpr(id, slot, strconv.FormatInt(version, 10))
}

func (r lockRows) withExpr(id LockID, slot, version string) lockRows {
	if len(r) > 0 {
		r = append(r, ',')
	}
	return fmt.Appendf(r, "(%d,%s,%s)", id.Hash, slot, version)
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
