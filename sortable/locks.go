package sortable

import (
	"fmt"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// look finds out what the rows, as just read, need locked.
func (o *ordering) look() error {
	if !o.tx.TakesLocks() {
		return nil
	}
	if err := o.readEntries(); err != nil {
		return err
	}
	o.markLists()
	return nil
}

// planLocks has the step ask for the lists, and for the parents that they are grouped by.
func planLocks(step *pipeline.Step, w *pipeline.Write, orderings []*ordering) {
	first := slices.DeleteFunc(slices.Clone(orderings), func(o *ordering) bool {
		return !o.numbering.locksListsFirst()
	})
	if len(first) > 0 || slices.ContainsFunc(orderings, func(o *ordering) bool { return len(o.tx.LockedForeignKeys(o.table, o.group)) > 0 }) {
		step.LocksBefore = func(locks *lock.Set) error {
			addShiftedRows(locks, w, first)
			for _, o := range orderings {
				if lists := o.numbering.listsToLock(o); o.numbering.locksListsFirst() {
					o.lockLists(locks, lists)
				} else {
					o.shareParents(locks, lists)
				}
			}
			return nil
		}
	}
	if len(first) < len(orderings) {
		step.LocksAfter = func(locks *lock.Set) error {
			for _, o := range orderings {
				if !o.numbering.locksListsFirst() {
					addLocks(locks, o.numbering.listsToLock(o))
				}
			}
			return nil
		}
	}
}

func (s *positions) lockLists(locks *lock.Set, lists []*list) {
	addLocks(locks, lists)
	s.shareParents(locks, lists)
}

func (s *positions) shareParents(locks *lock.Set, lists []*list) {
	s.tx.ShareParents(locks, s.table, s.group, func() []change.Tuple { return groupsOf(lists) })
}

func addLocks(locks *lock.Set, lists []*list) {
	for _, l := range lists {
		stage := lock.SparseList
		if l.ranking.numbering.locksListsFirst() {
			stage = lock.List
		}
		locks.Add(stage, l, l.lock)
	}
}

// Describe implements lock.Subject.
func (l *list) Describe() (name, wayOut string) {
	name = "the list of " + l.ranking.field.Schema.Name
	for i, value := range l.Group {
		name += fmt.Sprintf(" %s=%q", l.ranking.group[i].Name, value.Text())
	}
	return name, "call sortable.Lock first"
}

// LockChildren implements pipeline.ChildLocker, for lists that are grouped by
// exactly the columns.
func (r *rules) LockChildren(locks *lock.Set, columns []*schema.Field, values []change.Tuple) {
	for _, ranking := range r.rankings {
		var all lists
		for i := 0; i < len(values) && ranking.groupsBy(columns); i++ {
			all.of(ranking, ranking.groupOf(columns, values[i]))
		}
		addLocks(locks, all.all)
	}
}

// groupOf puts the values of the group's columns in the group's order.
func (r *ranking) groupOf(columns []*schema.Field, values change.Tuple) change.Tuple {
	return change.Tuple{}.Refill(r.group, func(field *schema.Field) change.Value {
		return values[slices.Index(columns, field)]
	})
}
