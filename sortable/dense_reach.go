package sortable

import (
	"math"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// addShiftedRows has the write's rows and those that it may shift locked all at
// once, in the order of their keys, where their lists do not keep other writers
// of several of them away. With positions in different groups, a shift writes
// rows of the other position's lists.
func addShiftedRows(locks *lock.Set, w *pipeline.Write, orderings []*ordering) {
	shifts := slices.ContainsFunc(orderings, (*ordering).mayShift)
	if !shifts || len(w.Table.Key()) == 0 || !orderings[0].crossed && !w.Rows.MustBeLockedTogether() {
		return
	}
	locks.AddMoreRows(func(keys change.KeySet) error {
		for _, o := range orderings {
			if o.mayShift() {
				if err := o.findShifted(keys); err != nil {
					return err
				}
			}
		}
		for _, row := range change.Existing(w.Rows.All()) {
			keys.Add(row.Key())
		}
		return nil
	})
}

func (o *ordering) findShifted(keys change.KeySet) error {
	found, err := o.stored.KeysWithin(storedLists(o.lists.where(isDisturbed)), o.reach)
	for _, key := range found {
		keys.Add(key)
	}
	return err
}

// reach is a span outside which the write shifts no row.
func (o *ordering) reach() (span, error) {
	all := between(o.base, math.MaxInt64)
	if err := o.takeRequests(); err != nil {
		return all, err
	}
	if err := o.resolveNeighbours(); err != nil {
		return all, err
	}
	reach := between(o.stored.Capacity().Last, o.base)
	cover := func(position int64) { reach = between(min(reach.First, position), max(reach.Last, position)) }
	for i := range o.entries {
		e := &o.entries[i]
		if e.request.made() && e.request.at < -1 || e.from != nil && (e.from.gapped || !e.numbered) {
			return all, nil
		}
		if e.from != nil {
			cover(e.old)
		}
		if e.request.made() && e.request.at >= 0 {
			cover(e.request.at)
		}
		if e.leaves() || e.joins() || e.request.at == -1 {
			cover(math.MaxInt64)
		}
	}
	return reach, nil
}

// mayShift reports whether the write does more to its lists than append.
func (o *ordering) mayShift() bool {
	return o.watched && (o.command != nil || slices.ContainsFunc(o.entries, func(e entry) bool {
		if e.from == nil {
			return e.request.made()
		}
		return e.leaves() || e.joins() || e.asksToMove() || e.from.gapped
	}))
}
