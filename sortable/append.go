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
	if len(o.entries) != 1 || !o.w.CanCompute(o.field) || o.tx.Frozen() {
		return false
	}
	// A narrower column may be full, which must be told before the write.
	roomy := min(o.highest, o.capacity().last) == math.MaxInt64
	return roomy && o.entries[0].isLive && !o.entries[0].wish.made
}

func (o *ordering) appendUnread() {
	e := &o.entries[0]
	members := append(o.members(e.to), clause.Gte{Column: current(o.field), Value: o.base})
	end := clause.Expr{
		SQL:  "COALESCE((SELECT ? + 1 FROM ? WHERE ? ?), ?)",
		Vars: []any{current(o.field), o.table, change.All(members...), o.fromTheEnd(e.to), o.table.Dialect.BigInt(o.base)},
	}
	e.row.Compute(o.field, change.Aliased(meta.BareName(o.table.Name), end))
}
