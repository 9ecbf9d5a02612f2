package dialect

import (
	"database/sql"
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
)

// sqlTokens matches a comment, a text, a name, or one other character.
var sqlTokens = regexp.MustCompile(
	`(?s)--[^\n]*|/\*.*?\*/|(?:'[^']*')+|(?:"[^"]*")+|` + "(?:`[^`]*`)+" + `|\[[^\]]*\]|[\pL\pN_$]+|\S`)

// definition is the tokens of a CREATE TABLE, which tells more than SQLite's and MariaDB's catalogs do.
type definition []string

func parseDefinition(statement string) definition {
	return slices.DeleteFunc(sqlTokens.FindAllString(statement, -1), func(token string) bool {
		return strings.HasPrefix(token, "--") || strings.HasPrefix(token, "/*")
	})
}

// declares returns a column's COLLATE clause, and whether a CHECK names the column.
func (tokens definition) declares(column string) (collate string, checked bool) {
	isColumn := func(token string) bool { return strings.EqualFold(strings.Trim(token, "\"`[]"), column) }
	// At depth 1 are the definitions of the columns and the constraints, with commas between them.
	depth, inColumn, inCheck := 0, false, false
	for i := 1; i < len(tokens); i++ {
		token, before := tokens[i], strings.ToUpper(tokens[i-1])
		switch {
		case token == "(":
			depth++
			inCheck = inCheck || before == "CHECK"
		case token == ")":
			depth--
			inCheck = inCheck && depth > 1
		case depth != 1:
			checked = checked || inCheck && isColumn(token)
		case before == "(" || before == ",":
			inColumn = isColumn(token)
		case before == "COLLATE" && inColumn:
			collate = " COLLATE " + token
		}
	}
	return collate, checked
}

var dropEscapes = strings.NewReplacer(`\\`, "", `\'`, "")

// markChecked sets Checked on the columns of a MySQL table. MariaDB's information schema
// hides CHECK constraints from a role whose rights are on tables, and not on the database.
func markChecked(c Conn, table string, columns []StoredColumn) error {
	var statement string
	show := clause.Expr{SQL: "SHOW CREATE TABLE ?", Vars: []any{clause.Table{Name: table}}}
	err := c.Query(show, func(rows *sql.Rows) error {
		if names, err := rows.Columns(); err != nil || len(names) != 2 { // It is a view.
			return err
		}
		return rows.Scan(new(string), &statement)
	})
	if isMySQLError(err, 1142) { // The role has rights on some columns only, or may not see a view's text.
		return nil
	}
	tokens := parseDefinition(dropEscapes.Replace(statement))
	for i := range columns {
		_, columns[i].Checked = tokens.declares(columns[i].Name)
	}
	return err
}
