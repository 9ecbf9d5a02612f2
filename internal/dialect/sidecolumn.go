package dialect

import (
	"database/sql"
	"slices"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// AnyLength is a column for texts of any length, which compares them as the given column does.
func (d Types) AnyLength(name string, like StoredColumn) StoredColumn {
	base := "text"
	switch {
	case d == postgres && !strings.HasPrefix(like.base, "character"):
		base = like.base // A type such as citext has a comparison of its own, and no length.
	case d == mysql && (like.Kind == Bytes || strings.HasPrefix(like.base, "binary")):
		base = "blob"
	}
	return StoredColumn{Name: name, SQL: base + like.collate, Type: d.Parse(base), base: base, collate: like.collate}
}

// OutgrowsBTree reports whether a B-tree may refuse a value of the column, where a hash index takes it.
func (d Types) OutgrowsBTree(column StoredColumn) bool {
	// An entry has at most 2,704 bytes, and a character up to four.
	const mostCharacters = 650
	varies := column.Kind == Text || column.Kind == Bytes || column.Kind == JSON || strings.HasSuffix(column.base, "[]")
	return d == postgres && varies && (column.Length == 0 || column.Length > mostCharacters)
}

// ReplaceColumn returns the statements that give a SQLite column another collation, which no ALTER does.
// They copy its values to a new column and build its indexes again, and belong in one transaction.
func (d Catalog) ReplaceColumn(c Conn, table string, column StoredColumn, nullable bool) ([]string, error) {
	var drops, creates []string
	err := c.Query(clause.Expr{
		SQL: "SELECT m.name, m.sql FROM ? m WHERE m.type = 'index' AND m.tbl_name = ? COLLATE NOCASE" +
			" AND m.sql IS NOT NULL" +
			" AND EXISTS (SELECT 1 FROM pragma_index_info(m.name, NULLIF(?, '')) i WHERE i.name = ? COLLATE NOCASE)",
		Vars: []any{sqliteMaster(table), meta.BareName(table), meta.Qualifier(table), column.Name},
	}, func(rows *sql.Rows) error {
		var name, create string
		err := rows.Scan(&name, &create)
		if schema := meta.Qualifier(table); schema != "" { // The stored text leaves it out.
			create = strings.Replace(create, "INDEX ", "INDEX "+c.Quote(schema)+".", 1)
		}
		drops, creates = append(drops, "DROP INDEX "+c.Quote(meta.Beside(table, name))), append(creates, create)
		return err
	})
	alter, name, spare := "ALTER TABLE "+c.Quote(table), c.Quote(column.Name), c.Quote("behavior_replacement")
	add := alter + " ADD COLUMN " + spare + " " + column.SQL
	if !nullable {
		add += " NOT NULL DEFAULT ''"
	}
	return slices.Concat(drops, []string{
		add,
		"UPDATE " + c.Quote(table) + " SET " + spare + " = " + name,
		alter + " DROP COLUMN " + name,
		alter + " RENAME COLUMN " + spare + " TO " + name,
	}, creates), err
}
