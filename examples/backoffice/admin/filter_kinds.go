package admin

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Filter narrows a list. Its path may lead through relations, and then one related
// row that matches is enough. In the query it has its path as key, plus the
// suffixes that its constructor names.
type Filter struct {
	// Label is shown above it. The default comes from the path.
	Label string

	path     string
	controls []control
	// on is what the path must end in. A filter with a key in place of a path has none.
	on        func(p fieldPath) bool
	condition func(s search) (clause.Expression, error)
}

// As returns the filter with another label.
func (f Filter) As(label string) Filter {
	f.Label = label
	return f
}

var (
	yesOrNo     = []option{{"", "any"}, {"yes", "yes"}, {"no", "no"}}
	operators   = []option{{"eq", "="}, {"ne", "≠"}, {"lt", "<"}, {"le", "≤"}, {"gt", ">"}, {"ge", "≥"}}
	operatorSQL = map[string]string{"eq": "=", "ne": "<>", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
	escapeLike  = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)
)

// TextFilter finds text that holds the given text, in any case.
func TextFilter(path string) Filter {
	return Filter{path: path, on: ofType(schema.String), controls: []control{{Type: "search"}},
		condition: func(s search) (clause.Expression, error) {
			pattern := "%" + escapeLike.Replace(strings.ToLower(s.values[0])) + "%"
			return s.where(`LOWER(?) LIKE ? ESCAPE '\'`, collated(s.column(), s.locale), pattern), nil
		}}
}

// NumberFilter compares with a whole number. ".op" is eq, ne, lt, le, gt or ge.
func NumberFilter(path string) Filter {
	controls := []control{{Key: ".op", Hint: "operator", Options: operators, secondary: true}, {Type: "number"}}
	return Filter{path: path, on: ofType(schema.Int, schema.Uint), controls: controls,
		condition: func(s search) (clause.Expression, error) {
			number, err := strconv.ParseInt(s.values[1], 10, 32)
			return s.where("? "+operatorSQL[cmp.Or(s.values[0], "eq")]+" ?", s.column(), number), err
		}}
}

// BoolFilter takes yes or no.
func BoolFilter(path string) Filter {
	return Filter{path: path, on: ofType(schema.Bool), controls: []control{{Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			return s.where("? = ?", s.column(), s.values[0] == "yes"), nil
		}}
}

// ChoiceFilter takes one of the choices.
func ChoiceFilter(path string, choices []string) Filter {
	options := append([]option{{"", "any"}}, optionsOf(choices)...)
	return Filter{path: path, on: ofType(schema.String), controls: []control{{Options: options}},
		condition: func(s search) (clause.Expression, error) {
			return s.where("? = ?", s.column(), s.values[0]), nil
		}}
}

// DateFilter takes the days ".from" and ".to", in UTC. Both count, and either may be left out.
func DateFilter(path string) Filter {
	controls := []control{{Key: ".from", Hint: "from", Type: "date"}, {Key: ".to", Hint: "to", Type: "date"}}
	return Filter{path: path, on: ofType(schema.Time), controls: controls,
		condition: func(s search) (clause.Expression, error) {
			from, fromErr := time.Parse(time.DateOnly, cmp.Or(s.values[0], "0001-01-01"))
			to, toErr := time.Parse(time.DateOnly, cmp.Or(s.values[1], "9999-12-31"))
			return s.where("? BETWEEN ? AND ?", s.column(), from, to.Add(24*time.Hour-time.Nanosecond)), cmp.Or(fromErr, toErr)
		}}
}

// NullFilter takes yes as ".null" for the rows that have no value, or no for the others.
func NullFilter(path string) Filter {
	isField := func(p fieldPath) bool { return p.field != nil }
	return Filter{path: path, on: isField, controls: []control{{Key: ".null", Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			return s.unlessYes(s.where("? IS NOT NULL", s.column())), nil
		}}
}

// EmptyFilter takes yes as ".empty" for the rows whose relation has no live row, or no for the others.
func EmptyFilter(relation string) Filter {
	isRelation := func(p fieldPath) bool { return p.field == nil }
	return Filter{path: relation, on: isRelation, controls: []control{{Key: ".empty", Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			return s.unlessYes(s.where("1 = 1")), nil
		}}
}

// CallbackFilter takes yes for the rows that narrow leaves, or no for the others.
// narrow gets a query on the model, in the chosen language.
func CallbackFilter(key string, narrow func(db *gorm.DB, user Account) *gorm.DB) Filter {
	return Filter{path: key, controls: []control{{Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			id := s.model.schema.PrioritizedPrimaryField
			found := among(id, narrow(s.db.Model(newRecord(s.model.schema).pointer()), s.user).Select(id.DBName))
			if s.values[0] == "no" {
				return gorm.Expr("NOT (?)", found), nil
			}
			return found, nil
		}}
}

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
	return s.path.reaches(s.db, gorm.Expr(sql, args...))
}

// unlessYes turns "it has one" round where the user asked for the rows without.
func (s search) unlessYes(hasOne clause.Expression) clause.Expression {
	if s.values[0] == "yes" {
		return gorm.Expr("NOT (?)", hasOne)
	}
	return hasOne
}
