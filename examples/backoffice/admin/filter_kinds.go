package admin

import (
	"cmp"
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
	// pickedBy is the field of the related model that a picker shows and searches.
	pickedBy string
	// on is what the path must end in. A filter with a key in place of a path has none.
	on        func(p fieldPath) bool
	condition func(s search) (clause.Expression, error)
}

// As returns the filter with another label.
func (f Filter) As(label string) Filter {
	f.Label = label
	return f
}

// TextFilter compares text, in any case. ".op" is contains, not (for does not contain),
// eq or ne. Through a relation, not and ne find the rows with no related row that matches.
func TextFilter(path string) Filter {
	return Filter{path: path, on: isText, controls: []control{operator(".op", textOperators), {Type: "search"}},
		condition: func(s search) (clause.Expression, error) {
			op, text := s.values[0], s.values[1]
			match := containing(s.column(), s.locale, text)
			if op == "eq" || op == "ne" {
				match = like(s.column(), s.locale, escapeLike.Replace(text))
			}
			return negatedIf(op == "not" || op == "ne", s.where("?", match)), nil
		}}
}

// NumberFilter compares with a whole number. ".op" is eq, ne, lt, le, gt or ge.
func NumberFilter(path string) Filter {
	return Filter{path: path, on: ofType(schema.Int, schema.Uint), controls: []control{operator(".op", numberOperators), {Type: "number"}},
		condition: func(s search) (clause.Expression, error) {
			number, err := parseNumber(s.values[1])
			return s.where("?", compared(gorm.Expr("?", s.column()), s.values[0], number)), err
		}}
}

// BoolFilter takes yes or no.
func BoolFilter(path string) Filter {
	return Filter{path: path, on: ofType(schema.Bool), controls: []control{{Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			return s.where("? = ?", s.column(), s.values[0] == "yes"), nil
		}}
}

// ChoiceFilter takes one of the choices. ".op" is eq or ne.
func ChoiceFilter(path string, choices []string) Filter {
	options := append([]option{anyOption}, optionsOf(choices)...)
	return Filter{path: path, on: isText, controls: []control{operator(".op", isOrNot), {Options: options}},
		condition: func(s search) (clause.Expression, error) {
			return negatedIf(s.values[0] == "ne", s.where("? = ?", s.column(), s.values[1])), nil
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
			return negatedIf(s.values[0] == "yes", s.where("? IS NOT NULL", s.column())), nil
		}}
}

// EmptyFilter takes yes as ".empty" for the rows whose relation has no live row, or no for the others.
func EmptyFilter(relation string) Filter {
	isRelation := func(p fieldPath) bool { return p.field == nil }
	return Filter{path: relation, on: isRelation, controls: []control{{Key: ".empty", Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			return negatedIf(s.values[0] == "yes", s.where("1 = 1")), nil
		}}
}

// RelatedFilter takes the key of a related row as ".id", from a picker that searches
// the related model's text field name. ".id.op" is eq or ne.
func RelatedFilter(relation, name string) Filter {
	hasName := func(p fieldPath) bool {
		field := p.end.FieldsByName[name]
		return p.field == nil && field != nil && isText(fieldPath{field: field})
	}
	return Filter{path: relation, on: hasName, pickedBy: name, controls: []control{operator(".id.op", isOrNot), {Key: ".id"}},
		condition: func(s search) (clause.Expression, error) {
			id, err := parseNumber(s.values[1])
			return negatedIf(s.values[0] == "ne", s.where("? = ?", own(s.path.end.PrioritizedPrimaryField), id)), err
		}}
}

// CountFilter compares the number of live related rows with ".count". ".count.op" is as for a NumberFilter.
func CountFilter(relation string) Filter {
	isList := func(p fieldPath) bool { return p.field == nil && len(p.relations) == 1 && p.many() }
	return Filter{path: relation, on: isList, controls: []control{operator(".count.op", numberOperators), {Key: ".count", Type: "number"}},
		condition: func(s search) (clause.Expression, error) {
			number, err := parseNumber(s.values[1])
			through := s.path.relations[0]
			key, related, column := relatedRows(s.db, through, s.seenThrough(through, gorm.Expr("1 = 1")))
			outer := clause.Column{Table: s.model.schema.Table, Name: key.DBName}
			counted := s.db.Table("(?) AS related", related.Select(column+" AS holder")).Select("COUNT(*)").Where("related.holder = ?", outer)
			return compared(gorm.Expr("(?)", counted), s.values[0], number), err
		}}
}

// CallbackFilter takes yes for the rows that narrow leaves, or no for the others.
// narrow gets a query on the model, in the chosen language.
func CallbackFilter(key string, narrow func(db *gorm.DB, user Account) *gorm.DB) Filter {
	return Filter{path: key, controls: []control{{Options: yesOrNo}},
		condition: func(s search) (clause.Expression, error) {
			id := s.model.key()
			return negatedIf(s.values[0] == "no", among(id, narrow(s.db.Model(s.model.blank()), s.user).Select(id.DBName))), nil
		}}
}
