package migrate

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm/schema"
)

// rights wants the role to be able to run such statements on a table.
func (c *Comparison) rights(table, column string, verbs ...string) {
	if !c.withRights {
		return
	}
	verbs = slices.DeleteFunc(verbs, func(verb string) bool { return c.hasRight(verb, table, column) })
	if len(verbs) > 0 {
		c.note(difference{problem: fmt.Sprintf("the role lacks a right (GRANT %s ON %s TO it)",
			strings.Join(verbs, ", "), table)})
	}
}

func (c *Comparison) hasRight(verb, table, column string) bool {
	lacks, err := c.catalog.LacksRight(c.conn, verb, table, column)
	c.Fail(err)
	return !lacks
}

// UpdatesOnDelete wants a role that may delete the model's rows to be able to update
// the field. One that only reads or only inserts needs no such right.
func (c *Comparison) UpdatesOnDelete(field *schema.Field) {
	if _, found := c.Stored.Column(field.DBName); found && c.withRights && c.hasRight("DELETE", c.Table.Name, "") {
		c.rights(c.Table.Name, field.DBName, "UPDATE")
	}
}

func (c *Comparison) sideRights(side SideTable) {
	c.rights(side.Name, side.Owner[0], "SELECT", "INSERT", "UPDATE", "DELETE")
	if !c.withRights || side.Serial == "" || c.err != nil {
		return
	}
	sequence, err := c.catalog.ForbiddenSequence(c.conn, side.Name, side.Serial)
	if c.Fail(err); sequence != "" {
		c.note(difference{problem: "the role lacks a right (GRANT USAGE ON SEQUENCE " + sequence + " TO it)"})
	}
}
