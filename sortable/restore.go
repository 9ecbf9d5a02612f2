package sortable

// undoDeletes has the rows that return to a list ask for the numbers that they would get if they
// returned one delete at a time, the latest first. All numbers below filled are taken.
func (o *ordering) undoDeletes(l *list, filled int64) {
	var rows []absent
	for i, e := range l.arrivals {
		if e.request.returns {
			live := o.table.Liveness
			o.scratch = o.scratch.Refill(live.Markers(), e.row.Old)
			kept := numbered{max(e.old, o.numbering.lowest()), i}
			rows = append(rows, absent{numbered: kept, since: live.DeletionTime(o.scratch)})
		}
	}
	if len(rows) == 0 {
		return
	}
	line := lineupOf(nil, filled)
	line.undo(rows)
	for row := range line.inOrder() {
		l.arrivals[row.row].request.at = row.number
	}
}
