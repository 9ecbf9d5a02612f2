package dialect

import (
	"database/sql"
	"fmt"
	"reflect"
	"slices"
	"strconv"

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
// can fall into it. A caller's transaction inserts that row with a new lock and
// never takes it again, because that could lock the open gap before it.
type mysqlLocker struct{}

const (
	lockSlot = "-1"
	gapSlot  = "-2"

	nextVersion = "GREATEST(version + 1, UNIX_TIMESTAMP())"
	keepVersion = "version = version"
	// newVersion is that of a row that has never been raised.
	newVersion = 0
	// noVersion matches no row, so a lock that the snapshot does not show counts as stale.
	noVersion = -1

	// locksPerLookup keeps an IN list short enough for MySQL to use the primary key.
	locksPerLookup = 900
	locksPerUpsert = 50_000
)

func mysqlLockTable(table string) clause.Table {
	return clause.Table{Name: meta.Beside(table, "behavior_locks")}
}

func (mysqlLocker) LockTable(c Conn, table string) LockTable {
	name := mysqlLockTable(table)
	return LockTable{name.Name, []string{"space", "slot"}, "version", "CREATE TABLE IF NOT EXISTS " + c.Quote(name) + " (space BIGINT NOT NULL, slot SMALLINT NOT NULL," +
		" version BIGINT NOT NULL DEFAULT 0, behind BIGINT NOT NULL DEFAULT 0, PRIMARY KEY (space, slot)) ENGINE=InnoDB"}
}

func (mysqlLocker) Found(Conn, string) {}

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
	for chunk := range slices.Chunk(distinctHashes(ids), locksPerLookup) {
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
	return l.upsertAll(c, table, ids, func(rows lockRows, id LockID) lockRows {
		return rows.withExpr(id, lockSlot, "UNIX_TIMESTAMP()").with(id, gapSlot, newVersion)
	}, "version = IF(slot = "+lockSlot+", "+nextVersion+", version)")
}

// hold leaves the versions unchanged. A transaction sees its own changes, so raising
// them would hide how old its snapshot is.
func (l mysqlLocker) hold(c Conn, table string, ids []LockID) error {
	return l.upsertAll(c, table, ids, func(rows lockRows, id LockID) lockRows {
		return rows.with(id, lockSlot, newVersion)
	}, keepVersion)
}

// raiseIfCurrent raises each held lock whose version is the one in the snapshot, and
// reports whether it raised them all. A new lock first gets its row in gapSlot.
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

// versionsInSnapshot leaves out the locks that raiseAndMark has marked in this
// transaction, so that they stay stale.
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

// upsertAll upserts the rows that add gives for each lock, in as many statements as they need.
func (l mysqlLocker) upsertAll(c Conn, table string, ids []LockID, add func(lockRows, LockID) lockRows, update string) error {
	for chunk := range slices.Chunk(ids, locksPerUpsert) {
		var rows lockRows
		for _, id := range chunk {
			rows = add(rows, id)
		}
		if _, err := l.upsert(c, table, rows, update); err != nil {
			return err
		}
	}
	return nil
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
	if tx, ok := c.Pool().(*sql.Tx); ok {
		address = reflect.ValueOf(tx).Pointer()
	}
	return "CONNECTION_ID() + " + strconv.FormatUint(uint64(address), 10)
}
