package sortable

import (
	"math"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// appendsUnread reports whether the write is one new row for the end of its
// list, which the INSERT can find for itself. That saves a round trip while the
// list is locked.
func (o *ordering) appendsUnread() bool {
	if len(o.entries) != 1 || !o.w.Plan.CanCompute(o.field) || !o.stored.InsertFindsEnd() {
		return false
	}
	// A narrower column may be full, which must be told before the write.
	roomy := min(o.highest, o.stored.Capacity().Last) == math.MaxInt64
	return roomy && o.entries[0].isLive && !o.entries[0].request.made()
}

func (o *ordering) appendUnread() {
	e := &o.entries[0]
	e.computed = true
	e.row.Compute(o.field, o.stored.End(&e.to.List))
	o.w.After.IfNoRow(func() error { return o.readAppended(e) })
}

// readAppended gives the caller's struct its position where the INSERT returned
// nothing, as when a trigger has sent the row to a child table.
func (o *ordering) readAppended(e *entry) error {
	target, ok := e.row.Struct()
	if !ok {
		return nil
	}
	if err := o.findEnds([]*list{e.to}); err != nil {
		return err
	}
	return o.tx.Store(target, o.field, change.Int(max(e.to.end-1, o.base)))
}
