package pipeline

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// settle ends with the stored rows read and held, and every lock taken that the
// behaviors want for them.
//
// The locking order is: parents' rows, the table's named locks, its rows. But
// the names depend on the rows. So the rows are first read without a lock, and
// if they then turn out to need another one, all locks are given back by way of
// a savepoint and taken again, in order.
func (w *Write) settle() error {
	switch {
	case w.DB.DryRun:
		w.imagine()
		return w.loaded()
	case !w.HasRows():
		return nil
	}
	if w.NeedsLoad() || w.InsertsExpressions() {
		if err := w.reserve(w.Table); err != nil {
			return err
		}
		if err := w.Evaluate(); err != nil {
			return err
		}
	}
	switch {
	case !w.NeedsLoad():
		return w.settleNew()
	case w.Dialect.SingleWriter(), !w.has(func(s *Step) bool { return s.Locks != nil || s.Guard != nil }):
		_, err := w.hold(nil)
		return err
	}
	return w.settleStored()
}

func (w *Write) imagine() {
	if w.NeedsLoad() {
		w.Imagine()
	}
}

// settleNew is for a create that reads nothing: its locks are known at once.
func (w *Write) settleNew() error {
	if err := w.loaded(); err != nil {
		return err
	}
	locks := w.noLocks()
	if err := w.guard(locks); err != nil {
		return err
	}
	if _, err := w.lock(w.Table, locks, false); err != nil {
		return err
	}
	return w.holdFurther()
}

// parentChases is how often a write starts again for rows that change parents
// under it. It then takes their parents out of order.
const parentChases = 20

// Chase runs a helper's first step, which locks rows, until it reports that they
// stayed where it found them. Each new try starts with no lock held.
func (tx *Tx) Chase(lock func() (stayed bool, err error)) error {
	if err := tx.mark(); err != nil {
		return err
	}
	for attempt := 1; ; attempt++ {
		if stayed, err := lock(); stayed || err != nil || attempt >= parentChases {
			return err
		}
		if err := tx.rewind(); err != nil {
			return err
		}
	}
}

func (w *Write) settleStored() error {
	if err := w.mark(); err != nil {
		return err
	}
	held, settled, err := w.firstLook()
	// After a few misses the rows are moving too fast to follow one by one.
	const patience = 3
	for attempt := 1; !settled && err == nil; attempt++ {
		var wanted *Locks
		if wanted, err = w.holdUnder(held); err != nil || held.covers(wanted) {
			break
		}
		if held.merge(wanted); attempt >= patience {
			held.whole = held.whole || !wanted.empty()
		}
		held.lenient = attempt >= parentChases
		err = w.rewind()
	}
	return err
}

// firstLook finds out which locks the rows need. Where that is safe, it holds
// the one row straight away and tries its locks without waiting, so that an
// uncontended write reads only once.
func (w *Write) firstLook() (locks *Locks, settled bool, err error) {
	if !w.Dialect.CanTryLock() || !w.Single() || w.Kind == change.Create || w.has(func(s *Step) bool { return s.Guard != nil || s.Hold != nil }) {
		locks, err = w.load(change.Peek)
		return locks, false, err
	}
	if locks, err = w.hold(nil); err != nil {
		return nil, false, err
	}
	if settled, err = w.lock(w.Table, locks, true); settled || err != nil {
		return locks, settled, err
	}
	return locks, false, w.rewind()
}

// holdUnder takes the locks and then the rows, and returns the locks that the
// rows now need.
func (w *Write) holdUnder(locks *Locks) (*Locks, error) {
	if err := w.guard(locks); err != nil {
		return nil, err
	}
	locks.alters = true
	if _, err := w.lock(w.Table, locks, false); err != nil {
		return nil, err
	}
	return w.hold(locks)
}

func (w *Write) load(locking change.Locking) (*Locks, error) {
	if err := w.Load(locking); err != nil {
		return nil, err
	}
	if err := w.loaded(); err != nil {
		return nil, err
	}
	locks := w.noLocks()
	return locks, w.wanted(locks)
}

// loaded shows the rows to the behaviors.
func (w *Write) loaded() error {
	if changed, _ := Changed.Get(w.DB); changed {
		for _, row := range w.Rows {
			row.MarkChanged()
		}
	}
	for _, name := range planOrder {
		if step := w.steps[name]; step != nil && step.Loaded != nil {
			if err := step.Loaded(); err != nil {
				return err
			}
		}
	}
	return nil
}

// wanted adds the locks that the behaviors want for the rows.
func (w *Write) wanted(locks *Locks) error {
	for name, step := range w.steps {
		if step != nil && step.Locks != nil {
			locks.current = Name(name)
			if err := step.Locks(locks); err != nil {
				return err
			}
		}
	}
	if !locks.empty() {
		locks.current = locks.asker
		for _, name := range w.ConflictNames() {
			locks.Add(name)
		}
	}
	return nil
}

// guard holds the parents' rows, and adds the locks that are wanted with those
// as they now are.
func (w *Write) guard(locks *Locks) error {
	if !w.Dialect.SingleWriter() {
		// A chain of touches starts highest.
		for _, name := range []Name{Timestampable, SoftDelete, Sluggable, Sortable, Translatable} {
			if step := w.steps[name]; step != nil && step.Guard != nil {
				if err := step.Guard(); err != nil {
					return err
				}
			}
		}
	}
	if err := w.wanted(locks); err != nil || locks.empty() {
		return err
	}
	return w.shareParents()
}

func (w *Write) has(part func(*Step) bool) bool {
	return slices.ContainsFunc(w.steps[:], func(s *Step) bool { return s != nil && part(s) })
}
