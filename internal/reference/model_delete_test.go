package reference_test

import (
	"cmp"
	"slices"
)

// below returns the children of the rows, deleted ones too.
func (t *table) below(rows []*row) []*row {
	return filter(t.children.rows, func(child *row) bool { return slices.Contains(rows, t.find(child.group)) })
}

// hasLiveChild reports whether Purge passes over the row.
func (t *table) hasLiveChild(r *row) bool {
	return t.children != nil && slices.ContainsFunc(t.below([]*row{r}), (*row).live)
}

// softDelete is one delete of the rows.
func (t *table) softDelete(rows []*row) {
	t.deletions++
	t.hide(rows)
}

func (t *table) hide(rows []*row) {
	rows = filter(rows, (*row).live)
	for _, r := range rows {
		r.deleted, r.deletion = t.now, t.deletions
		t.stamp(r)
	}
	t.arrange()
	if t.children != nil {
		t.children.hide(t.below(rows))
	}
}

// restore brings back the rows, and the children that went with them.
func (t *table) restore(rows []*row) {
	rows = byKey(filter(rows, func(r *row) bool { return !r.live() }))
	arrivals := latestDeleteFirst(rows, func(r *row) int { return t.base + len(t.list(r.group)) })
	for _, r := range rows {
		r.deleted = never
		t.stamp(r)
	}
	t.arrange(arrivals...)
	if t.children != nil {
		t.children.restore(filter(t.below(rows), func(child *row) bool { return child.deletion == t.find(child.group).deletion }))
	}
}

// latestDeleteFirst returns the positions that deleted rows ask for. Each takes its number, and
// if that is in use the rows from there on move down. Rows of one moment return in their order.
func latestDeleteFirst(rows []*row, endOfList func(*row) int) []arrival {
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b *row) int {
		return cmp.Or(cmp.Compare(b.deleted, a.deleted), a.position-b.position)
	})
	var arrivals []arrival
	added := map[uint]int{}
	for _, r := range rows {
		back := filter(arrivals, func(a arrival) bool { return a.row.group == r.group })
		number := r.position
		if n := len(back); n > 0 && back[n-1].row.deleted == r.deleted {
			number = max(number, *back[n-1].position+1)
		}
		within := number < endOfList(r)+added[r.group]
		if within {
			added[r.group]++
		}
		if within || slices.ContainsFunc(back, func(a arrival) bool { return *a.position == number }) {
			for _, a := range filter(back, func(a arrival) bool { return *a.position >= number }) {
				*a.position++
			}
		}
		arrivals = append(arrivals, arrival{r, &number})
	}
	return arrivals
}

// remove deletes the rows for good, with all their children.
func (t *table) remove(rows []*row) {
	if t.children != nil {
		t.children.remove(t.below(rows))
	}
	// The parent of a hidden row has been stamped for its loss already.
	for _, r := range filter(rows, (*row).live) {
		t.touch(r.group)
	}
	t.rows = filter(t.rows, func(r *row) bool { return !slices.Contains(rows, r) })
	t.arrange()
}

func byKey(rows []*row) []*row {
	return slices.SortedFunc(slices.Values(rows), func(a, b *row) int { return cmp.Compare(a.id, b.id) })
}
