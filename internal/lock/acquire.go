package lock

import "github.com/gorm-behaviors/behaviors/internal/change"

// Rows are stored rows, on whose values the locks that come before them depend.
type Rows interface {
	// Peek reads them without a lock, and returns the locks that they need.
	Peek() (*Set, error)
	// Hold is Peek that also locks the rows.
	Hold() (*Set, error)
	// Several reports whether there can be more than one.
	Several() bool
	// KeepFound passes over rows that come to match after the last read.
	KeepFound()
}

const (
	// triesWithNewRows bounds how long a write follows a table that keeps growing.
	triesWithNewRows = 3
	// triesInOrder is how often it starts again. It then takes what it lacks out of order.
	triesInOrder = 20
)

// Acquire takes the locks that the rows need, and then holds the rows. If those
// have changed meanwhile and need another lock or more rows, it gives all back by
// a rollback and starts again, so as to keep the order.
func (h *Holder) Acquire(rows Rows) error {
	if !h.TakesLocks() {
		_, err := rows.Hold()
		return err
	}
	if err := h.tx.MarkStart(); err != nil {
		return err
	}
	wanted, err := rows.Peek()
	// Where this is the transaction's first read, MySQL drops its snapshot with the
	// savepoint, and so takes a new one only after the wait.
	if err == nil && wanted.table.Dialect.Locks().KeepsSnapshot() && h.tx.BegunByCaller() && !h.holdsAll(wanted) {
		err = h.giveBack()
	}
	for try := 1; err == nil; try++ {
		var needed *Set
		if needed, err = h.holdUnder(wanted, rows); err != nil {
			break
		}
		// holdUnder has locked the rows of AddMoreRows only if wanted asked for them.
		if h.holdsAll(needed) && len(needed.moreRows) <= len(wanted.moreRows) {
			break
		}
		needed.Merge(wanted) // In this direction, as Merge leaves out the other's moreRows.
		wanted = needed
		if try >= triesWithNewRows {
			rows.KeepFound()
		}
		if try < triesInOrder {
			err = h.giveBack()
		}
	}
	return err
}

// AcquireForNew is Acquire for rows that are not stored yet. Where it can, it
// leaves their locks to go in one statement with later ones, and returns them.
func (h *Holder) AcquireForNew(s *Set) (left *Set, err error) {
	if len(s.parents)+len(s.moreRows) == 0 {
		return s, nil
	}
	if err := h.takeInOrder(s); err != nil {
		return nil, err
	}
	return NewSet(s.table), h.holdMoreRows(s)
}

func (h *Holder) giveBack() error {
	h.Forget()
	return h.tx.BackToStart()
}

// holdUnder returns the locks that the rows need now. It stops short of holding
// several of them without those: it would have one while it waits for another,
// which the holder of their list may take in the opposite order.
func (h *Holder) holdUnder(wanted *Set, rows Rows) (*Set, error) {
	if err := h.takeInOrder(wanted); err != nil {
		return nil, err
	}
	if len(wanted.moreRows) > 0 || rows.Several() && len(wanted.names)+len(wanted.parents) > 0 {
		needed, err := rows.Peek()
		if err != nil || !h.holdsAll(needed) {
			return needed, err
		}
		if err := h.holdMoreRows(needed); err != nil {
			return nil, err
		}
	}
	return rows.Hold()
}

func (h *Holder) holdMoreRows(s *Set) error {
	keys := change.KeySet{}
	for _, find := range s.moreRows {
		if err := find(keys); err != nil {
			return err
		}
	}
	return h.tx.LockRows(Parents{Table: s.table, Columns: s.table.Key(), Keys: keys.Sorted()})
}
