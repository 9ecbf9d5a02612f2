package sortable

import (
	"fmt"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
)

// look finds out what the rows, as just read, need locked.
func (o *ordering) look() error {
	if !o.tx.Locks.TakesLocks() {
		return nil
	}
	if err := o.readEntries(); err != nil {
		return err
	}
	o.markLists()
	return nil
}

// addLocks asks for the lists that a row leaves, joins or moves in. A write of
// several rows holds one while it waits for another, which a shift might take
// in the opposite order, so it asks for all their lists.
func (o *ordering) addLocks(locks *lock.Set) {
	lists := o.lists.all
	if len(change.Existing(o.w.Rows.Active())) < 2 {
		lists = o.lists.where(func(l *list) bool { return l.disturbed || l.entered })
	}
	o.lockLists(locks, lists)
}

// lockLists asks for the lists and for the parents that they are grouped by.
func (s *store) lockLists(locks *lock.Set, lists []*list) {
	for _, l := range lists {
		l.addLock(locks)
	}
	s.tx.ShareParents(locks, s.table, s.group, func() []change.Tuple { return groupsOf(lists) })
}

func (l *list) addLock(locks *lock.Set) { locks.Add(lock.List, l, l.lock) }

// Describe implements lock.Subject.
func (l *list) Describe() (name, wayOut string) {
	name = "the list of " + l.ranking.field.Schema.Name
	for i, value := range l.group {
		name += fmt.Sprintf(" %s=%q", l.ranking.group[i].Name, value.Text())
	}
	return name, "call sortable.Lock first"
}

// LockChildren implements pipeline.ChildLocker, for lists that are grouped by
// exactly the columns.
func (r *rules) LockChildren(locks *lock.Set, columns []*schema.Field, values []change.Tuple) bool {
	i := slices.IndexFunc(r.rankings, func(ranking *ranking) bool { return ranking.groupsBy(columns) })
	if i < 0 {
		return false
	}
	var all lists
	for _, value := range values {
		all.of(r.rankings[i], r.rankings[i].groupOf(columns, value)).addLock(locks)
	}
	return true
}

// groupOf puts the values of the group's columns in the group's order.
func (r *ranking) groupOf(columns []*schema.Field, values change.Tuple) change.Tuple {
	return change.Tuple{}.Refill(r.group, func(field *schema.Field) change.Value { return values[slices.Index(columns, field)] })
}

// mayShift reports whether the write does more to its lists than append.
func (o *ordering) mayShift() bool {
	return o.watched && (o.command != nil || slices.ContainsFunc(o.entries, func(e entry) bool {
		if e.from == nil {
			return e.request.made
		}
		return e.leaves() || e.joins() || e.asksToMove() || e.from.gapped
	}))
}
