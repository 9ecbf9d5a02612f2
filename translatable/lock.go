package translatable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// needsLocks is true where holding the rows is not enough.
func (wr *writing) needsLocks() bool {
	return wr.locksRowsByName() || wr.locksAllSlugs() || wr.w.Kind == change.Create && wr.w.Alters()
}

// locksRowsByName is for a transaction that keeps its snapshot. It learns from
// a named lock whether it has missed a translation, where a locking read would
// lock the gaps of those that are missing, and deadlock.
func (wr *writing) locksRowsByName() bool {
	return (wr.shows || wr.w.ReadsThrough()) && wr.w.Alters() && wr.w.Dialect.KeepsSnapshot()
}

// locksAllSlugs is for SetAll. Its later locales would ask for their slugs'
// locks with the row and other slugs held, which is out of order.
func (wr *writing) locksAllSlugs() bool {
	return wr.errand == opening && slices.ContainsFunc(wr.columns, wr.w.Table.Owns)
}

func (wr *writing) nameLocks(locks *pipeline.Locks) error {
	if wr.locksAllSlugs() {
		locks.AddWhole()
	}
	// An upsert's new rows cannot be held, and another writer may be adding them.
	for _, name := range wr.w.ConflictNames() {
		locks.Add(name)
	}
	if !wr.locksRowsByName() {
		return nil
	}
	for _, row := range wr.w.Rows {
		if key := row.Key(); key.Complete() {
			locks.Add("translations " + key.ID())
		}
	}
	return nil
}

// currency is how current a read of the translations must be. A locking one
// before the named locks are held would take gap locks out of turn.
func (wr *writing) currency() pipeline.Reading {
	if wr.looked {
		return pipeline.UnderLock
	}
	return pipeline.Snapshot
}
