package sortable

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// sparse leaves gaps between the numbers, so that a row can go anywhere without a
// change to another. A write holds its rows first and their lists last. It can do so
// because the holder of a list does not wait for rows, but passes over those that
// others hold.
type sparse struct{}

const (
	// usualGap lies between the rows at a list's ends, and after Repair.
	usualGap int64 = 1 << 24
	// mostExact is the highest number that JavaScript reads exactly.
	mostExact int64 = 1<<53 - 1
)

func (sparse) request(place int64) request { return request{kind: toPlace, at: place} }
func (sparse) plan(*ordering)              {}
func (sparse) lowest() int64               { return math.MinInt64 }
func (sparse) locksListsFirst() bool       { return false }

// watches leaves a delete alone, which only widens a gap.
func (sparse) watches(w *pipeline.Write) (watches, locks bool) {
	return w.Kind != change.Delete && w.Asked.AffectsLiveness(), false
}

// listsToLock includes a list that a live row leaves for another. Its holder could
// else go on to renumber that row.
func (sparse) listsToLock(o *ordering) []*list {
	wanted := map[*list]bool{}
	for i := range o.entries {
		e := &o.entries[i]
		wanted[e.to] = wanted[e.to] || e.arrives() || e.waitsOutside() || o.command != nil
		wanted[e.from] = wanted[e.from] || e.wasLive && e.from != e.to
	}
	return o.lists.where(func(l *list) bool { return wanted[l] })
}

func (sparse) last(s *positions, l *list) (int64, error) {
	n, err := s.stored.Count(&l.List)
	return s.base + n - 1, err
}

// spaced gives the live rows even gaps, and puts the deleted rows into those.
// Where a gap is too narrow for that, all rows get even gaps.
func (sparse) spaced(s *positions, rows []member) {
	if !spaceEvenly(s.bounds(), rows, func(row member) bool { return row.deleted }) {
		spaceEvenly(s.bounds(), rows, func(member) bool { return false })
	}
}

// spaceEvenly numbers a whole list, and reports whether the rows that go into the gaps have found room.
func spaceEvenly(bounds span, rows []member, goesInGap func(member) bool) bool {
	spaced := slices.DeleteFunc(slices.Clone(rows), goesInGap)
	next, gap := evenSpacing(bounds, max(1, int64(len(spaced))))
	for ; len(rows) > 0; next += gap {
		inGap := 0
		for inGap < len(rows) && goesInGap(rows[inGap]) {
			inGap++
		}
		step := min(gap, next-bounds.First) / int64(inGap+1)
		if inGap > 0 && step == 0 {
			return false
		}
		done := min(inGap+1, len(rows))
		for i := range done {
			rows[i].final = change.Int(next - int64(inGap-i)*step)
		}
		rows = rows[done:]
	}
	return true
}

// evenSpacing numbers a whole list of n rows.
func evenSpacing(bounds span, n int64) (start, gap int64) {
	start = max(0, bounds.First)
	return start, min(usualGap, (bounds.Last-start)/n)
}

// readChecks comes before bounds, which only a sparse list has.
func (s *positions) readChecks() (err error) {
	if s.numbering == (sparse{}) {
		s.checked, err = s.tx.IsChecked(s.table, s.field)
	}
	return err
}

// bounds are the lowest and highest number that a sparse list uses. Under a CHECK
// constraint it goes no lower than a dense list does.
func (s *positions) bounds() span {
	capacity := s.stored.Capacity()
	if s.checked {
		capacity.First = s.base
	}
	return between(max(capacity.First, -min(mostExact, s.highest)), min(capacity.Last, mostExact, s.highest))
}

func (sparse) arrange(o *ordering, lists []*list) error {
	if err := o.readChecks(); err != nil {
		return err
	}
	o.enlist()
	for i := range o.entries {
		if e := &o.entries[i]; e.waitsOutside() {
			e.to.arrivals = append(e.to.arrivals, e)
		}
	}
	unseen := o.stored.RequireAllRows()
	var appended, whole []*list
	var stretches []*stretch
	for _, l := range lists {
		o.undoDeletes(l, math.MinInt64)
		switch {
		case len(l.arrivals) == 0:
		case unseen != nil:
			return unseen
		case l.exchangeNumbers():
		case !slices.ContainsFunc(l.arrivals, func(e *entry) bool { return e.request.made() }):
			appended = append(appended, l)
		case len(o.entries) == 1:
			around, err := o.fitOne(l)
			if err != nil {
				return err
			}
			stretches = append(stretches, around)
		default:
			whole = append(whole, l)
		}
	}
	full, err := o.appendAll(appended)
	if err != nil {
		return err
	}
	more, err := o.fitAll(append(whole, full...))
	if err != nil {
		return err
	}
	return o.respace(append(stretches, more...))
}

// exchangeNumbers serves rows that only ask for each other's numbers, as in a Swap.
func (l *list) exchangeNumbers() bool {
	free := make(map[int64]bool, len(l.Vacated))
	for _, n := range l.Vacated {
		free[n] = true
	}
	for _, e := range l.arrivals {
		if e.request.kind != toNumber || !free[e.request.at] {
			return false
		}
		delete(free, e.request.at)
	}
	for _, e := range l.arrivals {
		e.final = e.request.at
	}
	return true
}

// appendAll serves lists whose arrivals all go to the end. It returns those that
// have no room left there.
func (o *ordering) appendAll(lists []*list) (full []*list, err error) {
	if len(lists) == 0 {
		return nil, nil
	}
	if err := o.stored.ReadLast(storedLists(lists)); err != nil {
		return nil, err
	}
	bounds := o.bounds()
	for _, l := range lists {
		if l.Empty {
			l.Last = max(0, bounds.First) - usualGap
		} else if l.Last < bounds.First {
			l.Last = bounds.Last // The list needs numbering afresh.
		}
		if l.Last > bounds.Last-int64(len(l.arrivals))*usualGap {
			full = append(full, l)
			continue
		}
		for i, e := range l.arrivals {
			e.final = l.Last + int64(1+i)*usualGap
		}
	}
	return full, nil
}

// fitOne finds a number for a list's one arrival. It reads the two rows that it goes
// between, and ever more around them only if their gap is used up.
func (o *ordering) fitOne(l *list) (*stretch, error) {
	e := l.arrivals[0]
	above, below, err := o.neighbours(e)
	for reach := int64(1); err == nil; {
		s := &stretch{list: l, bounds: o.bounds(), atTop: int64(len(above)) < reach, atBottom: int64(len(below)) < reach}
		slices.Reverse(above)
		s.slots = slices.Concat(slotsOf(above), []slot{slotOf(e)}, slotsOf(below))
		if err := o.fit(s); !errors.Is(err, errNeedsMore) {
			return s, err
		}
		// Rows that share a neighbour's number, in a list that needs Repair, count as above.
		start := number(s.slots[max(0, len(above)-1)].Position)
		if len(above) == 0 {
			start = number(below[0].Position) - 1
		}
		next := start + min(1, math.MaxInt64-max(start, 0))
		reach *= 32
		if above, err = o.stored.Seek(&l.List, up, &next, 0, reach); err == nil {
			below, err = o.stored.Seek(&l.List, down, &start, 0, reach)
		}
	}
	return nil, err
}

// neighbours returns the row that an arrival goes below, and the one that it goes
// above. Either is missing at an end of the list.
func (o *ordering) neighbours(e *entry) (above, below []placed, err error) {
	l, at := e.to, e.request.at
	anchor := []placed{{Position: change.Int(at)}}
	switch e.request.kind {
	case beforeNumber:
		above, err = o.stored.Seek(&l.List, up, &at, 0, 1)
		return above, anchor, err
	case afterNumber:
		below, err = o.stored.Seek(&l.List, down, &at, 0, 1)
		return anchor, below, err
	case toNumber:
		if above, err = o.stored.Seek(&l.List, up, &at, 0, 1); err == nil {
			at = max(at, math.MinInt64+1) - 1
			below, err = o.stored.Seek(&l.List, down, &at, 0, 1)
		}
		return above, below, err
	case pastNeighbour:
		from := e.number()
		return o.past(l, direction(at), &from, 1)
	}
	if at < 0 {
		return o.past(l, up, nil, -1-at)
	}
	return o.past(l, down, nil, max(at-o.base, 0))
}

// past is neighbours for the place that lies beyond n rows, counted from a number or an end.
func (o *ordering) past(l *list, towards direction, from *int64, n int64) (above, below []placed, err error) {
	rows, err := o.stored.Seek(&l.List, towards, from, max(n-1, 0), min(n, 1)+1)
	passed, next := rows[:min(n, 1, int64(len(rows)))], rows[min(n, 1, int64(len(rows))):]
	if err == nil && n > 0 && len(rows) == 0 { // The list ends sooner.
		passed, err = o.stored.Seek(&l.List, -towards, nil, 0, 1)
	}
	if towards == up {
		return next, passed, err
	}
	return passed, next, err
}

// fitAll finds numbers for the arrivals of lists that it reads whole.
func (o *ordering) fitAll(lists []*list) ([]*stretch, error) {
	if len(lists) == 0 {
		return nil, nil
	}
	staying, vacated := make([][]placed, len(lists)), map[string]bool{}
	for i := range o.entries {
		if e := &o.entries[i]; e.holdsPlace() && (e.leaves() || e.arrives()) {
			vacated[e.row.Key().ID()] = true
		}
	}
	err := o.stored.ReadSpans(storedLists(lists), slices.Repeat([]span{o.stored.Capacity()}, len(lists)), func(list int, row placed) {
		if !vacated[row.Key.ID()] {
			staying[list] = append(staying[list], row)
		}
	})
	stretches := make([]*stretch, len(lists))
	for i := 0; i < len(lists) && err == nil; i++ {
		l := lists[i]
		stretches[i] = &stretch{list: l, bounds: o.bounds(), atTop: true, atBottom: true, slots: l.merge(slotsOf(staying[i]), o.base)}
		err = o.fit(stretches[i])
	}
	return stretches, err
}

// merge puts the list's arrivals among its other rows.
func (l *list) merge(staying []slot, base int64) []slot {
	var returning, appended []slot
	var pinned []*entry
	for _, e := range l.arrivals {
		switch e.request.kind {
		case 0:
			appended = append(appended, slotOf(e))
		case toPlace:
			pinned = append(pinned, e)
		default:
			returning = append(returning, slotOf(e))
		}
	}
	rest := slices.Concat(returning, staying)
	slices.SortStableFunc(rest, func(a, b slot) int { return cmp.Compare(number(a.Position), number(b.Position)) })
	rest = append(rest, appended...)

	l.newEnd = base + int64(len(rest)+len(pinned))
	l.pin(pinned, base)
	all := make([]slot, 0, len(rest)+len(pinned))
	for _, e := range pinned {
		before := int(e.final-base) - len(all)
		all, rest = append(append(all, rest[:before]...), slotOf(e)), rest[before:]
	}
	return append(all, rest...)
}
