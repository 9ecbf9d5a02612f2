package meta

import (
	"fmt"
	"hash/fnv"
	"regexp"
	"strings"

	"gorm.io/gorm"
)

// A table expression that is a name, perhaps quoted, and perhaps an alias.
var namedTable = regexp.MustCompile("(?i)^\\s*((?:[`\"][^`\"]+[`\"]|[\\pL\\pN_$]+)(?:\\.(?:[`\"][^`\"]+[`\"]|[\\pL\\pN_$]+))?)(?:\\s+(?:AS\\s+)?[`\"]?\\w+[`\"]?)?\\s*$")

// TableName returns the stored table that a statement works on: the model's
// own, or the one that db.Table names. It is false for a subquery or a join.
func TableName(stmt *gorm.Statement) (string, bool) {
	if stmt.TableExpr == nil {
		return stmt.Table, stmt.Table != ""
	}
	match := namedTable.FindStringSubmatch(stmt.TableExpr.SQL)
	if match == nil {
		return "", false
	}
	return Unquote(match[1]), true
}

var quotes = strings.NewReplacer("`", "", `"`, "")

// Unquote takes the quotes out of a name.
func Unquote(name string) string { return quotes.Replace(name) }

// BareName returns a table's name without its schema.
func BareName(table string) string {
	return table[strings.LastIndexByte(table, '.')+1:]
}

// Qualifier returns the schema in a table's name, or "".
func Qualifier(table string) string { return table[:max(0, strings.LastIndexByte(table, '.'))] }

// Beside names a table in the schema or database of another.
func Beside(table, name string) string { return strings.TrimSuffix(table, BareName(table)) + name }

// Identifier joins words into a name that fits all three databases.
func Identifier(words ...string) string {
	const limit = 63
	name := strings.ReplaceAll(strings.Join(words, "_"), ".", "_")
	if len(name) <= limit {
		return name
	}
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // A hash never fails.
	return fmt.Sprintf("%s_%08x", strings.ToValidUTF8(name[:limit-9], ""), uint32(hash.Sum64()))
}
