package admin

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

const maxFilterLength = 200

// filter is a Filter whose path has been looked up.
type filter struct {
	Filter
	target fieldPath
}

// control is one input of a filter: a select if it has Options.
type control struct {
	Key, Hint, Type, Value string
	Options                []option
	// Choices is where a picker asks for other Options.
	Choices string
	// secondary marks a control that does not turn the filter on.
	secondary bool
}

type option struct{ Value, Label string }

// filterView is a filter with the query's values.
type filterView struct {
	Label    string
	Controls []control
	Active   bool

	filter filter
}

func (m *model) setFilters(declared []Filter) error {
	for _, each := range declared {
		f := filter{each, fieldPath{name: each.path}}
		if f.on != nil {
			var err error
			if f.target, err = parsePath(m.schema, f.path); err != nil {
				return err
			}
			if !f.on(f.target) {
				return fmt.Errorf("%q is of the wrong type for its filter", f.path)
			}
		}
		f.Label = cmp.Or(f.Label, f.target.label())
		m.filters = append(m.filters, f)
	}
	return nil
}

// filtered narrows db by the query, and refuses a filter on a field that has none. Other
// keys, such as those that mail programs add to links, mean nothing.
func (r *request) filtered(db *gorm.DB, filters []filter) (*gorm.DB, []filterView, error) {
	var known []string
	views := make([]filterView, len(filters))
	for i, f := range filters {
		errValue := web.Refuse(http.StatusBadRequest, "The filter “%s” cannot take that value.", f.Label)
		views[i] = filterView{Label: f.Label, filter: f}
		var values []string
		for _, c := range f.controls {
			c.Key = f.path + c.Key
			c.Value = strings.TrimSpace(r.URL.Query().Get(c.Key))
			if !c.valid() {
				return nil, nil, errValue
			}
			known, values = append(known, c.Key), append(values, c.Value)
			views[i].Controls = append(views[i].Controls, c)
			views[i].Active = views[i].Active || c.Value != "" && !c.secondary
		}
		if views[i].Active {
			condition, err := f.condition(search{r, f.target, values})
			if err != nil {
				return nil, nil, errValue
			}
			db = db.Where(condition)
		}
	}
	for key := range r.URL.Query() {
		name, _, _ := strings.Cut(key, ".")
		if r.model.schema.FieldsByName[name] != nil && !slices.Contains(known, key) {
			return nil, nil, web.Refuse(http.StatusBadRequest, "This list has no filter “%.40s”.", key)
		}
	}
	return db, views, nil
}

func (c control) valid() bool {
	if c.Options != nil && c.Value != "" {
		return offers(c.Options, c.Value)
	}
	return utf8.RuneCountInString(c.Value) <= maxFilterLength
}

func optionsOf(choices []string) (options []option) {
	for _, choice := range choices {
		options = append(options, option{choice, choice})
	}
	return options
}

func offers(options []option, value string) bool {
	return slices.ContainsFunc(options, func(o option) bool { return o.Value == value })
}
