package dialect

import (
	"database/sql"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"
)

// MySQL has no advisory lock that ends with the transaction, so its locks are
// rows that exist beforehand: per table, the slots that names hash to, the gap
// slot and the gate. The gate is held shared with any name, and exclusively for
// the whole table.
//
// Taking a slot raises its version. A caller's transaction at REPEATABLE READ
// can thus tell whether its snapshot is older than the last holder's work.
// Only then must its reads lock, which locks gaps too; it takes the gap slot
// first, because two holders of one gap deadlock when both insert.
const (
	lockTable = "behavior_locks"
	slots     = 4096
	gapSlot   = slots
	gateSlot  = slots + 1
	lockFrom  = lockTable + " l FORCE INDEX (PRIMARY)"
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
	if err := c.Scan(clause.Expr{SQL: "SELECT COUNT(*) FROM " + lockTable + " WHERE space = " + space}, &present); err != nil || present > gateSlot {
		return err
	}
	rows := make([]string, gateSlot+1)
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
	l := rowLocks{c, " WHERE l.space = " + lockSpace(request.Table) + " AND l.slot "}
	var grant Grant
	var err error
	if request.Whole {
		// Holders of names leave no trace on the gate, so there is no telling.
		grant = Grant{Whole: true, Sight: Fresh}
		if request.Foreign {
			grant.Sight = Behind
		}
		err = l.raise(lockFrom, []int64{gateSlot}, grant.Sight)
	} else {
		grant.Sight, err = l.names(lockNumbers(request.Names, slots), request.Foreign)
	}
	if err == nil && request.Alters && !grant.Whole && grant.Sight != Behind {
		// A read that is behind would wait for the rows, while it holds the gaps
		// that their new values go into.
		err = c.Scan(clause.Expr{SQL: "SELECT slot FROM " + lockFrom + l.where + "= ? LOCK IN SHARE MODE", Vars: []any{gapSlot}}, new(int))
	}
	return grant, explainMissing(err)
}

type rowLocks struct {
	conn Conn
	// where picks the table's rows, and ends before the test of the slot.
	where string
}

// throughGate is a FROM that holds the gate shared before it reaches any slot.
func (l rowLocks) throughGate() string {
	return "(SELECT version, behind FROM " + lockFrom + l.where + "= " + strconv.Itoa(gateSlot) + " LIMIT 1 LOCK IN SHARE MODE) gate STRAIGHT_JOIN " + lockFrom
}

func (l rowLocks) names(numbers []int64, foreign bool) (sight Sight, err error) {
	if foreign {
		if sight, err = l.sight(numbers); err != nil {
			return sight, err
		}
	}
	if err := l.raise(l.throughGate(), numbers, sight); err != nil || sight != Behind {
		return sight, err
	}
	return sight, l.conn.Scan(clause.Expr{SQL: "SELECT slot FROM " + lockFrom + l.where + "= ? FOR UPDATE", Vars: []any{gapSlot}}, new(int))
}

// sight takes the slots, and compares their versions with the snapshot's.
func (l rowLocks) sight(numbers []int64) (Sight, error) {
	var latest, seen, noted sql.NullInt64
	err := l.conn.Scan(clause.Expr{
		SQL:  "SELECT SUM(l.version) + MAX(gate.version), SUM(? IN (l.behind, gate.behind)) FROM " + l.throughGate() + l.where + "IN ? FOR UPDATE",
		Vars: []any{l.note(), numbers},
	}, &latest, &noted)
	if err == nil {
		err = l.conn.Scan(clause.Expr{SQL: "SELECT SUM(version) FROM " + lockFrom + l.where + "IN (?, ?)", Vars: []any{numbers, gateSlot}}, &seen)
	}
	if latest != seen || noted.Int64 > 0 {
		return Behind, err
	}
	return Fresh, err
}

// raise takes the slots and raises their versions. That brings them into the
// snapshot, but not the data, so a transaction that is behind leaves a note.
func (l rowLocks) raise(from string, numbers []int64, sight Sight) error {
	note := clause.Expr{SQL: "0"}
	if sight == Behind {
		note = l.note()
	}
	taken, err := l.conn.Exec(clause.Expr{SQL: "UPDATE " + from + " SET l.version = l.version + 1, l.behind = ?" + l.where + "IN ?", Vars: []any{note, numbers}})
	if err == nil && taken != int64(len(numbers)) {
		return ErrNoLockRows
	}
	return err
}

// note is the same throughout a transaction. A later one that happens to have
// the same note only locks more than it needs to.
func (l rowLocks) note() clause.Expr {
	var address int64
	if tx, ok := Unprepared(l.conn.DB.Statement.ConnPool).(*sql.Tx); ok {
		address = int64(reflect.ValueOf(tx).Pointer())
	}
	return clause.Expr{SQL: "CONNECTION_ID() + ?", Vars: []any{address}}
}

func explainMissing(err error) error {
	if IsMissingTable(err) {
		return fmt.Errorf("%w: %w", ErrNoLockRows, err)
	}
	return err
}
