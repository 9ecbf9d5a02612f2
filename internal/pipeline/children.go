package pipeline

import (
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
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
	for _, rules := range w.table.Rules {
		if locker, ok := rules.(ChildLocker); ok && found {
			locked = locker.LockChildren(locks, parents.columns, parents.values) || locked
		}
	}
	return locked
}

// keepToIndex has a search for children that locks what it passes use their index.
func (w *write) keepToIndex() (err error) {
	if w.unit.SearchesLockGaps() {
		if parents, found := childrenOf.Get(w.unit.DB); found {
			w.IndexHint, err = w.unit.ByIndex(w.Table.Name, meta.ColumnNames(parents.columns)...)
		}
	}
	return err
}
