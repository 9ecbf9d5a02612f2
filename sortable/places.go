package sortable

import (
	"cmp"
	"slices"
)

// pin sorts the rows by the places that they ask for, and makes the final of each
// the nearest that keeps them in that order and before newEnd.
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
