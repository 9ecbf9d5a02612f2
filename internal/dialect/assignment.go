package dialect

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

var constant = regexp.MustCompile(`(?i)^\(?(?:(-?\d+(?:\.\d+)?|true|false)|'((?:[^'\\]|'')*)')\)?(?:::[\w .\"]+)?$`)

// ConstantDefault returns the text of a default that is a plain constant.
func (c StoredColumn) ConstantDefault() (text string, isConstant bool) {
	match := constant.FindStringSubmatch(c.Default)
	if match == nil || c.Kind.IsTime() { // The server reads a time in its own zone.
		return "", false
	}
	return match[1] + strings.ReplaceAll(match[2], "''", "'"), true
}

// MayAlter reports whether the column may store another value than the given one, with no
// error. Outside strict mode, MySQL makes fit what does not. plain is a value of the driver's.
func (d Types) MayAlter(column StoredColumn, plain any) bool {
	switch value := plain.(type) {
	case nil:
		return d == mysql && column.NotNull
	case int64:
		return value < column.Lowest || value > column.Highest
	case float64:
		return d != sqlite && column.Kind == Integer
	case string:
		isUnlisted := d == mysql && strings.HasPrefix(column.base, "enum(") &&
			!strings.Contains(column.base, literal(value))
		return isUnlisted || column.Length > 0 && len(value) > column.Length &&
			utf8.RuneCountInString(value) > column.Length
	}
	return false
}

var textLength = regexp.MustCompile(`^(character|bit)( varying)?\(\d+\)`)

// AsAssigned is an expression in a select list, with the value that an assignment to the column would
// give it. PostgreSQL's driver cannot bind a result of another type. Text keeps its length, which
// a cast would cut where the assignment fails.
func (d Inserts) AsAssigned(column StoredColumn, value any) clause.Expression {
	if d != postgres || column.base == "" {
		return sqltext.Func(func(b clause.Builder) { b.AddVar(b, value) })
	}
	typ := textLength.ReplaceAllString(column.base, "$1 varying")
	return clause.Expr{SQL: "CAST((?) AS ?)", Vars: []any{sqltext.List([]any{value}), sqltext.Func(func(b clause.Builder) { sqltext.Write(b, typ) })}}
}

// AssignsInTurn reports whether an expression in SET sees the columns that the same SET has assigned before it.
func (d Inserts) AssignsInTurn() bool { return d == mysql }

// CountsUnchangedRows reports whether a write's count includes the rows that already had its values.
// On MySQL that depends on clientFoundRows, and an upsert counts a changed row twice.
func (d Inserts) CountsUnchangedRows() bool { return d != mysql }

// ReturnsWhatIsStored reports whether RETURNING shows what a trigger has made of a row. SQLite's triggers run
// too late for it.
func (d Inserts) ReturnsWhatIsStored() bool { return d != sqlite }

// UpdateReturns reports whether an UPDATE can have such a RETURNING.
func (d Inserts) UpdateReturns() bool { return d == postgres }

// OnlyIf is a value for a column in an upsert's update part. It keeps the column as it is, and fails the
// statement for a row that does not meet the condition. IsUnexpectedRow knows that error.
func (d Inserts) OnlyIf(column clause.Column, condition clause.Expression) clause.Expression {
	return clause.Expr{SQL: "IF(?, ?, (SELECT ? UNION ALL SELECT ?))", Vars: []any{condition, column, column, column}}
}

// IsUnexpectedRow reports whether a subquery has given more than one row, as that of OnlyIf does.
func IsUnexpectedRow(err error) bool { return isMySQLError(err, 1242) }

// DefaultsReadColumns reports whether a default may be made from other columns of its row.
func (d Inserts) DefaultsReadColumns() bool { return d == mysql }
