package sortable

import (
	"math"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// appendsUnread reports whether the write is one new row for the end of its
// list, which the INSERT can find for itself. That saves a round trip while the
// list is locked.
func (o *ordering) appendsUnread() bool {
	if len(o.entries) != 1 || !o.w.Plan.CanCompute(o.field) || o.tx.Locks.SnapshotIsUnchecked() {
		return false
	}
	// A narrower column may be full, which must be told before the write.
	roomy := min(o.highest, o.capacity().last) == math.MaxInt64
	return roomy && o.entries[0].isLive && !o.entries[0].request.made()
}

func (o *ordering) appendUnread() {
	e := &o.entries[0]
	// The highest number has no successor, and SQLite would store a float for it.
	members := append(o.members(e.to),
		clause.Gte{Column: current(o.field), Value: o.base}, clause.Neq{Column: current(o.field), Value: o.table.Dialect.Lists().BigInt(math.MaxInt64)})
	end := clause.Expr{
		SQL:  "COALESCE((SELECT ? + 1 FROM ? WHERE ? ?), ?)",
		Vars: []any{current(o.field), o.table, change.All(members...), o.fromTheEnd(e.to), o.table.Dialect.Lists().BigInt(o.base)},
	}
	e.computed = true
	e.row.Compute(o.field, change.Aliased(meta.BareName(o.table.Name), end))
	o.w.After.IfNoRow(func() error { return o.readAppended(e) })
}

// readAppended gives the caller's struct its position where the INSERT returned
// nothing, as when a trigger has sent the row to a child table.
func (o *ordering) readAppended(e *entry) error {
	target, ok := e.row.Struct()
	if !ok {
		return nil
	}
	if err := o.readEnds([]*list{e.to}); err != nil {
		return err
	}
	return o.tx.Store(target, o.field, change.Int(max(e.to.end-1, o.base)))
}
