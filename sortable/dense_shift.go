package sortable

import (
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// runAll runs sets of shifts, one set after the other.
func (s *positions) runAll(passes ...[]shift) error {
	for _, shifts := range passes {
		if err := s.run(shifts); err != nil {
			return err
		}
	}
	return nil
}

// run carries out shifts as if all at once. Those of one list are in order.
func (s *positions) run(shifts []shift) error {
	if len(shifts) == 0 {
		return nil
	}
	// One row's write shifts one span, in at most two lists.
	few := len(shifts) == 1 || len(shifts) == 2 && shifts[0].list != shifts[1].list
	// A search there locks rows that it only passes: the first of the next list,
	// or one that the writer of its children holds.
	if s.table.Dialect.Lists().LocksNeighbours() && (len(s.group) > 0 && !s.endsAtOwnRow(shifts) || s.tx.Models.IsHeldAsParent(s.table)) {
		few = false
	}
	if !few && len(s.table.Key()) > 0 {
		return s.shiftByKey(shifts)
	}
	return s.shiftInTurn(shifts)
}

// endsAtOwnRow reports whether a search for the one shift's rows stops at a row of
// the write, and locks no gap before its first.
func (s *positions) endsAtOwnRow(shifts []shift) bool {
	return len(shifts) == 1 && slices.Contains(shifts[0].list.vacated, shifts[0].last+1) && !s.tx.SearchesLockGaps()
}

// shiftInTurn runs a statement for each shift. Those that go down come first,
// from the top of the list, and then those that go up, from its bottom, so that
// none meets a row that another has moved.
func (s *positions) shiftInTurn(shifts []shift) error {
	return eachInTurn(shifts, func(shift shift) error { return s.shiftSpan(shift, clause.Expr{}) })
}

func eachInTurn(shifts []shift, do func(shift) error) error {
	for _, shift := range shifts {
		if shift.by < 0 {
			if err := do(shift); err != nil {
				return err
			}
		}
	}
	for i := len(shifts) - 1; i >= 0; i-- {
		if shifts[i].by > 0 {
			if err := do(shifts[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *positions) shiftSpan(shift shift, order clause.Expression) error {
	hint, err := s.shiftHint()
	if err != nil {
		return err
	}
	_, err = s.tx.Exec(s.table, clause.Expr{
		SQL:  "UPDATE ?? SET ? WHERE ??",
		Vars: []any{s.table, hint, sqltext.Func(s.moveBy(shift.by).Build), change.All(s.within(shift.list, shift.span)...), order},
	})
	return err
}

// shiftHint keeps a shift on its list's index, where a scan would wait for other lists.
func (s *positions) shiftHint() (clause.Expression, error) {
	if len(s.group) == 0 || !s.table.Dialect.Locks().ScansWait() {
		return clause.Expr{}, nil
	}
	return s.tx.ByIndex(s.table.Name, s.indexColumns()...)
}

func (s *positions) moveBy(distance int64) clause.Set {
	position := clause.Column{Name: s.field.DBName}
	return clause.Set{{Column: position, Value: clause.Expr{SQL: "? + ?", Vars: []any{position, s.table.Dialect.Lists().BigInt(distance)}}}}
}

// shiftByKey reads the rows that the shifts reach and writes them by key.
// It takes two statements for any number of shifts, and locks no other row.
func (s *positions) shiftByKey(shifts []shift) error {
	var lists []*list
	spans, byList := map[*list]span{}, map[*list][]shift{}
	for _, shift := range shifts {
		l := shift.list
		if byList[l] = append(byList[l], shift); len(byList[l]) == 1 {
			lists = append(lists, l)
		}
		spans[l] = span{byList[l][0].first, shift.last}
	}
	var moved []placed
	err := s.readSpans(lists, spans, func(l *list, row placed) {
		from := number(row.position)
		if to := shifted(byList[l], from); to != from {
			moved = append(moved, placed{row.key, change.Int(to)})
		}
	})
	if err != nil {
		return err
	}
	by := shifts[0].by
	if slices.ContainsFunc(shifts, func(other shift) bool { return other.by != by }) {
		return s.place(moved)
	}
	// A list of keys is much quicker to parse than a position for each.
	keys := make([]change.Tuple, len(moved))
	for i, row := range moved {
		keys[i] = row.key
	}
	_, err = s.tx.UpdateIn(s.table, s.moveBy(by), s.table.Key(), keys)
	return err
}
