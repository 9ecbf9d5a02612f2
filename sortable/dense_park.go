package sortable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// A unique index is checked row by row, so no row may step on a place that
// another has yet to leave. All rows that move are therefore parked outside the
// list first. The shifted ones are then brought back, and the write itself
// brings back or removes its own.

// shiftUnderIndex carries out the lists' shifts and clears the places of the
// entries, which are the rows that give theirs up.
func (s *positions) shiftUnderIndex(lists []*list, entries map[*list][]*entry) error {
	capacity := s.stored.Capacity()
	var out, back []shift
	for _, l := range lists {
		spans := movingSpans(l, entries[l])
		if len(spans) == 0 {
			continue
		}
		first, last, top := spans[0].First, spans[len(spans)-1].Last, max(l.end, l.newEnd)
		distance := top - first
		if room := capacity.Last - top - (last - first); room >= 0 {
			distance += s.stored.ParkingOffset(room)
		} else {
			// Below zero comes second, as a CHECK constraint may forbid it.
			distance = -last - 1
		}
		if first+distance < capacity.First {
			if err := s.shiftInCrampedColumn(l, entries[l], capacity.Last); err != nil {
				return err
			}
			continue
		}
		for _, span := range spans {
			out = append(out, l.shift(span, distance))
		}
		for _, sh := range l.shifts {
			back = append(back, l.shift(between(sh.First+distance, sh.Last+distance), sh.By-distance))
		}
	}
	return s.stored.Shift(out, back)
}

// movingSpans are the places of all rows that move, in order and joined up.
func movingSpans(l *list, entries []*entry) []span {
	spans := make([]span, 0, len(l.shifts)+len(entries))
	for _, shift := range l.shifts {
		spans = append(spans, shift.Span)
	}
	for _, e := range entries {
		spans = append(spans, between(e.old, e.old))
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.First, b.First) })
	joined := spans[:0]
	for _, next := range spans {
		if n := len(joined); n > 0 && next.First <= joined[n-1].Last+1 {
			joined[n-1].Last = max(joined[n-1].Last, next.Last)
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
		parked[i].Key = e.row.Key()
		if spare := max(l.end, l.newEnd) + int64(i); spare <= highest {
			parked[i].Position = change.Int(spare)
		} else if s.field.NotNull {
			return s.noRoom()
		}
	}
	if err := s.stored.Place(parked); err != nil {
		return err
	}
	return s.stored.ShiftRowByRow(l.shifts)
}

func (s *positions) noRoom() error {
	return fmt.Errorf("sortable: %s.%s is too small for this list (use a wider integer): %w",
		s.table.Schema.Name, s.field.Name, ErrUnsupported)
}
