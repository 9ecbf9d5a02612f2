package dialect

import (
	"database/sql"
	"fmt"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"
)

// MySQL has no advisory lock that ends with the transaction, so its locks are
// rows that exist beforehand: per table, the slots that names hash to and one
// more, the gap slot.
//
// Taking a slot raises its version. A caller's transaction at REPEATABLE READ
// can thus tell whether its snapshot is older than the last holder's work.
// Only then must its reads lock, which locks gaps too; it takes the gap slot
// first, because two holders of one gap deadlock when both insert.
const (
	lockTable = "behavior_locks"
	slots     = 4096
	gapSlot   = slots
)

func createLockRows(c Conn, table string) error {
	_, err := c.Exec(clause.Expr{SQL: "CREATE TABLE IF NOT EXISTS " + lockTable + ` (
		space BIGINT NOT NULL,
		slot SMALLINT NOT NULL,
		version BIGINT NOT NULL DEFAULT 0,
		behind BIGINT NOT NULL DEFAULT 0,
		PRIMARY KEY (space, slot)
	) ENGINE=InnoDB`})
	if err != nil {
		return err
	}
	space := lockSpace(table)
	var present int
	if err := c.Scan(clause.Expr{SQL: "SELECT COUNT(*) FROM " + lockTable + " WHERE space = " + space}, &present); err != nil || present > gapSlot {
		return err
	}
	rows := make([]string, gapSlot+1)
	for slot := range rows {
		rows[slot] = "(" + space + "," + strconv.Itoa(slot) + ")"
	}
	_, err = c.Exec(clause.Expr{SQL: "INSERT IGNORE INTO " + lockTable + " (space, slot) VALUES " + strings.Join(rows, ",")})
	return err
}

// lockSpace leaves out the database's name, which one model may give and
// another, on the same table, may not.
func lockSpace(table string) string {
	return strconv.FormatUint(hash(table[strings.LastIndexByte(table, '.')+1:])>>1, 10)
}

func lockRows(c Conn, request LockRequest) (Grant, error) {
	const from = lockTable + " FORCE INDEX (PRIMARY)"
	inSpace := " WHERE space = " + lockSpace(request.Table) + " AND slot "
	grant := Grant{Whole: request.Whole || request.Foreign && len(request.Names) > manyNames}
	wanted, count := clause.Expr{SQL: inSpace + "< ?", Vars: []any{slots}}, slots
	if !grant.Whole {
		numbers := lockNumbers(request.Names, slots)
		wanted, count = clause.Expr{SQL: inSpace + "IN ?", Vars: []any{numbers}}, len(numbers)
	}

	behind := "0"
	if request.Foreign {
		// Raising a version brings that row into the snapshot, but not the
		// data. So a transaction that is behind leaves itself a note.
		versions := clause.Expr{SQL: "SELECT SUM(version), SUM(behind = CONNECTION_ID()) FROM " + from + "?", Vars: []any{wanted}}
		var latest, seen, noted sql.NullInt64
		if err := c.Scan(clause.Expr{SQL: "? FOR UPDATE", Vars: []any{versions}}, &latest, &noted); err != nil {
			return grant, explainMissing(err)
		}
		if err := c.Scan(versions, &seen, new(sql.NullInt64)); err != nil {
			return grant, err
		}
		if latest != seen || noted.Int64 > 0 {
			grant.Sight, behind = Behind, "CONNECTION_ID()"
		}
	}
	taken, err := c.Exec(clause.Expr{SQL: "UPDATE " + from + " SET version = version + 1, behind = " + behind + "?", Vars: []any{wanted}})
	switch {
	case err != nil:
		return grant, explainMissing(err)
	case taken != int64(count):
		return grant, ErrNoLockRows
	case grant.Sight == Behind:
		err = c.Scan(clause.Expr{SQL: "SELECT slot FROM " + from + inSpace + "= ? FOR UPDATE", Vars: []any{gapSlot}}, new(int))
	}
	return grant, err
}

func explainMissing(err error) error {
	if IsMissingTable(err) {
		return fmt.Errorf("%w: %w", ErrNoLockRows, err)
	}
	return err
}
