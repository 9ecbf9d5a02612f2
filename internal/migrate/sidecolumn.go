package migrate

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
)

// matchColumn wants a column of a side table that exists.
func (c *Comparison) matchColumn(t *table, side SideTable, wanted Column) {
	stored, found := t.Column(wanted.Name)
	if !found {
		add := c.ddl.AddColumn(side.Name, wanted)
		c.note(difference{problem: side.Name + " has no column " + wanted.Name, statements: []string{add}})
	} else if matches, serves := c.judgeColumn(side, stored, wanted); matches || serves && c.withRights {
		return
	} else {
		c.changeType(t, side, stored, wanted)
	}
	t.Columns = append([]Column{wanted}, t.Columns...)
}

// judgeColumn reports whether a column is as wanted, and else whether it serves until it is
// migrated. One that does is no reason for Check to stop a start.
func (c *Comparison) judgeColumn(side SideTable, stored, wanted Column) (matches, serves bool) {
	switch {
	case c.dialect.Types().KeepsValuesAsGiven():
		isOwner := slices.Contains(side.Owner, wanted.Name) // A column of the key cannot be replaced.
		return isOwner || strings.EqualFold(stored.Collation(), wanted.Collation()), true
	case slices.Contains(side.Texts, wanted):
		return sameType(c.anyLength(stored), wanted), true
	}
	return sameType(stored, wanted), sameType(stored.Unconstrained(), wanted)
}

func sameType(a, b Column) bool { return strings.EqualFold(a.SQL, b.SQL) }

func (c *Comparison) anyLength(column Column) Column {
	return c.dialect.Types().AnyLength(column.Name, column)
}

func (c *Comparison) changeType(t *table, side SideTable, from, to Column) {
	d := difference{problem: fmt.Sprintf("%s.%s is of the type %s, not %s", side.Name, to.Name, from.SQL, to.SQL)}
	nullable := slices.Contains(side.Optional, to)
	if c.dialect.Types().KeepsValuesAsGiven() {
		statements, err := c.catalog.ReplaceColumn(c.conn, side.Name, to, nullable)
		c.Fail(err)
		d.statements, d.atomic = statements, true
	} else {
		if !t.planned && !slices.Contains(side.Owner, to.Name) {
			c.refuseToLose(side, from, to)
		}
		d.statements = []string{c.ddl.ChangeType(side.Name, to, nullable)}
	}
	c.note(d)
}

// refuseToLose keeps a change of type from cutting or rounding a stored value.
func (c *Comparison) refuseToLose(side SideTable, from, to Column) {
	query := "SELECT 1 FROM ? WHERE " + c.ddl.Loses(from, to) + " LIMIT 1"
	loses, err := c.dialect.Exists(c.conn, clause.Expr{SQL: query, Vars: []any{side.SideTable}})
	if c.Fail(err); loses && err == nil {
		c.Refuse(fmt.Sprintf("%s.%s has values that the type %s may not keep whole "+
			"(change them first, or widen the column of %s again)", side.Name, from.Name, to.SQL, side.Of))
	}
}
