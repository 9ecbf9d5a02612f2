package sortable

import "github.com/gorm-behaviors/behaviors/internal/change"

// askForEnd has the statement that holds a write's one row read the last number of its
// list too, which saves a round trip. The list is locked by then.
func (o *ordering) askForEnd() {
	if w := o.w; w.Kind != change.Create && w.Asked.Single() && !o.table.Expires() {
		w.Plan.ReadBeside(o.field, o.stored.LastBeside(w.DB.Statement.Table))
	}
}

// findEnds gives each list its end. It reads, unless askForEnd has the answer, which is NULL for a group with a NULL.
func (o *ordering) findEnds(lists []*list) error {
	known := false
	if e := &o.entries[0]; len(lists) == 1 && e.wasLive && e.from == lists[0] {
		e.from.Last, known = e.row.Beside(o.field).Int()
	}
	if !known {
		if err := o.stored.ReadLast(storedLists(lists)); err != nil {
			return err
		}
	}
	for _, l := range lists {
		if l.end = o.base; !l.Empty {
			l.end = max(o.base, l.Last+1)
		}
	}
	return o.stored.ConfirmLast(storedLists(lists))
}
