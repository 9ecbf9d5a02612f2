package pipeline

import (
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

type parentKeys struct {
	columns []*schema.Field
	values  []change.Tuple
}

const childrenOf switches.Switch[parentKeys] = "behaviors:children_of"

// ChildrenOf says that an internal write looks for the rows that hold these
// values in the columns. It then waits for the writers that add such rows, where
// a ChildLocker can tell, and need not lock the gaps beside them.
func ChildrenOf(columns []*schema.Field, values []change.Tuple) clause.Expression {
	return childrenOf.Is(parentKeys{columns, values})
}

func (w *write) lockChildren(locks *lock.Set) (locked bool) {
	if w.unit.Cause == nil {
		return false
	}
	parents, found := childrenOf.Get(w.unit.DB)
	if !found {
		return false
	}
	names := lock.NewSet(w.Table)
	for _, rules := range w.table.Rules {
		if locker, ok := rules.(ChildLocker); ok {
			locker.LockChildren(names, parents.columns, parents.values)
		}
	}
	w.unit.KeepLocksOfChildren(names)
	locks.Merge(names)
	return names.HasNames()
}

// children tells the store what ChildrenOf has said.
func (w *write) children() store.Children {
	if w.unit.Cause == nil {
		return store.Children{}
	}
	parents, _ := childrenOf.Get(w.unit.DB)
	return store.Children{Columns: parents.columns, Locked: w.lockChildren(lock.NewSet(w.Table))}
}
