package reference_test

import "slices"

// arrival is a row that asks for a position in its group or, with none, for the end.
type arrival struct {
	row      *row
	position *int
}

// list returns the live rows of a group, in order.
func (t *table) list(group uint) []*row {
	list := filter(t.rows, func(r *row) bool { return r.live() && r.group == group })
	slices.SortStableFunc(list, func(a, b *row) int { return a.position - b.position })
	return list
}

// arrange numbers every list anew. The arrivals land where they ask to, ties
// in the order given, and all other rows keep their order.
func (t *table) arrange(arrivals ...arrival) {
	groups := map[uint]bool{}
	for _, r := range t.rows {
		groups[r.group] = true
	}
	for group := range groups {
		list := t.list(group)
		size := len(list)
		index := func(a arrival) int {
			if *a.position < 0 {
				return size + *a.position
			}
			return *a.position - t.base
		}

		var placed []arrival
		for _, a := range filter(arrivals, func(a arrival) bool { return a.row.group == group }) {
			list = filter(list, func(r *row) bool { return r != a.row })
			if a.position == nil {
				list = append(list, a.row)
			} else {
				placed = append(placed, a)
			}
		}
		slices.SortStableFunc(placed, func(a, b arrival) int { return index(a) - index(b) })
		next := 0
		for _, a := range placed {
			at := min(max(index(a), next), len(list))
			list, next = slices.Insert(list, at, a.row), at+1
		}
		for i, r := range list {
			r.position = t.base + i
		}
	}
}

// move puts each row at its position, in one write.
func (t *table) move(rows []*row, positions ...int) {
	edits := make([]edit, len(rows))
	for i, r := range rows {
		edits[i] = edit{row: r, locale: defaultLocale, position: &positions[i]}
	}
	t.update(edits...)
}
