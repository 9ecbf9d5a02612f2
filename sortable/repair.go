package sortable

import (
	"iter"
	"math"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Repair renumbers every list of a model, by position with NULL last and then by
// key, and returns the number of live rows that it changed. A dense list counts from
// its base, and a sparse one gets even gaps. It locks each list of the table, whatever
// db's conditions, runs no hooks and moves no timestamps.
// Deleted rows are renumbered with their list, so that a restore
// returns them between their old neighbours.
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
	var moved []member
	err = call.Transact(table, func(tx *store.Tx) error {
		s := r.in(tx, table)
		moved, err = s.repair(added)
		return err
	})
	if err != nil {
		return 0, err
	}
	live := slices.DeleteFunc(moved, func(row member) bool { return row.deleted })
	return int64(len(live)), nil
}

// repair locks and renumbers the lists of the rows that meet the conditions. One
// that another writer starts meanwhile needs no repair.
func (s *positions) repair(conditions []clause.Expression) ([]member, error) {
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
		positions[row.Key.ID()] = row.final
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
func (s *positions) renumber(all []*list) ([]member, error) {
	if err := s.readChecks(); err != nil {
		return nil, err
	}
	lists, err := s.stored.ReadInOrder(storedLists(all))
	if err != nil {
		return nil, err
	}
	capacity := s.stored.Capacity()
	var moved []member
	var final, parked []placed
	for _, stored := range lists {
		rows, live := s.inOldOrder(stored)
		if s.base+live-1 > min(s.highest, capacity.Last) {
			return nil, s.noRoom()
		}
		s.numbering.spaced(s, rows)
		first, taken := len(parked), make(map[int64]bool, len(rows))
		for _, row := range rows {
			if row.moves() {
				moved, final = append(moved, row), append(final, placedAt(row.Key, row.final))
			}
			if row.deleted { // It is in no unique index.
				continue
			}
			if taken[number(row.Position)], taken[number(row.final)] = true, true; row.moves() {
				parked = append(parked, placed{Key: row.Key})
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
	return moved, s.stored.Place(final)
}

// member is a row that renumber gives a number.
type member struct {
	placed
	deleted bool
	// place counts the live rows before it and, for a deleted row, those that were not deleted earlier.
	place int64
	final change.Value
}

func (m member) moves() bool { return !m.final.Equal(m.Position) }

// inOldOrder puts the deleted rows of a list where a restore of them all would, and counts
// the live ones. A deleted row without a number has no such place, and is left out.
func (s *positions) inOldOrder(stored []store.Member) (ordered []member, live int64) {
	rows, liveness := make([]member, len(stored)), s.table.Liveness
	var standing []numbered
	var deleted []absent
	var unnumbered []member
	for i, row := range stored {
		n, hasNumber := row.Position.Int()
		if liveness != nil && !liveness.IsLive(s.tx.DB, row.Markers) {
			if rows[i] = (member{placed: row.Placed, deleted: true}); hasNumber {
				deleted = append(deleted, absent{numbered: numbered{n, i}, since: liveness.DeletionTime(row.Markers)})
			}
			continue
		}
		rows[i], live = member{placed: row.Placed, place: live}, live+1
		if hasNumber {
			standing = append(standing, numbered{n, i})
		} else {
			unnumbered = append(unnumbered, rows[i])
		}
	}
	line := lineupOf(standing, math.MinInt64)
	line.undo(deleted)
	for _, row := range deleted {
		rows[row.row].place = row.place
	}
	for row := range line.inOrder() {
		ordered = append(ordered, rows[row.row])
	}
	return append(ordered, unnumbered...), live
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
