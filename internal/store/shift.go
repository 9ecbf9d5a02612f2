package store

import (
	"math/rand/v2"
	"slices"
	"sort"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Shift moves the rows of one span of a list by the same distance.
type Shift struct {
	List *List
	Span
	By int64
}

// Shifted returns where the shifts of one list take a position.
func Shifted(shifts []Shift, position int64) int64 {
	i := sort.Search(len(shifts), func(i int) bool { return shifts[i].Last >= position })
	if i < len(shifts) && shifts[i].First <= position {
		return position + shifts[i].By
	}
	return position
}

// Shift carries out sets of shifts, one set after the other. Those of a set happen as if
// all at once, and those of one list must be in order.
func (s Lists) Shift(sets ...[]Shift) error {
	for _, shifts := range sets {
		var err error
		switch {
		case len(shifts) == 0:
		case s.shiftsByRange(shifts) || len(s.table.Key()) == 0:
			err = eachInTurn(shifts, func(shift Shift) error { return s.shiftSpan(shift, clause.Expr{}) })
		default:
			err = s.shiftByKey(shifts)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ShiftRowByRow is Shift under a unique index, for rows that have not been parked. It
// takes them in an order in which each finds its place free.
func (s Lists) ShiftRowByRow(shifts []Shift) error {
	return eachInTurn(shifts, func(shift Shift) error {
		order := clause.OrderBy{Columns: []clause.OrderByColumn{{Column: current(s.Field), Desc: shift.By > 0}}}
		return s.shiftSpan(shift, clause.Expr{SQL: " ?", Vars: []any{order}})
	})
}

// ParkingOffset is how far beyond a list's end to park rows, given so many spare numbers.
// It is random where a unique index locks the entry after any number that was used before.
// That entry may be the next list's. Parked at unused numbers, the rows also leave
// entries behind that end such checks within their own list.
func (s Lists) ParkingOffset(spare int64) int64 {
	const parkingSpace = 1 << 30
	if spare == 0 || !s.tx.dialect.Lists().LocksNeighbours() {
		return 0
	}
	return rand.Int64N(min(spare, parkingSpace))
}

// shiftsByRange reports whether a statement for each shift will do.
func (s Lists) shiftsByRange(shifts []Shift) bool {
	// A search on MySQL locks rows that it only passes: the first of the next list,
	// or one that the writer of its children holds.
	if s.tx.dialect.Lists().LocksNeighbours() &&
		(len(s.Group) > 0 && !s.endsAtOwnRow(shifts) || s.tx.Models.IsHeldAsParent(s.table)) {
		return false
	}
	// One row's write shifts one span, in at most two lists.
	return len(shifts) == 1 || len(shifts) == 2 && shifts[0].List != shifts[1].List
}

// endsAtOwnRow reports whether a search for the one shift's rows stops at a row of
// the write, and locks no gap before its first.
func (s Lists) endsAtOwnRow(shifts []Shift) bool {
	return len(shifts) == 1 && slices.Contains(shifts[0].List.Vacated, shifts[0].Last+1) && !s.tx.searchesLockGaps()
}

// eachInTurn takes first the shifts that go down, from the top of the list, and then
// those that go up, from its bottom, so that none meets a row that another has moved.
func eachInTurn(shifts []Shift, do func(Shift) error) error {
	for _, shift := range shifts {
		if shift.By < 0 {
			if err := do(shift); err != nil {
				return err
			}
		}
	}
	for i := len(shifts) - 1; i >= 0; i-- {
		if shifts[i].By > 0 {
			if err := do(shifts[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s Lists) shiftSpan(shift Shift, order clause.Expression) error {
	hint, err := s.shiftHint()
	if err != nil {
		return err
	}
	moved := func() ([]Placed, error) { return s.readMoved([]Shift{shift}) }
	return s.move(shift.Last-shift.First+1, moved, func() (int64, error) {
		return s.tx.exec(s.table, clause.Expr{
			SQL:  "UPDATE ?? SET ? WHERE ??",
			Vars: []any{s.table, hint, sqltext.Func(s.moveBy(shift.By).Build), change.All(s.within(shift.List, shift.Span)...), order},
		})
	})
}

// move runs statements that must give so many rows new positions. Where the table
// interferes, moved says which rows and positions those are, and the rows are watched.
func (s Lists) move(n int64, moved func() ([]Placed, error), statements func() (int64, error)) error {
	interferes, err := s.tx.Interferes(s.table)
	watches := interferes && len(s.table.Key()) > 0
	var rows []Placed
	if watches {
		if rows, err = moved(); err == nil {
			_, err = s.tx.watch(s.table, s.table.Key(), keysOf(rows))
		}
	}
	if err != nil {
		return err
	}
	for _, row := range rows {
		s.tx.watchedOf(s.table).assign(row.Key, s.Field, row.Position)
	}
	affected, err := statements()
	if err != nil || watches {
		return err
	}
	return s.tx.explainCount(s.table, s.table.Name, n, affected)
}

func keysOf(rows []Placed) []change.Tuple {
	keys := make([]change.Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row.Key
	}
	return keys
}

// shiftHint keeps a shift on its list's index, where a scan would wait for other lists.
func (s Lists) shiftHint() (clause.Expression, error) {
	if len(s.Group) == 0 || !s.tx.dialect.Locks().ScansWait() {
		return clause.Expr{}, nil
	}
	return s.tx.byIndex(s.table.Name, s.indexColumns()...)
}

func (s Lists) moveBy(distance int64) clause.Set {
	position := clause.Column{Name: s.Field.DBName}
	return clause.Set{{Column: position, Value: clause.Expr{SQL: "? + ?", Vars: []any{position, s.tx.dialect.Lists().BigInt(distance)}}}}
}

// shiftByKey reads the rows that the shifts reach and writes them by key.
// It takes two statements for any number of shifts, and locks no other row.
func (s Lists) shiftByKey(shifts []Shift) error {
	moved, err := s.readMoved(shifts)
	if err != nil {
		return err
	}
	by := shifts[0].By
	if slices.ContainsFunc(shifts, func(other Shift) bool { return other.By != by }) {
		return s.Place(moved)
	}
	// A list of keys is much quicker to parse than a position for each.
	return s.move(int64(len(moved)), func() ([]Placed, error) { return moved, nil }, func() (int64, error) {
		return s.tx.updateIn(s.table, s.moveBy(by), s.table.Key(), inOrder(keysOf(moved)))
	})
}

// readMoved returns the rows that the shifts reach, each with its new position.
func (s Lists) readMoved(shifts []Shift) ([]Placed, error) {
	var lists []*List
	byList := map[*List][]Shift{}
	for _, shift := range shifts {
		if byList[shift.List] == nil {
			lists = append(lists, shift.List)
		}
		byList[shift.List] = append(byList[shift.List], shift)
	}
	spans := make([]Span, len(lists))
	for i, l := range lists {
		spans[i] = Span{byList[l][0].First, byList[l][len(byList[l])-1].Last}
	}
	var moved []Placed
	err := s.ReadSpans(lists, spans, func(list int, row Placed) {
		from := number(row.Position)
		if to := Shifted(byList[lists[list]], from); to != from {
			moved = append(moved, Placed{row.Key, change.Int(to)})
		}
	})
	return moved, err
}

// Bytes is about how much the row adds to a statement.
func (p Placed) Bytes() int { return p.Key.Bytes() + p.Position.Bytes() }

// Place gives rows their positions, by key.
func (s Lists) Place(rows []Placed) error {
	key := meta.ColumnNames(s.table.Key())
	for _, part := range parts(s.tx, rows, len(key)+1) {
		values := make([][]any, len(part))
		for i, row := range part {
			values[i] = append(row.Key.Given(), row.Position)
		}
		err := s.move(int64(len(part)), func() ([]Placed, error) { return part, nil }, func() (int64, error) {
			return s.tx.exec(s.table, s.tx.dialect.Lists().UpdateEach(s.table.Name, s.tx.byKey(s.table), key, s.Field.DBName, values))
		})
		if err != nil {
			return err
		}
	}
	return nil
}
