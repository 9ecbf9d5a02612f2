package dialect

import (
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// ForeignKeyName is what the foreign key of a side table is called, unless that is taken.
func ForeignKeyName(o meta.SideTable) string {
	return meta.Identifier("fk", meta.BareName(o.Name), "owner")
}

// ForeignKey is the constraint, as a part of CREATE TABLE.
func (s DDL) ForeignKey(o meta.SideTable, name string) string {
	owner, onDelete := o.Of, " ON DELETE CASCADE"
	if s.d == sqlite {
		// GORM alters a SQLite table by dropping it, which would set off a
		// cascade. A trigger does the deleting, and a drop fires none.
		owner, onDelete = meta.BareName(owner), ""
	}
	return "CONSTRAINT " + s.quote(name) + " FOREIGN KEY " + s.quote(o.Owner) + " REFERENCES " + s.quote(owner) + " " + s.quote(o.Key) + " ON UPDATE CASCADE" + onDelete
}

// AddForeignKey adds the constraint to a table that exists. It is not for a database that RebuildsTables.
func (s DDL) AddForeignKey(o meta.SideTable, name string) string {
	return "ALTER TABLE " + s.quote(o.Name) + " ADD " + s.ForeignKey(o, name)
}

// MissingTriggers returns the statements that create those which the owner lacks.
// On SQLite they do the foreign key's work, whether or not a connection has
// foreign keys switched on.
func (d Catalog) MissingTriggers(c Conn, o meta.SideTable) ([]string, error) {
	if d != sqlite {
		return nil, nil
	}
	quote, bare := c.Quote, meta.BareName(o.Name)
	var owned, follow, key, moved, statements []string
	for i, name := range o.Owner {
		column := quote(o.Key[i])
		owned, follow = append(owned, quote(name)+" = OLD."+column), append(follow, quote(name)+" = NEW."+column)
		key, moved = append(key, column), append(moved, "NEW."+column+" IS NOT OLD."+column)
	}
	on := " ON " + quote(meta.BareName(o.Of))
	for _, t := range []struct{ event, when, verb, rest string }{
		{"delete", "DELETE" + on, "DELETE FROM ", ""},
		{"update", "UPDATE OF " + strings.Join(key, ", ") + on + " WHEN " + strings.Join(moved, " OR "), "UPDATE ", " SET " + strings.Join(follow, ", ")},
	} {
		exists, err := Dialect(d).Exists(c, clause.Expr{
			SQL: "SELECT 1 FROM ? WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE" +
				" AND instr(lower(replace(replace(sql, '`', ''), '\"', '')), lower(?)) > 0",
			Vars: []any{sqliteMaster(o.Of), meta.BareName(o.Of), t.verb + bare + " "},
		})
		if err != nil {
			return nil, err
		}
		if exists {
			continue
		}
		name, err := d.FreeName(c, o.Of, bare+"_on_"+t.event)
		if err != nil {
			return nil, err
		}
		statements = append(statements, "CREATE TRIGGER "+quote(meta.Beside(o.Name, name))+" AFTER "+t.when+
			" BEGIN "+t.verb+quote(bare)+t.rest+" WHERE "+strings.Join(owned, " AND ")+"; END")
	}
	return statements, nil
}
