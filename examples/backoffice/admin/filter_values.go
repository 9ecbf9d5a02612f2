package admin

import (
	"cmp"
	"slices"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// The first operator of each list is the default.
var (
	textOperators   = []option{{"contains", "contains"}, {"not", "lacks"}, {"eq", "is"}, {"ne", "is not"}}
	numberOperators = []option{{"eq", "="}, {"ne", "≠"}, {"lt", "<"}, {"le", "≤"}, {"gt", ">"}, {"ge", "≥"}}
	isOrNot         = []option{{"eq", "is"}, {"ne", "is not"}}
	operatorSQL     = map[string]string{"eq": "=", "ne": "<>", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}

	anyOption = option{"", "any"}
	yesOrNo   = []option{anyOption, {"yes", "yes"}, {"no", "no"}}
)

func operator(key string, options []option) control {
	return control{Key: key, Hint: "operator", Options: options, secondary: true}
}

func compared(value clause.Expression, op string, number int64) clause.Expression {
	return gorm.Expr("? "+operatorSQL[cmp.Or(op, "eq")]+" ?", value, number)
}

func parseNumber(text string) (int64, error) { return strconv.ParseInt(text, 10, 32) }

var isText = ofType(schema.String)

func ofType(types ...schema.DataType) func(p fieldPath) bool {
	return func(p fieldPath) bool { return p.field != nil && slices.Contains(types, p.field.GORMDataType) }
}

// search is a filter with the values that it was given, one for each control.
type search struct {
	*request
	path   fieldPath
	values []string
}

func (s search) column() clause.Column { return own(s.path.field) }

// where is a condition on the row at the end of the path.
func (s search) where(sql string, args ...any) clause.Expression {
	return s.reaches(s.path, gorm.Expr(sql, args...))
}
