package store

import (
	"errors"
	"fmt"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Rows are stored rows, on whose values the locks that come before them depend.
type Rows interface {
	// Peek reads the rows without a lock, and returns the locks that they need.
	Peek() (*lock.Set, error)
	// Hold is Peek that also locks the rows.
	Hold() (*lock.Set, error)
	// Several reports whether there can be more than one row.
	Several() bool
	// KeepFound passes over rows that come to match after the last read.
	KeepFound()
	// KeepResults keeps what the expressions of a write have given for the rows that are held.
	KeepResults()
}

const (
	// triesWithNewRows bounds how long a write follows a table that keeps growing.
	triesWithNewRows = 3
	// restartsForOrder is how often a write starts again so as to take its locks in order.
	restartsForOrder = 20
)

// errLacksLocks says that the rows have changed since their locks were named.
var errLacksLocks = errors.New("the rows need more locks")

// Acquire takes the locks that the rows need, and then holds the rows. If the rows have
// changed meanwhile and need more, it gives all back by a rollback and starts again, so
// as to keep the order. Where that does not help, it takes the rest out of order.
//
// InnoDB keeps its row locks across a rollback to a savepoint, unless the savepoint came
// before all other work of the transaction. A second such rollback would free nothing.
func (tx *Tx) Acquire(rows Rows) error {
	if !tx.TakesLocks() {
		_, err := rows.Hold()
		return err
	}
	u := tx.unit
	if err := u.markStart(); err != nil {
		return err
	}
	wanted, err := rows.Peek()
	// Where this is the transaction's first read, MySQL drops its snapshot with the
	// savepoint, and so takes a new one only after the wait.
	if err == nil && tx.searchesLockGaps() && !tx.locks.hasAll(wanted) {
		err = u.backToStart()
	}
	if err != nil {
		return err
	}
	allowed := restarts{most: restartsForOrder}
	if u.restarted == nil && tx.dialect.Locks().SavepointsKeepLocks() {
		allowed.most = 1
	}
	err = allowed.repeat(tx.DB.Statement.Context, func() error {
		needed, err := tx.holdUnder(wanted, rows)
		// holdUnder has locked the rows of AddMoreRows only if wanted asked for them.
		if err != nil || tx.locks.hasAll(needed) && len(needed.MoreRows()) <= len(wanted.MoreRows()) {
			return err
		}
		needed.Merge(wanted) // In this direction, as Merge leaves out the other's MoreRows.
		wanted = needed
		if allowed.done+1 >= triesWithNewRows {
			rows.KeepFound()
		}
		return errLacksLocks
	}, func(cause error) error {
		if !errors.Is(cause, errLacksLocks) {
			return cause
		}
		return u.backToStart()
	})
	if errors.Is(err, errLacksLocks) {
		return tx.holdOutOfOrder(wanted, rows)
	}
	return err
}

// AcquireForNew is Acquire for rows that are not stored yet. Where it can, it
// leaves their locks to go in one statement with later ones, and returns them.
func (tx *Tx) AcquireForNew(s *lock.Set) (left *lock.Set, err error) {
	if !s.HasParents() && len(s.MoreRows()) == 0 {
		return s, nil
	}
	if err := tx.lockInOrder(s); err != nil {
		return nil, err
	}
	return lock.NewSet(s.Table()), tx.holdMoreRows(s)
}

// holdUnder returns the locks that the rows need now. It stops short of holding
// several rows without those locks: it would have one row while it waits for another,
// which the holder of their list may take in the opposite order.
func (tx *Tx) holdUnder(wanted *lock.Set, rows Rows) (*lock.Set, error) {
	if err := tx.lockInOrder(wanted); err != nil {
		return nil, err
	}
	if len(wanted.MoreRows()) > 0 || rows.Several() && (wanted.HasNames() || wanted.HasParents()) {
		needed, err := rows.Peek()
		if err != nil || !tx.locks.hasAll(needed) {
			return needed, err
		}
		if err := tx.holdMoreRows(needed); err != nil {
			return nil, err
		}
	}
	return rows.Hold()
}

// holdOutOfOrder holds the rows, so that they stop changing, and then takes what they need.
// That can deadlock, which the database reports.
func (tx *Tx) holdOutOfOrder(wanted *lock.Set, rows Rows) error {
	if err := tx.lockInOrder(wanted); err != nil {
		return err
	}
	for range restartsForOrder {
		needed, err := rows.Hold()
		if err != nil {
			return err
		}
		if tx.locks.hasAll(needed) {
			return tx.holdMoreRows(needed)
		}
		rows.KeepFound()
		rows.KeepResults()
		if err := tx.lockInOrder(needed); err != nil {
			return err
		}
	}
	return fmt.Errorf("behaviors: the rows of %s need other locks at each read (give values that stay the same): %w",
		wanted.Table().Name, meta.ErrUnsupported)
}

func (tx *Tx) holdMoreRows(s *lock.Set) error {
	keys := change.KeySet{}
	for _, find := range s.MoreRows() {
		if err := find(keys); err != nil {
			return err
		}
	}
	return tx.lockRows(lock.Parents{Table: s.Table(), Columns: s.Table().Key(), Keys: keys.Sorted()})
}
