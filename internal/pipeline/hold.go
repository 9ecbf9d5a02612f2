package pipeline

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// hold reads the rows and locks them. Given the locks that are held, it may
// stop short and return others that the rows need. held may be nil.
func (w *Write) hold(held *Locks) (*Locks, error) {
	locking := change.Lock
	if w.findsFirst() {
		locking = change.LockFound
	}
	guarded := w.Rows
	further := held != nil && !held.empty() && w.has(func(s *Step) bool { return s.Hold != nil })
	if w.needsSecondLook(held) || further || locking == change.LockFound {
		if wanted, err := w.load(change.Peek); err != nil || held != nil && !held.covers(wanted) {
			return wanted, err
		}
	}
	if held != nil && w.passesOverNewcomers() {
		w.keepOnly(guarded)
		locking = change.LockFound
	}
	if further {
		if err := w.holdFurther(); err != nil {
			return nil, err
		}
	}
	// A statement that has waited for its rows still sees other tables as they
	// were before, so a derived table is read once the rows are held.
	if w.ReadsThrough() && !w.Dialect.SingleWriter() && !w.Dialect.KeepsSnapshot() {
		if err := w.Load(locking); err != nil {
			return nil, err
		}
	}
	return w.load(locking)
}

// needsSecondLook reports whether the rows may have gone to lists that are not
// locked. Holding one row of such a list while waiting for another could
// deadlock with that list's shift.
func (w *Write) needsSecondLook(held *Locks) bool {
	return held != nil && !w.Single() && !held.empty() && !held.whole
}

// passesOverNewcomers reports whether a row that has come to match since Guard
// ran is left out, as one that matches after the write would be. It would else
// be held before its parents.
func (w *Write) passesOverNewcomers() bool {
	return w.Kind != change.Create && !w.Limited() && w.Suffix(Latest) == "" && w.has(func(s *Step) bool { return s.Guard != nil })
}

// keepOnly narrows the rows to those that an earlier read found.
func (w *Write) keepOnly(earlier []*change.Row) {
	known := make(map[string]bool, len(earlier))
	for _, row := range earlier {
		known[row.Key().ID()] = true
	}
	w.Rows = slices.DeleteFunc(slices.Clone(w.Rows), func(row *change.Row) bool { return !known[row.Key().ID()] })
}

func (w *Write) holdFurther() error {
	for _, step := range w.steps {
		if step != nil && step.Hold != nil {
			if err := step.Hold(); err != nil {
				return err
			}
		}
	}
	return nil
}

// findsFirst reports whether rows are found without a lock and then locked by
// key. MySQL's own search locks the rows and gaps that it passes, and an index
// entry before its row, against the order of a write by key.
func (w *Write) findsFirst() bool {
	if !w.Dialect.KeepsSnapshot() {
		return false
	}
	if w.Kind == change.Create {
		// Only a holder of the gap slot may lock the place of a missing row.
		return w.shared.foreign && (!w.locked || w.sight != dialect.Behind)
	}
	// The caller's snapshot may lack rows that the write must reach.
	return !w.shared.foreign && !w.Single() && !w.Limited()
}
