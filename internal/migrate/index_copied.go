package migrate

import (
	"slices"
	"strings"
)

// CopiedIndex wants an index that finds equal values in a side table's copy of a column, which is the
// first of its Columns. It must refuse no value that the model's table takes. So where a long value
// would not fit a B-tree, and the model's table has the column in none, it is a hash index.
func (c *Comparison) CopiedIndex(index Index) {
	column, _ := c.Stored.Column(index.Columns[0])
	own, side := c.table(c.Table.Name), c.table(index.Table)
	if own == nil || side == nil {
		return
	}
	limitsLength := func(stored StoredIndex) bool {
		return stored.Usable && !stored.IsPartial() && slices.Contains(stored.Columns, strings.ToLower(column.Name))
	}
	if !c.dialect.Types().OutgrowsBTree(column) || slices.ContainsFunc(own.indexes, limitsLength) {
		c.Index(index)
		return
	}
	isBTree := func(stored StoredIndex) bool { return stored.Usable && !stored.Unique && c.matches(index, stored) }
	// A B-tree serves all shorter values, so it is no reason for Check to stop a start.
	if c.withRights && slices.ContainsFunc(side.indexes, isBTree) {
		return
	}
	c.Index(Index{Table: index.Table, Name: index.Name, Columns: index.Columns[:1], hash: true})
	// An index of another name is the application's to drop.
	isOurs := func(stored StoredIndex) bool { return stored.Name == index.Name && isBTree(stored) }
	if i := slices.IndexFunc(side.indexes, isOurs); i >= 0 {
		side.indexes = slices.Delete(side.indexes, i, i+1)
		c.note(difference{statements: []string{c.ddl.DropIndex(index.Table, index.Name)}})
	}
}
