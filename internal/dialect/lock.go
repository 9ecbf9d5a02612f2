package dialect

import (
	"errors"
	"hash/fnv"
	"math"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// MostNames is how many names one request may lock one by one. A batch beyond it
// must ask for the whole table: that bounds the locks held, and two transactions
// of several such batches queue instead of deadlocking.
func (d Dialect) MostNames(foreign bool) int {
	switch {
	case d == sqlite:
		return 0
	case d == mysql && !foreign:
		return math.MaxInt
	}
	return 16
}

// ErrNoLockRows means that PrepareLocks has not been run for the table.
var ErrNoLockRows = errors.New("the table " + lockTable + " is missing or has no rows for this model")

// LockRequest asks for named locks within one table. They are taken in a fixed
// order and end with the transaction.
type LockRequest struct {
	Table string
	Names []string
	// Whole asks for every name of the table.
	Whole bool
	// Foreign says that the caller began the transaction, so its isolation
	// level is unknown and more writes may follow.
	Foreign bool
	// First says that the library began the transaction, and has asked for no
	// lock in it yet.
	First bool
	// Alters says that stored rows will be held and changed under the locks.
	Alters bool
	// NoWait gives up at once where a lock is held. It needs CanTryLock.
	NoWait bool
}

// Sight says what the reads after a lock can see.
type Sight int

const (
	// Fresh reads see all that earlier holders of the locks wrote.
	Fresh Sight = iota
	// Behind reads must lock to see it.
	Behind
	// Frozen reads may miss it, and the database will not notice: PostgreSQL
	// above READ COMMITTED. SERIALIZABLE only notices writers that are so too.
	Frozen
)

// Grant is the answer to a LockRequest.
type Grant struct {
	// Refused is set when NoWait met a held lock. Others may have been taken.
	Refused bool
	Whole   bool
	Sight   Sight
}

// CanTryLock reports whether NoWait works, and whether rolling back to a
// savepoint always frees the locks taken since.
func (d Dialect) CanTryLock() bool { return d == postgres }

// Lock takes named locks. A SingleWriter has none: Reserve covers them all.
func (d Dialect) Lock(c Conn, request LockRequest) (Grant, error) {
	switch d {
	case postgres:
		return lockAdvisory(c, request)
	case mysql:
		return lockRows(c, request)
	}
	return Grant{Whole: true}, nil
}

// PrepareLocks creates what Lock needs for a table.
func (d Dialect) PrepareLocks(db *gorm.DB, table string) error {
	if d != mysql {
		return nil
	}
	return createLockRows(Conn{DB: db}, table)
}

// Reserve makes the transaction the SingleWriter, with a write that changes
// nothing. One that read first would fail as busy instead of waiting.
func Reserve(c Conn, table, column string) error {
	_, err := c.Exec(clause.Expr{SQL: "UPDATE ? SET ? = ? WHERE 1=0", Vars: []any{
		clause.Table{Name: table}, clause.Column{Name: column}, clause.Column{Name: column},
	}})
	return err
}

// lockNumbers maps names into [0, size), in locking order. Processes that run
// different releases side by side rely on this mapping staying as it is.
func lockNumbers(names []string, size uint64) []int64 {
	numbers := make([]int64, len(names))
	for i, name := range names {
		numbers[i] = int64(hash(name) % size)
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

func hash(name string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // A hash never fails.
	return h.Sum64()
}
