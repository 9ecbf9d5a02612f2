package pipeline

import (
	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
)

// lockAll ends with the rows read and held, and with all their locks.
func (w *write) lockAll() error {
	locks := &w.unit.Locks
	wasStale := locks.SnapshotIsStale()
	rest, err := w.holdRows()
	if err == nil {
		err = locks.Take(rest)
	}
	if err != nil || wasStale == locks.SnapshotIsStale() {
		return err
	}
	return w.Reread()
}

// holdRows ends with the rows read and held, under the locks that come before
// them. It returns the locks that are still to be taken.
func (w *write) holdRows() (rest *lock.Set, err error) {
	if w.NeedsLoad() || w.hasLocksBefore() || w.Table.LockTableMaker != "" && len(w.steps) > 0 {
		if err := w.unit.ReadColumns(w.table); err != nil {
			return nil, err
		}
	}
	if w.NeedsLoad() || w.InsertsExpressions() {
		if err := w.unit.Reserve(w.Table); err != nil {
			return nil, err
		}
		if err := w.Evaluate(); err != nil {
			return nil, err
		}
	}
	switch {
	case !w.NeedsLoad():
		if rest, err = w.look(); err == nil {
			rest, err = w.unit.Locks.AcquireForNew(rest)
		}
	case w.hasLocksBefore() || w.locksNewKeys():
		rest, err = lock.NewSet(w.Table), w.unit.Locks.Acquire(w)
	default:
		rest, err = w.Hold()
	}
	if err != nil {
		return nil, err
	}
	return rest, w.held(rest)
}

// Reread reads the rows again and takes any lock that they now lack: once the
// snapshot has proved stale, or after code of the caller's may have changed them.
func (w *write) Reread() error {
	read := w.look
	if w.NeedsLoad() {
		read = w.Hold
	}
	locks, err := read()
	if err == nil {
		err = w.held(locks)
	}
	if err != nil {
		return err
	}
	return w.unit.Locks.Take(locks)
}

// held tells the behaviors that the rows are held, and adds the locks that come after them.
func (w *write) held(locks *lock.Set) error {
	if err := runEach(w.steps, func(s *Step) func() error { return s.Held }); err != nil {
		return err
	}
	// Where a snapshot can be stale without an error, only a named lock tells.
	if w.sideTables && w.unit.Dialect.Locks().KeepsSnapshot() {
		locks.AddRows(change.Keys(change.Existing(w.Rows))...)
	}
	return w.addLocks(locks, func(s *Step) func(*lock.Set) error { return s.LocksAfter })
}

// Several implements lock.Rows.
func (w *write) Several() bool { return !w.Single() }

// Peek implements lock.Rows.
func (w *write) Peek() (*lock.Set, error) {
	if err := w.Load(change.Peek); err != nil {
		return nil, err
	}
	return w.look()
}

// Hold implements lock.Rows.
func (w *write) Hold() (*lock.Set, error) {
	hold := w.lockWhileFinding
	if w.findsRowsFirst() {
		hold = w.findThenLock
	}
	if err := hold(); err != nil {
		return nil, err
	}
	return w.look()
}

func (w *write) lockWhileFinding() error {
	if err := w.keepToIndex(); err != nil {
		return err
	}
	// A statement that has waited for its rows still sees other tables as they
	// were before, so a derived table is read again once the rows are held.
	if w.ReadsThrough() && w.unit.Locks.TakesLocks() {
		if err := w.Load(change.Lock); err != nil {
			return err
		}
	}
	return w.Load(change.Lock)
}

func (w *write) findThenLock() error {
	if err := w.Load(change.Peek); err != nil {
		return err
	}
	// A statement with a subquery must not be the one that waits. It would see other
	// tables as they were before, and snapshot isolation would fail it at any level.
	if w.HasSubquery() {
		keys := change.KeySet{}
		for _, row := range change.Existing(w.Rows) {
			keys.Add(row.Key())
		}
		if err := w.unit.LockRows(lock.Parents{Table: w.Table, Columns: w.Table.Key(), Keys: keys.Sorted()}); err != nil {
			return err
		}
	}
	return w.Load(change.LockFound)
}

// findsRowsFirst reports whether rows are found without a lock and then locked
// by key. MySQL's own search locks the rows and gaps that it passes, and an index
// entry before its row, against the order of a write by key.
func (w *write) findsRowsFirst() bool {
	if w.unit.SearchesLockGaps() {
		// The snapshot may lack rows, unless a named lock has shown otherwise.
		return !w.unit.Locks.SnapshotIsStale() && (w.Kind == change.Create || w.lockChildren(lock.NewSet(w.Table)))
	}
	return w.unit.Dialect.Locks().KeepsSnapshot() && !w.Single() && !w.Limited() && (w.Kind != change.Create || w.HasSubquery())
}

// look shows the rows to the behaviors, and returns the locks that come before them.
func (w *write) look() (*lock.Set, error) {
	if err := runEach(w.loaders, func(s *Step) func() error { return s.Loaded }); err != nil {
		return nil, err
	}
	locks := lock.NewSet(w.Table)
	w.lockChildren(locks)
	if w.locksNewKeys() {
		// With an old snapshot, one writer takes a row for new that another holds.
		for _, name := range w.ConflictNames(w.unit.SearchesLockGaps()) {
			locks.Add(lock.List, nil, name)
		}
	}
	return locks, w.addLocks(locks, func(s *Step) func(*lock.Set) error { return s.LocksBefore })
}

func (w *write) addLocks(locks *lock.Set, part func(*Step) func(*lock.Set) error) error {
	for _, step := range w.steps {
		if add := part(step); add != nil && w.unit.Locks.TakesLocks() {
			if err := add(locks); err != nil {
				return err
			}
		}
	}
	return nil
}

// locksNewKeys is for an upsert. Its new rows cannot be held, and another writer
// may be adding them.
func (w *write) locksNewKeys() bool {
	return w.Kind == change.Create && w.Alters() && w.Table.LockTableMaker != "" && (w.sideTables || w.hasLocksBefore() || w.hasLocksAfter())
}

// MustBeLockedTogether reports whether further rows that the write changes must
// be locked with its own: because it goes on to take later locks, or because the
// writers of another table lock these rows in the order of their keys.
func (w *write) MustBeLockedTogether() bool {
	return w.hasLocksAfter() || w.unit.Models.IsHeldAsParent(w.table)
}
