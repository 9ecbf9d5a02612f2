package pipeline

import (
	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
)

// lockAll ends with the rows read and held, and with all their locks.
func (w *write) lockAll() error {
	outdated, err := w.unit.ReadThenLock(w.holdRows)
	if !outdated {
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
	if err := w.unit.Evaluate(w.table, w.rows); err != nil {
		return nil, err
	}
	if w.NeedsLoad() {
		if w.reader, err = w.unit.Reader(w.table, w.rows, w.children()); err != nil {
			return nil, err
		}
	}
	switch {
	case !w.NeedsLoad():
		if rest, err = w.look(); err == nil {
			rest, err = w.unit.AcquireForNew(rest)
		}
	case w.hasLocksBefore() || w.locksNewKeys():
		rest, err = lock.NewSet(w.Table), w.unit.Acquire(w)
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
	if w.reader != nil {
		read = w.Hold
	}
	locks, err := read()
	if err == nil {
		err = w.held(locks)
	}
	if err != nil {
		return err
	}
	return w.unit.Lock(locks)
}

// held tells the behaviors that the rows are held, and adds the locks that come after them.
func (w *write) held(locks *lock.Set) error {
	if err := runEach(w.steps, func(s *Step) func() error { return s.Held }); err != nil {
		return err
	}
	if w.sideTables {
		w.unit.AddSideLocks(locks, func() []change.Tuple { return change.Keys(change.Existing(w.All())) })
	}
	return w.addLocks(locks, func(s *Step) func(*lock.Set) error { return s.LocksAfter })
}

// Several implements store.Rows.
func (w *write) Several() bool { return !w.Single() }

// KeepFound implements store.Rows.
func (w *write) KeepFound() { w.reader.KeepFound() }

// KeepResults implements store.Rows.
func (w *write) KeepResults() { w.reader.KeepResults() }

// Peek implements store.Rows.
func (w *write) Peek() (*lock.Set, error) { return w.read(w.reader.Peek) }

// Hold implements store.Rows.
func (w *write) Hold() (*lock.Set, error) { return w.read(w.reader.Hold) }

func (w *write) read(read func() (*change.Rows, error)) (_ *lock.Set, err error) {
	if w.rows, err = read(); err != nil {
		return nil, err
	}
	return w.look()
}

// look shows the rows to the behaviors, and returns the locks that come before them.
func (w *write) look() (*lock.Set, error) {
	if err := runEach(w.loaders, func(s *Step) func() error { return s.Loaded }); err != nil {
		return nil, err
	}
	locks := lock.NewSet(w.Table)
	w.lockChildren(locks)
	if w.locksNewKeys() {
		w.unit.AddConflictLocks(locks, w.rows)
	}
	return locks, w.addLocks(locks, func(s *Step) func(*lock.Set) error { return s.LocksBefore })
}

func (w *write) addLocks(locks *lock.Set, part func(*Step) func(*lock.Set) error) error {
	for _, step := range w.steps {
		if add := part(step); add != nil && w.unit.TakesLocks() {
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
	return w.Kind == change.Create && w.Alters() && w.Table.LockTableMaker != "" &&
		(w.sideTables || w.hasLocksBefore() || w.hasLocksAfter())
}

// MustBeLockedTogether reports whether further rows that the write changes must
// be locked with its own: because it goes on to take later locks, or because the
// writers of another table lock these rows in the order of their keys.
func (w *write) MustBeLockedTogether() bool {
	return w.hasLocksAfter() || w.unit.Models.IsHeldAsParent(w.table)
}
