package sortable

import (
	"cmp"
	"slices"
	"sort"
)

// span is the positions from first to last, both included.
type span struct{ first, last int64 }

// shift moves the rows of one span of a list by the same distance.
type shift struct {
	list *list
	span
	by int64
}

// layOut gives each arrival its position, and works out the shifts that close
// the vacated places and open the new ones. It reads nothing but the list's end.
func (l *list) layOut(base int64) {
	slices.Sort(l.vacated)
	l.vacated = slices.Compact(l.vacated)
	if n := len(l.vacated); n > 0 {
		l.end = max(l.end, l.vacated[n-1]+1)
	}
	l.newEnd = l.end - int64(len(l.vacated)) + int64(len(l.arrivals))

	var pinned []*entry
	appended := make([]*entry, 0, len(l.arrivals))
	for _, e := range l.arrivals {
		if e.request.made {
			pinned = append(pinned, e)
		} else {
			appended = append(appended, e)
		}
	}
	l.pin(pinned, base)

	// Everything else flows, in its old order, round the pinned rows.
	vacated, from, to := l.vacated, base, base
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
				l.shifts = append(l.shifts, shift{l, span{from, from + run - 1}, to - from})
			}
			from, to = from+run, to+run
		}
	}
}

// pin sorts the rows by their requests and gives each the nearest place to its
// own that keeps them in that order and within the list.
func (l *list) pin(pinned []*entry, base int64) {
	for _, e := range pinned {
		e.final = l.resolve(e.request.at)
	}
	slices.SortStableFunc(pinned, func(a, b *entry) int { return cmp.Compare(a.final, b.final) })
	free := base
	for i, e := range pinned {
		e.final = min(max(e.final, free), l.newEnd-int64(len(pinned)-i))
		free = e.final + 1
	}
}

// resolve counts a negative position from the end.
func (l *list) resolve(position int64) int64 {
	if position < 0 {
		return l.newEnd + position
	}
	return position
}

// shifted returns where the shifts take a position.
func shifted(shifts []shift, position int64) int64 {
	i := sort.Search(len(shifts), func(i int) bool { return shifts[i].last >= position })
	if i < len(shifts) && shifts[i].first <= position {
		return position + shifts[i].by
	}
	return position
}
