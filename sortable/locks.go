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
	first := slices.DeleteFunc(slices.Clone(orderings), func(o *ordering) bool { return !o.numbering.locksListsFirst() })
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
	for i, value := range l.group {
		name += fmt.Sprintf(" %s=%q", l.ranking.group[i].Name, value.Text())
	}
	return name, "call sortable.Lock first"
}

// LockChildren implements pipeline.ChildLocker, for lists that are grouped by
// exactly the columns.
func (r *rules) LockChildren(locks *lock.Set, columns []*schema.Field, values []change.Tuple) bool {
	// Where the parent, which is held, keeps all writers of its list away, even a
	// list that comes after its rows can be taken before them.
	anyList := locks.Table().Dialect.Locks().ForeignKeysLockParents()
	i := slices.IndexFunc(r.rankings, func(ranking *ranking) bool {
		return ranking.groupsBy(columns) && (anyList || ranking.numbering.locksListsFirst())
	})
	if i < 0 {
		return false
	}
	var all lists
	for _, value := range values {
		all.of(r.rankings[i], r.rankings[i].groupOf(columns, value))
	}
	addLocks(locks, all.all)
	return true
}

// groupOf puts the values of the group's columns in the group's order.
func (r *ranking) groupOf(columns []*schema.Field, values change.Tuple) change.Tuple {
	return change.Tuple{}.Refill(r.group, func(field *schema.Field) change.Value { return values[slices.Index(columns, field)] })
}
