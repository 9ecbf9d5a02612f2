package sortable

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// A unique index is checked row by row, so no row may step on a place that
// another has yet to leave. All rows that move are therefore parked outside the
// list first. The shifted ones are then brought back, and the write itself
// brings back or removes its own.

// parkingSpace is the range in which rows are parked at random, where the index
// locks the entry after any number that was used before. That entry may be the
// next list's. Parked at unused numbers, the rows also leave entries behind that
// end such checks within their own list.
const parkingSpace = 1 << 30

// shiftUnderIndex carries out the lists' shifts and clears the places of the
// entries, which are the rows that give theirs up.
func (s *positions) shiftUnderIndex(lists []*list, entries map[*list][]*entry) error {
	capacity := s.capacity()
	var out, back []shift
	for _, l := range lists {
		spans := movingSpans(l, entries[l])
		if len(spans) == 0 {
			continue
		}
		first, last, top := spans[0].first, spans[len(spans)-1].last, max(l.end, l.newEnd)
		distance := top - first
		if room := capacity.last - top - (last - first); room > 0 && s.table.Dialect.Lists().LocksNeighbours() {
			distance += rand.Int64N(min(room, parkingSpace))
		} else if room < 0 {
			// Below zero comes second, as a CHECK constraint may forbid it.
			distance = -last - 1
		}
		if first+distance < capacity.first {
			if err := s.shiftInCrampedColumn(l, entries[l], capacity.last); err != nil {
				return err
			}
			continue
		}
		for _, span := range spans {
			out = append(out, shift{l, span, distance})
		}
		for _, sh := range l.shifts {
			back = append(back, shift{l, span{sh.first + distance, sh.last + distance}, sh.by - distance})
		}
	}
	return s.runAll(out, back)
}

// movingSpans are the places of all rows that move, in order and joined up.
func movingSpans(l *list, entries []*entry) []span {
	spans := make([]span, 0, len(l.shifts)+len(entries))
	for _, shift := range l.shifts {
		spans = append(spans, shift.span)
	}
	for _, e := range entries {
		spans = append(spans, span{e.old, e.old})
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	joined := spans[:0]
	for _, next := range spans {
		if n := len(joined); n > 0 && next.first <= joined[n-1].last+1 {
			joined[n-1].last = max(joined[n-1].last, next.last)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// shiftInCrampedColumn is for a small unsigned column with no room to park a
// whole span. Only the entries are parked, and the shifts take their rows in an
// order in which each finds its place free.
func (s *positions) shiftInCrampedColumn(l *list, entries []*entry, highest int64) error {
	parked := make([]placed, len(entries))
	for i, e := range entries {
		parked[i].key = e.row.Key()
		if spare := max(l.end, l.newEnd) + int64(i); spare <= highest {
			parked[i].position = change.Int(spare)
		} else if s.field.NotNull {
			return s.noRoom()
		}
	}
	if err := s.place(parked); err != nil {
		return err
	}
	return eachInTurn(l.shifts, func(shift shift) error {
		order := clause.OrderBy{Columns: []clause.OrderByColumn{{Column: current(s.field), Desc: shift.by > 0}}}
		return s.shiftSpan(shift, clause.Expr{SQL: " ?", Vars: []any{order}})
	})
}

func (s *positions) noRoom() error {
	return fmt.Errorf("sortable: %s.%s is too small for this list (use a wider integer): %w", s.table.Schema.Name, s.field.Name, ErrUnsupported)
}
