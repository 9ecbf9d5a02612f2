package sortable

import (
	"iter"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Repair renumbers every list of a model, by position with NULL last and then by
// key, and returns the number of rows that it changed. A dense list counts from its
// base, and a sparse one gets even gaps. It locks
// each list of the table, whatever db's conditions, runs no hooks and moves no
// timestamps. Deleted rows keep their numbers.
func Repair(db *gorm.DB, model any) (changed int64, err error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return 0, err
	}
	table, err := call.TableOf(model)
	if err != nil {
		return 0, err
	}
	r, err := chosenRanking(call.DB, table)
	if err != nil {
		return 0, err
	}
	if len(table.Key()) == 0 {
		return 0, noKey(table.Schema)
	}
	added, err := call.UpdateConditions(table)
	if err != nil {
		return 0, err
	}
	var moved []placed
	err = call.Transact(table, func(tx *store.Tx) error {
		s := r.in(tx, table)
		moved, err = s.repair(added)
		return err
	})
	if err != nil {
		return 0, err
	}
	return int64(len(moved)), nil
}

// repair locks and renumbers the lists of the rows that meet the conditions. One
// that another writer starts meanwhile needs no repair.
func (s *positions) repair(conditions []clause.Expression) ([]placed, error) {
	groups, err := s.stored.Groups(conditions)
	if err != nil {
		return nil, err
	}
	var found lists
	for _, group := range groups {
		found.of(s.ranking, group)
	}
	locks := lock.NewSet(s.table.Table)
	s.lockLists(locks, found.all)
	if err := s.tx.Lock(locks); err != nil {
		return nil, err
	}
	if err := s.stored.RequireAllRows(); err != nil {
		return nil, err
	}
	return s.renumber(found.all)
}

// closeExpiredGaps renumbers the lists in which a row's time may have run out.
func (o *ordering) closeExpiredGaps() error {
	gapped := o.lists.where(func(l *list) bool { return l.gapped })
	if len(gapped) == 0 {
		return nil
	}
	moved, err := o.renumber(gapped)
	if err != nil {
		return err
	}
	positions := make(map[string]change.Value, len(moved))
	for _, row := range moved {
		positions[row.Key.ID()] = row.Position
	}
	for i := range o.entries {
		e := &o.entries[i]
		if position, moved := positions[e.row.Key().ID()]; moved && e.row.Exists() {
			e.row.Show(o.field, position)
			e.old, e.numbered = position.Int()
		}
	}
	return nil
}

// renumber mends the lists, which are locked, and returns the rows that it has moved.
func (s *positions) renumber(all []*list) ([]placed, error) {
	lists, err := s.stored.ReadInOrder(storedLists(all))
	if err != nil {
		return nil, err
	}
	capacity := s.stored.Capacity()
	var moved, parked []placed
	for _, rows := range lists {
		if s.base+int64(len(rows))-1 > min(s.highest, capacity.Last) {
			return nil, s.noRoom()
		}
		first, taken := len(moved), make(map[int64]bool, len(rows))
		for i, row := range rows {
			position := change.Int(s.numbering.spaced(s, int64(i), int64(len(rows))))
			if taken[number(row.Position)], taken[number(position)] = true, true; !position.Equal(row.Position) {
				moved, parked = append(moved, placedAt(row.Key, position)), append(parked, placed{Key: row.Key})
			}
		}
		// Rows for which there is no spare number are parked at NULL.
		for spare := range s.spareNumbers(taken, capacity) {
			if first == len(parked) {
				break
			}
			parked[first].Position = change.Int(spare)
			first++
		}
	}
	if len(moved) == 0 {
		return nil, nil
	}
	guarded, err := s.stored.IsGuarded()
	if err == nil && guarded {
		err = s.stored.Place(parked)
	}
	if err != nil {
		return nil, err
	}
	return moved, s.stored.Place(moved)
}

// spareNumbers yields the numbers that are not taken: that no row of a list has now, or will have.
func (s *positions) spareNumbers(taken map[int64]bool, capacity span) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for n := s.base; n <= capacity.Last; n++ {
			if !taken[n] && !yield(n) {
				return
			}
		}
		for n := s.base - 1; n >= capacity.First; n-- {
			if !taken[n] && !yield(n) {
				return
			}
		}
	}
}
