package dialect

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"
)

// ErrNoLockTable means that the LockTable has not been created.
var ErrNoLockTable = errors.New("the lock table is missing")

// Snapshot says whether plain reads see what earlier holders of a lock wrote.
type Snapshot int

const (
	// Current reads see all of it.
	Current Snapshot = iota
	// Stale reads must lock to see it: MySQL, after another writer came first.
	Stale
	// Unchecked reads may miss it, and nothing tells: PostgreSQL above READ
	// COMMITTED, on a table that has no lock table.
	Unchecked
)

// LockID is a named lock within one table.
type LockID struct {
	// Stage is a small positive number. A write takes each stage at most once.
	Stage int
	// Hash stands for the name. Processes of different releases rely on it
	// staying as it is.
	Hash int64
}

// LockTable is a table with a row for each named lock.
type LockTable struct {
	Name string
	Key  []string
	// Column is one that taking a lock writes.
	Column string
	// Create is one statement, which does no harm where the table exists.
	Create string
}

// Locker takes named locks, which end with the transaction.
type Locker interface {
	// LockTable says where the locks of a table are kept.
	LockTable(c Conn, table string) LockTable
	// Found says that the lock table exists, which spares the first write a look for it.
	Found(c Conn, table string)
	// Lock takes the locks in the order given, and records that what they guard
	// changes. callers says that the caller began the transaction, so that its
	// snapshot may be older than the locks.
	Lock(c Conn, table string, ids []LockID, callers bool) (Snapshot, error)
	// TakeTurn takes a lock that guards no data.
	TakeTurn(c Conn, table string, id LockID) error
}

// NewLocker returns the Locker for one gorm.DB. A SingleWriter has none.
func (d Locks) NewLocker() Locker {
	return map[Locks]Locker{postgres: &postgresLocker{}, mysql: mysqlLocker{}}[d]
}

// Reserve makes the transaction the SingleWriter, with a write that changes
// nothing. One that read first would fail as busy instead of waiting.
func Reserve(c Conn, table, column string) error {
	_, err := c.Exec(clause.Expr{SQL: "UPDATE ? SET ? = ? WHERE 1=0", Vars: []any{
		clause.Table{Name: table}, clause.Column{Name: column}, clause.Column{Name: column},
	}})
	return err
}

func explainMissingLockTable(err error) error {
	if IsMissingTable(err) {
		return fmt.Errorf("%w: %w", ErrNoLockTable, err)
	}
	return err
}

// distinctHashes keeps the first LockID with each hash. A name that is taken in
// several stages is one lock, and a statement may write its row only once.
func distinctHashes(ids []LockID) []LockID {
	seen := make(map[int64]bool, len(ids))
	distinct := make([]LockID, 0, len(ids))
	for _, id := range ids {
		if !seen[id.Hash] {
			seen[id.Hash], distinct = true, append(distinct, id)
		}
	}
	return distinct
}

func joinHashes(ids []LockID, separator string) string {
	var text strings.Builder
	var digits [20]byte
	text.Grow(len(ids) * (len(digits) + len(separator)))
	for i, id := range ids {
		if i > 0 {
			text.WriteString(separator)
		}
		text.Write(strconv.AppendInt(digits[:0], id.Hash, 10))
	}
	return text.String()
}
