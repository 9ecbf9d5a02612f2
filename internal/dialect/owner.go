package dialect

import (
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Ownership says that each row of a table belongs to a row of another: it is
// deleted with that row, and follows its key.
type Ownership struct {
	Table   string
	Columns []string
	// Owner is the other table, and Key what the Columns refer to.
	Owner string
	Key   []string
}

// ConstraintName is what the foreign key is called, unless that is taken.
func (o Ownership) ConstraintName() string { return Identifier("fk", meta.BareName(o.Table), "owner") }

// ForeignKey is the constraint, as a part of CREATE TABLE.
func (s DDL) ForeignKey(o Ownership, name string) string {
	owner, onDelete := o.Owner, " ON DELETE CASCADE"
	if s.d == sqlite {
		// GORM alters a SQLite table by dropping it, which would set off a
		// cascade. A trigger does the deleting, and a drop fires none.
		owner, onDelete = meta.BareName(owner), ""
	}
	return "CONSTRAINT " + s.quote(name) + " FOREIGN KEY " + s.quote(o.Columns) + " REFERENCES " + s.quote(owner) + " " + s.quote(o.Key) + " ON UPDATE CASCADE" + onDelete
}

// AddForeignKey adds the constraint to a table that exists. It is not for a database that RebuildsTables.
func (s DDL) AddForeignKey(o Ownership, name string) string {
	return "ALTER TABLE " + s.quote(o.Table) + " ADD " + s.ForeignKey(o, name)
}

// MissingTriggers returns the statements that create those which the owner lacks.
// On SQLite they do the foreign key's work, whether or not a connection has
// foreign keys switched on.
func (d Catalog) MissingTriggers(c Conn, o Ownership) ([]string, error) {
	if d != sqlite {
		return nil, nil
	}
	quote, bare := c.DB.Statement.Quote, meta.BareName(o.Table)
	var owned, follow, key, moved, statements []string
	for i, name := range o.Columns {
		column := quote(o.Key[i])
		owned, follow = append(owned, quote(name)+" = OLD."+column), append(follow, quote(name)+" = NEW."+column)
		key, moved = append(key, column), append(moved, "NEW."+column+" IS NOT OLD."+column)
	}
	on := " ON " + quote(meta.BareName(o.Owner))
	for _, t := range []struct{ event, when, verb, rest string }{
		{"delete", "DELETE" + on, "DELETE FROM ", ""},
		{"update", "UPDATE OF " + strings.Join(key, ", ") + on + " WHEN " + strings.Join(moved, " OR "), "UPDATE ", " SET " + strings.Join(follow, ", ")},
	} {
		exists, err := Dialect(d).Exists(c, clause.Expr{
			SQL: "SELECT 1 FROM ? WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE" +
				" AND instr(lower(replace(replace(sql, '`', ''), '\"', '')), lower(?)) > 0",
			Vars: []any{sqliteMaster(o.Owner), meta.BareName(o.Owner), t.verb + bare + " "},
		})
		if err != nil {
			return nil, err
		}
		if exists {
			continue
		}
		name, err := d.FreeName(c, o.Owner, bare+"_on_"+t.event)
		if err != nil {
			return nil, err
		}
		statements = append(statements, "CREATE TRIGGER "+quote(meta.Beside(o.Table, name))+" AFTER "+t.when+
			" BEGIN "+t.verb+quote(bare)+t.rest+" WHERE "+strings.Join(owned, " AND ")+"; END")
	}
	return statements, nil
}
