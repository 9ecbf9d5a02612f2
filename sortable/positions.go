package sortable

import (
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// positions is one position column of a stored table, within one transaction.
type positions struct {
	*ranking
	tx     *store.Tx
	table  registry.Table
	stored store.Lists
	// checked is set by readChecks where a CHECK constraint names the column.
	checked bool
}

func (r *ranking) in(tx *store.Tx, table registry.Table) positions {
	column := store.PositionColumn{Behavior: behaviorName, Field: r.field, Group: r.group, Base: r.base, Unique: r.unique}
	return positions{ranking: r, tx: tx, table: table, stored: tx.Lists(table, column)}
}

// The store's terms for positions.
type (
	span      = store.Span
	shift     = store.Shift
	placed    = store.Placed
	direction = store.Direction
)

const up, down = store.Up, store.Down

func between(first, last int64) span { return span{First: first, Last: last} }

func placedAt(key change.Tuple, position change.Value) placed {
	return placed{Key: key, Position: position}
}

func (l *list) shift(rows span, by int64) shift { return shift{List: &l.List, Span: rows, By: by} }

func storedLists(all []*list) []*store.List {
	stored := make([]*store.List, len(all))
	for i, l := range all {
		stored[i] = &l.List
	}
	return stored
}

func current(field *schema.Field) clause.Column {
	return clause.Column{Table: clause.CurrentTable, Name: field.DBName}
}
