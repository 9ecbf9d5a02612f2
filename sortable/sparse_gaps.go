package sortable

import (
	"errors"
	"math"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// stretch is rows of a sparse list that follow each other, as they will after the write.
type stretch struct {
	list  *list
	slots []slot
	// atTop and atBottom are set where it reaches that end of the list.
	atTop, atBottom bool
	bounds          span
}

// slot is a row of a stretch. Its position is the one that it has, or would like.
type slot struct {
	placed
	// entry is nil for a row that is not among the arrivals.
	entry *entry
	// final is the number that it gets, once settled.
	final   int64
	settled bool
	// held is set once the write holds the row, and passed where another writer does.
	held, passed bool
}

func slotsOf(rows []placed) []slot {
	slots := make([]slot, len(rows))
	for i, row := range rows {
		slots[i].placed = row
	}
	return slots
}

func slotOf(e *entry) slot {
	s := slot{entry: e}
	if e.request.kind == toNumber {
		s.Position = change.Int(e.request.at)
	} else if e.holdsPlace() && e.from == e.to {
		s.Position = change.Int(e.old)
	}
	return s
}

func (s slot) isRenumbered() bool { return s.entry == nil && s.final != number(s.Position) }

var (
	errNeedsMore = errors.New("the stretch is too short")
	errNoGap     = errors.New("no gap within reach")
)

// fit numbers a stretch, and holds the other rows whose numbers change. It does
// without those that other writers hold, and waits for them only if it cannot.
func (o *ordering) fit(s *stretch) error {
	for reading := store.ForUpdateIfFree; ; {
		err := s.number()
		if errors.Is(err, errNoGap) && reading == store.ForUpdate {
			return o.noRoom()
		}
		if errors.Is(err, errNoGap) {
			reading = store.ForUpdate
			for i := range s.slots {
				s.slots[i].passed = false
			}
			continue
		}
		if err != nil {
			return err
		}
		if all, err := o.holdRenumbered(s, reading); all || err != nil {
			return err
		}
	}
}

// holdRenumbered reports whether it has got all of those rows that are still there.
func (o *ordering) holdRenumbered(s *stretch, reading store.Reading) (all bool, err error) {
	var keys []change.Tuple
	for _, row := range s.slots {
		if row.isRenumbered() && !row.held {
			keys = append(keys, row.Key)
		}
	}
	if len(keys) == 0 {
		return true, nil
	}
	found, err := o.tx.SelectIn(store.Query{Table: o.table, Fields: o.table.Key(), Reading: reading}, o.table.Key(), keys)
	held := make(map[string]bool, len(found))
	for _, key := range found {
		held[key.ID()] = true
	}
	for i, row := range s.slots {
		if row.isRenumbered() && !row.held {
			s.slots[i].held, s.slots[i].passed = held[row.Key.ID()], !held[row.Key.ID()]
		}
	}
	return len(found) == len(keys) || reading == store.ForUpdate, err
}

// number gives each slot its final number. An arrival keeps the one that it would
// like where that is in order, and else goes into the gap.
func (s *stretch) number() error {
	below := s.bounds.Last + 1
	for i := len(s.slots) - 1; i >= 0; i-- {
		row := &s.slots[i]
		if row.final, row.settled = row.Position.Int(); row.entry != nil {
			row.settled = row.settled && row.final < below && row.final >= s.bounds.First
		} else {
			below = min(below, row.final)
		}
	}
	above := int64(math.MinInt64)
	for i := range s.slots {
		row := &s.slots[i]
		if row.settled = row.settled && (row.entry == nil || row.final > above); row.settled {
			above = row.final
		}
	}
	for i := range s.slots {
		if s.slots[i].settled {
			continue
		}
		if err := s.makeRoom(i); err != nil {
			return err
		}
	}
	return nil
}

// makeRoom numbers the slot, with the smallest window round it that has room enough.
// A wider window must leave wider gaps, so that all of its parts last for a while.
// That keeps the rows written for each move few, even when all land in one gap.
//
// It does so before a gap is quite used up. The rest is for the moves that find the
// rows on both sides held, and would else have to wait for them.
func (s *stretch) makeRoom(at int) error {
	const reserve, gapPerRow = 1 << 8, 1 << 11
	first, end := at, at+1
	for reach := 1; ; reach *= 2 {
		for end < len(s.slots) && !s.slots[end].settled {
			end++
		}
		if first == 0 && !s.atTop || end == len(s.slots) && !s.atBottom {
			return errNeedsMore
		}
		start, gap := s.spacing(first, end)
		wider, widerEnd := s.widen(first, end, reach)
		enough := min(gapPerRow*int64(end-first), usualGap/4)
		switch stuck := wider == first && widerEnd == end; {
		case stuck && gap < 1:
			return errNoGap
		case stuck:
			enough = 1
		case reach == 1:
			enough = reserve
		}
		if gap >= enough {
			for i := first; i < end; i++ {
				s.slots[i].final, s.slots[i].settled = start+int64(i-first)*gap, true
			}
			return nil
		}
		first, end = wider, widerEnd
	}
}

// widen adds up to so many slots on each side. It stops at rows that others hold.
func (s *stretch) widen(first, end, by int) (int, int) {
	for range by {
		if first > 0 && !s.slots[first-1].passed {
			first--
		}
		if end < len(s.slots) && !s.slots[end].passed {
			end++
		}
	}
	return first, end
}

// spacing spreads a window evenly between the rows beside it. At an end of the list
// it takes no more than the usual gap, to leave room for later rows.
func (s *stretch) spacing(first, end int) (start, gap int64) {
	n, above, below := int64(end-first), s.bounds.First-1, s.bounds.Last+1
	if first > 0 {
		above = min(max(above, s.slots[first-1].final), below)
	}
	if end < len(s.slots) {
		below = max(min(below, s.slots[end].final), s.bounds.First-1)
	}
	gap = (below - above) / (n + 1)
	switch {
	case first > 0 && end < len(s.slots):
		return above + gap, gap
	case first > 0:
		gap = min(gap, usualGap)
		return above + gap, gap
	case end < len(s.slots):
		gap = min(gap, usualGap)
		return below - n*gap, gap
	}
	return evenSpacing(s.bounds, n)
}

// parkingDistance takes a number out of the bounds, and out of a unique index's way.
const parkingDistance = 4 * mostExact

// respace stores the new numbers of the rows that are not part of the write, and
// gives the write's own theirs.
func (o *ordering) respace(stretches []*stretch) error {
	var renumbered []placed
	moving := map[*list][]placed{}
	for _, s := range stretches {
		for _, row := range s.slots {
			if row.entry != nil {
				row.entry.final = row.final
			} else if old := number(row.Position); row.isRenumbered() {
				renumbered, moving[s.list] = append(renumbered, placedAt(row.Key, change.Int(row.final))), append(moving[s.list], row.placed)
				s.list.shifts = append(s.list.shifts, s.list.shift(between(old, old), row.final-old))
			}
		}
	}
	if err := o.parkIfInTheWay(moving); err != nil {
		return err
	}
	return o.stored.Place(renumbered)
}

// parkIfInTheWay is for a unique index, which is checked row by row: no row may get a
// number that another has yet to leave. moving has the other rows that are renumbered.
func (o *ordering) parkIfInTheWay(moving map[*list][]placed) error {
	type spot struct {
		*list
		number int64
	}
	wanted := map[spot]bool{}
	for _, l := range o.lists.all {
		for _, sh := range l.shifts {
			wanted[spot{l, sh.First + sh.By}] = true
		}
		for _, e := range l.arrivals {
			wanted[spot{l, e.final}] = wanted[spot{l, e.final}] || e.isLive && (e.joins() || e.final != e.old)
		}
	}
	var parked []placed
	var own []*entry
	park := func(l *list, key change.Tuple, old int64) bool {
		if wanted[spot{l, old}] {
			parked = append(parked, placedAt(key, change.Int(old+parkingDistance)))
		}
		return wanted[spot{l, old}]
	}
	for l, rows := range moving {
		for _, row := range rows {
			park(l, row.Key, number(row.Position))
		}
	}
	for i := range o.entries {
		if e := &o.entries[i]; e.holdsPlace() && (e.leaves() || e.arrives()) && park(e.from, e.row.Key(), e.old) {
			own = append(own, e)
		}
	}
	if len(parked) == 0 {
		return nil
	}
	if guarded, err := o.stored.IsGuarded(); !guarded || err != nil {
		return err
	}
	for _, e := range own {
		o.markParked(e)
	}
	return o.stored.Place(parked)
}
