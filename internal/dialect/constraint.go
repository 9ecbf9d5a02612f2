package dialect

import (
	"database/sql"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// IsChecked reports whether a CHECK constraint names a column, which may then refuse values of its type.
func (d Catalog) IsChecked(c Conn, table, column string) (checked bool, err error) {
	var created string
	switch d {
	case postgres:
		err = c.Scan(clause.Expr{SQL: postgresChecks, Vars: []any{c.Quote(table), column}}, &checked)
		return checked, err
	case mysql:
		created, err = showCreateTable(c, table)
	case sqlite:
		err = c.Scan(clause.Expr{
			SQL:  "SELECT sql FROM ? WHERE type = 'table' AND name = ? COLLATE NOCASE",
			Vars: []any{sqliteMaster(table), meta.BareName(table)},
		}, &created)
	}
	_, checked = parseDefinition(created).declares(column)
	return checked, err
}

// postgresChecks looks at those of the table, and of the column's domains.
const postgresChecks = `WITH RECURSIVE
a AS (SELECT * FROM pg_attribute WHERE attrelid = to_regclass(?) AND attname = ?),
types (id) AS (SELECT atttypid FROM a UNION SELECT typbasetype FROM types JOIN pg_type ON oid = id AND typtype = 'd')
SELECT EXISTS (SELECT FROM pg_constraint, a WHERE contype = 'c'
 AND (conrelid = attrelid AND attnum = ANY (conkey) OR contypid IN (SELECT id FROM types)))`

var dropEscapes = strings.NewReplacer(`\\`, "", `\'`, "")

// showCreateTable returns a MySQL table's definition without backslash escapes, or "" for a view. MariaDB's
// information schema hides CHECK constraints from a role whose rights are on tables, and not on the database.
func showCreateTable(c Conn, table string) (created string, err error) {
	show := clause.Expr{SQL: "SHOW CREATE TABLE ?", Vars: []any{clause.Table{Name: table}}}
	err = c.Query(show, func(rows *sql.Rows) error {
		if names, err := rows.Columns(); err != nil || len(names) != 2 {
			return err
		}
		return rows.Scan(new(string), &created)
	})
	if isMySQLError(err, 1142) { // The role has rights on some columns only, or may not see a view's text.
		return "", nil
	}
	return dropEscapes.Replace(created), err
}
