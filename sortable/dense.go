package sortable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// dense stores each row's place as its number, and shifts the rows between a move's
// two places.
type dense struct{ base int64 }

func (dense) request(place int64) request { return request{kind: toNumber, at: place} }
func (d dense) lowest() int64             { return d.base }
func (dense) locksListsFirst() bool       { return true }

// spaced gives a deleted row the number that its delete would have left it in a list without
// gaps. Where the live rows have none, the deleted rows have such numbers already.
func (d dense) spaced(s *positions, rows []member) {
	intact := true
	for i, row := range rows {
		rows[i].final = change.Int(min(d.base+row.place, s.highest, s.stored.Capacity().Last))
		intact = intact && (row.deleted || !rows[i].moves())
	}
	for i := 0; i < len(rows) && intact; i++ {
		rows[i].final = rows[i].Position
	}
}

// watches has any write of several rows lock their lists. It holds one row while it
// waits for another, which a shift might take in the opposite order.
func (dense) watches(w *pipeline.Write) (watches, locks bool) {
	return w.Asked.AffectsLiveness(), !w.Asked.Single()
}

func (dense) plan(o *ordering) { o.askForEnd() }

func (dense) listsToLock(o *ordering) []*list {
	if len(change.Existing(o.w.Rows.Active())) > 1 {
		return o.lists.all
	}
	return o.lists.where(func(l *list) bool { return l.disturbed || l.entered })
}

func (d dense) last(s *positions, l *list) (int64, error) {
	if err := s.stored.ReadLast([]*store.List{&l.List}); err != nil || l.Empty {
		return d.base - 1, err
	}
	return l.Last, nil
}

func (d dense) arrange(o *ordering, lists []*list) error {
	if o.appendsUnread() {
		o.appendUnread()
		return nil
	}
	if err := o.closeExpiredGaps(); err != nil {
		return err
	}
	if err := o.resolveNeighbours(); err != nil {
		return err
	}
	if err := o.findEnds(lists); err != nil {
		return err
	}
	o.enlist()
	highest := min(o.highest, o.stored.Capacity().Last)
	for _, l := range lists {
		o.undoDeletes(l, l.end)
		if l.layOut(d.base); l.newEnd > l.end && l.newEnd-1 > highest || l.newEnd < d.base {
			return o.noRoom()
		}
	}
	for i := range o.entries {
		if e := &o.entries[i]; e.waitsOutside() {
			e.final = min(max(d.base, e.numberOutsideList()), o.highest)
		}
	}
	return o.makeRoom(lists)
}

// resolveNeighbours turns a request for a place beside another row into one for a number.
func (o *ordering) resolveNeighbours() error {
	for i := range o.entries {
		e := &o.entries[i]
		to := e.request.at
		switch e.request.kind {
		case beforeNumber, afterNumber:
			if e.holdsPlace() && e.old < to {
				to-- // The anchor moves up as the row leaves.
			}
			if e.request.kind == afterNumber {
				to++
			}
		case pastNeighbour:
			to += e.number()
			// The next place may be that of a row whose scheduled deletion has come.
			if o.table.Expires() && e.holdsPlace() {
				next, err := o.stored.Seek(&e.from.List, direction(e.request.at), &e.old, 0, 1)
				if err != nil {
					return err
				}
				if to = e.old; len(next) > 0 {
					to = number(next[0].Position)
				}
			}
		default:
			continue
		}
		e.request = request{kind: toNumber, at: max(to, o.base)}
	}
	return nil
}

// layOut gives each arrival its position, and works out the shifts that close
// the vacated places and open the new ones. It reads nothing but the list's end.
func (l *list) layOut(base int64) {
	slices.Sort(l.Vacated)
	l.Vacated = slices.Compact(l.Vacated)
	if n := len(l.Vacated); n > 0 {
		l.end = max(l.end, l.Vacated[n-1]+1)
	}
	l.newEnd = l.end - int64(len(l.Vacated)) + int64(len(l.arrivals))

	var pinned []*entry
	appended := make([]*entry, 0, len(l.arrivals))
	for _, e := range l.arrivals {
		if e.request.made() {
			pinned = append(pinned, e)
		} else {
			appended = append(appended, e)
		}
	}
	l.pin(pinned, base)

	// Everything else flows, in its old order, round the pinned rows.
	vacated, from, to := l.Vacated, base, base
	for from < l.end || len(appended) > 0 {
		switch {
		case len(vacated) > 0 && vacated[0] == from:
			vacated, from = vacated[1:], from+1
		case len(pinned) > 0 && pinned[0].final == to:
			pinned, to = pinned[1:], to+1
		case from == l.end:
			appended[0].final = to
			appended, to = appended[1:], to+1
		default:
			run := l.end - from
			if len(vacated) > 0 {
				run = vacated[0] - from
			}
			if len(pinned) > 0 {
				run = min(run, pinned[0].final-to)
			}
			if from != to {
				l.shifts = append(l.shifts, l.shift(between(from, from+run-1), to-from))
			}
			from, to = from+run, to+run
		}
	}
}

// numberOutsideList is the position that a row which is not live would go to.
func (e *entry) numberOutsideList() int64 {
	if e.request.made() {
		return e.to.resolve(e.request.at)
	}
	return e.to.newEnd
}

// isInTheWay reports whether another row may need this one's place before the
// write has taken it away.
func (e *entry) isInTheWay() bool {
	if !e.holdsPlace() {
		return false
	}
	if e.leaves() {
		return len(e.from.shifts)+len(e.from.arrivals) > 0
	}
	return e.arrives() && e.final != e.old
}

// makeRoom shifts the rows that are not part of the write.
func (o *ordering) makeRoom(lists []*list) error {
	var shifts []shift
	for _, l := range lists {
		shifts = append(shifts, l.shifts...)
	}
	inTheWay := map[*list][]*entry{}
	for i := range o.entries {
		if e := &o.entries[i]; e.isInTheWay() {
			inTheWay[e.from] = append(inTheWay[e.from], e)
		}
	}
	if len(shifts)+len(inTheWay) == 0 {
		return nil
	}
	guarded, err := o.stored.IsGuarded()
	if err != nil {
		return err
	}
	if !guarded {
		return o.stored.Shift(shifts)
	}
	for _, entries := range inTheWay {
		for _, e := range entries {
			o.markParked(e)
		}
	}
	return o.shiftUnderIndex(lists, inTheWay)
}
