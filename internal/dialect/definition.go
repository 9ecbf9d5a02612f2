package dialect

import (
	"regexp"
	"slices"
	"strings"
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
