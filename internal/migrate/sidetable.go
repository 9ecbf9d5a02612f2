package migrate

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// SideTable is a side table with its columns. Those of the Owner get the types of the model's key.
type SideTable struct {
	meta.SideTable
	// Serial is a first column that numbers its rows, or "".
	Serial string
	// Required columns cannot be NULL, and keep the types that they have. Without
	// Serial they complete the table's key.
	Required []dialect.StoredColumn
	// Texts are further required columns. Each takes texts of any length, and compares them as the given column does.
	Texts []dialect.StoredColumn
	// Optional columns are added as they are wanted, and follow changes of type. They take no constraints along.
	Optional []dialect.StoredColumn
	// ForeignKey has the database delete its rows with their owner.
	ForeignKey bool
}

// required names the columns that it cannot do without.
func (s SideTable) required() (names []string) {
	for _, column := range slices.Concat(s.Required, s.Texts) {
		names = append(names, column.Name)
	}
	if names = append(names, s.Owner...); s.Serial != "" {
		names = append(names, s.Serial)
	}
	return names
}

// SideTable wants such a table. It is false where that cannot be had.
func (c *Comparison) SideTable(side SideTable) bool {
	owner, ok := c.Copied(c.Table.Key()...)
	t := c.table(side.Name)
	if !ok || t == nil {
		return false
	}
	for i := range owner {
		owner[i].Name = side.Owner[i]
	}
	side.Texts, side.Optional = slices.Clone(side.Texts), slices.Clone(side.Optional)
	for i, column := range side.Texts {
		side.Texts[i] = c.anyLength(column)
	}
	for i, column := range side.Optional {
		side.Optional[i] = column.Unconstrained()
	}
	if t.Exists() && !t.planned && !t.owned {
		c.NeedsTransactions(side.Name)
	}
	if !t.Exists() {
		ok = c.createTable(t, side, owner)
	} else if ok = c.matchColumns(t, side, owner); ok && !t.planned && !t.owned {
		c.sideRights(side)
		c.deleteOrphans(side)
		ok = !side.ForeignKey || c.matchForeignKey(side)
	}
	if ok && side.ForeignKey && !t.owned {
		triggers, err := c.catalog.MissingTriggers(c.conn, side.SideTable)
		if c.Fail(err); len(triggers) > 0 {
			c.note(difference{problem: c.Table.Name + " lacks the triggers that take its rows of " + side.Name + " along", statements: triggers})
		}
	}
	t.owned = true
	return ok && c.err == nil
}

func (c *Comparison) createTable(t *table, side SideTable, owner []dialect.StoredColumn) bool {
	required := slices.Concat(owner, side.Required, side.Texts)
	created := dialect.NewTable{Name: side.Name, Serial: side.Serial, Required: required, Optional: side.Optional}
	if side.ForeignKey {
		name, ok := c.foreignKeyName(side)
		if !ok {
			return false
		}
		created.Constraint = c.ddl.ForeignKey(side.SideTable, name)
	}
	t.planned, t.Columns = true, slices.Concat(created.Required, created.Optional)
	c.note(difference{problem: c.missing(side.Name), statements: []string{c.ddl.CreateTable(created)}})
	return true
}

// foreignKeyName is false where no foreign key can refer to the model's table.
func (c *Comparison) foreignKeyName(side SideTable) (string, bool) {
	cause, key := c.form.NoForeignKey, c.Table.Schema.PrimaryFieldDBNames
	// SQLite's integer key is no index, and a foreign key there refers to anything.
	if cause == "" && !c.catalog.RebuildsTables() && !c.known[c.Table.Name].hasKey(key) {
		cause = "it has no unique index on (" + strings.Join(key, ", ") + ")"
	}
	if cause != "" {
		c.refuse(difference{
			problem: fmt.Sprintf("no foreign key of %s can refer to %s, as %s (use an ordinary table with that primary key)", side.Name, c.Table.Name, cause),
			refusal: meta.ErrUnsupported,
		})
		return "", false
	}
	name, err := c.catalog.FreeName(c.conn, side.Name, dialect.ForeignKeyName(side.SideTable))
	c.Fail(err)
	return name, err == nil
}

func (c *Comparison) matchColumns(t *table, side SideTable, owner []dialect.StoredColumn) bool {
	for _, name := range side.required() {
		if _, found := t.Column(name); !found && (name != side.Serial || !t.planned) {
			c.refuse(difference{problem: fmt.Sprintf("a table %s exists, but has no column %s (rename that table)",
				side.Name, name), refusal: meta.ErrUnsupported})
			return false
		}
	}
	if side.Serial == "" && !t.planned && !t.hasKey(side.required()) {
		c.refuse(difference{problem: fmt.Sprintf("%s has no primary key on (%s) (add it, or rename that table if it is another's)", side.Name, strings.Join(side.required(), ", "))})
		return false
	}
	for _, wanted := range slices.Concat(owner, side.Texts, side.Optional) {
		c.matchColumn(t, side, wanted)
	}
	return true
}

// deleteOrphans is for a table that was dropped and made again. Its new rows would
// take over what is stored about the old ones with their keys. Check passes over it:
// a table that SQL has only emptied looks the same, and is no reason not to start.
func (c *Comparison) deleteOrphans(side SideTable) {
	if c.withRights || c.form.HidesRows || c.err != nil {
		return
	}
	found, err := c.dialect.Exists(c.conn, clause.Expr{
		SQL:  "SELECT 1 FROM ? WHERE NOT EXISTS (SELECT 1 FROM ?) LIMIT 1",
		Vars: []any{clause.Table{Name: side.Name}, c.Table},
	})
	if c.Fail(err); found && err == nil {
		// It goes first, as such rows would stand in the way of a new type.
		c.differences = slices.Insert(c.differences, 0, difference{model: c.Table.Schema.Name, statements: []string{c.ddl.DeleteIfEmpty(side.Name, c.Table.Name)}})
	}
}

func (c *Comparison) matchForeignKey(side SideTable) bool {
	reference, err := c.catalog.Referred(c.conn, side.Name, side.Owner[0], c.Table.Name)
	switch c.Fail(err); {
	case err != nil:
		return false
	case reference.Table != "" && !reference.IsExpected:
		c.refuse(difference{problem: fmt.Sprintf("%s belongs to the table %s, not to %s (rename it as well)",
			side.Name, reference.Table, c.Table.Name)})
		return false
	case reference.IsExpected && !reference.Cascades:
		c.note(difference{problem: "the foreign key of " + side.Name + " lacks ON UPDATE CASCADE ON DELETE CASCADE (drop it, and migrate)"})
		return true
	case reference.IsExpected || c.catalog.RebuildsTables():
		return true
	}
	name, ok := c.foreignKeyName(side)
	if ok {
		c.note(difference{
			problem:    side.Name + " has no foreign key to " + c.Table.Name,
			statements: []string{c.ddl.AddForeignKey(side.SideTable, name)},
			explain: func(err error) error {
				return fmt.Errorf("adding the foreign key of %s (delete its rows that belong to no row of %s): %w",
					side.Name, c.Table.Name, err)
			},
		})
	}
	return ok
}

// IndexIsCurrent wants a translation index to have what each locale shows. columns follows the index's
// own. Until the schema is as wanted that cannot be looked at, and the index is due to be filled.
func (c *Comparison) IndexIsCurrent(x dialect.TranslationIndex, columns []Column) {
	for i, column := range columns {
		x.Columns[i].IsText = column.Kind == dialect.Text
	}
	sql := c.dialect.Translations()
	d := difference{statements: []string{c.conn.Text(sql.StoreShown(x, sql.Outdated(x)))}}
	if c.IsMet() {
		found, err := c.dialect.Exists(c.conn, clause.Expr{SQL: "? LIMIT 1", Vars: []any{sql.Outdated(x)}})
		if c.Fail(err); !found {
			return
		}
		d.problem = x.Name + " is not what each locale shows, as after SQL, a new locale or another fallback (call translatable.Reindex)"
		d.namesFix = true
	}
	c.note(d)
}
