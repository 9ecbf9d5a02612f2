package sortable

import (
	"iter"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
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
		s := &positions{ranking: r, tx: tx, table: table}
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
	if err := s.tx.ReadColumns(s.table); err != nil {
		return nil, err
	}
	var found lists
	if len(s.group) == 0 {
		found.of(s.ranking, nil)
	} else {
		groups, err := s.tx.Query(s.table, s.group, clause.Expr{
			SQL:  "SELECT DISTINCT ? FROM ? WHERE ?",
			Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, s.group)), s.table, change.All(conditions...)},
		})
		if err != nil {
			return nil, err
		}
		for _, group := range groups {
			found.of(s.ranking, group)
		}
	}
	locks := lock.NewSet(s.table.Table)
	s.lockLists(locks, found.all)
	if err := s.tx.Lock(locks); err != nil {
		return nil, err
	}
	if s.tx.Locks.SnapshotIsUnchecked() {
		return nil, s.errUncheckedSnapshot()
	}
	return s.renumberLists(found.all)
}

// renumberLists mends the lists, which are locked, and returns the rows it moved.
func (s *positions) renumberLists(all []*list) ([]placed, error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	var moved []placed
	for _, set := range s.listSets(all, func(*list) int64 { return s.base }) {
		more, err := s.renumber(clause.Expr{
			SQL:  "(?) lists " + s.table.Dialect.JoinInOrder() + " ? ON ? WHERE lists.row_index IS NOT NULL",
			Vars: []any{set.rows, source, change.All(set.members...)},
		})
		if err != nil {
			return nil, err
		}
		moved = append(moved, more...)
	}
	return moved, nil
}

// closeExpiredGaps renumbers the lists in which a row's time may have run out.
func (o *ordering) closeExpiredGaps() error {
	gapped := o.lists.where(func(l *list) bool { return l.gapped })
	if len(gapped) == 0 {
		return nil
	}
	moved, err := o.renumberLists(gapped)
	if err != nil {
		return err
	}
	positions := make(map[string]change.Value, len(moved))
	for _, row := range moved {
		positions[row.key.ID()] = row.position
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

// renumber mends the lists whose rows from yields, and returns those it moved.
func (s *positions) renumber(from clause.Expression) ([]placed, error) {
	lists, err := s.readInOrder(from)
	if err != nil {
		return nil, err
	}
	capacity := s.capacity()
	var moved, parked []placed
	for _, rows := range lists {
		if s.base+int64(len(rows))-1 > min(s.highest, capacity.last) {
			return nil, s.noRoom()
		}
		first, taken := len(moved), make(map[int64]bool, len(rows))
		for i, row := range rows {
			position := change.Int(s.numbering.spaced(s, int64(i), int64(len(rows))))
			if taken[number(row.position)], taken[number(position)] = true, true; !position.Equal(row.position) {
				moved, parked = append(moved, placed{row.key, position}), append(parked, placed{key: row.key})
			}
		}
		// Rows for which there is no spare number are parked at NULL.
		for spare := range s.spareNumbers(taken, capacity) {
			if first == len(parked) {
				break
			}
			parked[first].position = change.Int(spare)
			first++
		}
	}
	if len(moved) == 0 {
		return nil, nil
	}
	guarded, err := s.isGuarded()
	if err == nil && guarded {
		err = s.place(parked)
	}
	if err != nil {
		return nil, err
	}
	return moved, s.place(moved)
}

// readInOrder returns the rows of each list. The database divides them, so its
// collations decide.
func (s *positions) readInOrder(from clause.Expression) ([][]placed, error) {
	key := s.table.Key()
	fields := append(slices.Clip(key), s.field)
	order := clause.Expr{
		SQL:  "CASE WHEN ? IS NULL THEN 1 ELSE 0 END, ?, ?",
		Vars: []any{current(s.field), current(s.field), sqltext.List(meta.Columns(clause.CurrentTable, key))},
	}
	listNumber := clause.Expr{SQL: "1"}
	if len(s.group) > 0 {
		listNumber = clause.Expr{SQL: "DENSE_RANK() OVER (ORDER BY ?)", Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, s.group))}}
	}
	rows, err := s.tx.Query(s.table, slices.Concat(fields, []*schema.Field{nil}), clause.Expr{
		SQL:  "SELECT ?, ? FROM ? ORDER BY ?" + s.tx.Suffix(store.UnderLock),
		Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, fields)), listNumber, from, order},
	})
	var lists [][]placed
	for _, row := range rows {
		n := int(number(row[len(fields)]))
		if n > len(lists) {
			lists = append(lists, make([][]placed, n-len(lists))...)
		}
		lists[n-1] = append(lists[n-1], placed{row[:len(key)], row[len(key)]})
	}
	return lists, err
}

// spareNumbers yields the numbers that are not taken: that no row of a list has now, or will have.
func (s *positions) spareNumbers(taken map[int64]bool, capacity span) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for n := s.base; n <= capacity.last; n++ {
			if !taken[n] && !yield(n) {
				return
			}
		}
		for n := s.base - 1; n >= capacity.first; n-- {
			if !taken[n] && !yield(n) {
				return
			}
		}
	}
}
