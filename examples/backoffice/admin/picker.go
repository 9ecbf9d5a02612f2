package admin

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

// pickerRows is how many related rows a picker offers at a time.
const pickerRows = 20

// showChoices sends a picker the rows that match what is typed in it.
func showChoices(r *request) error {
	query := r.URL.Query()
	i := slices.IndexFunc(r.model.filters, func(f filter) bool { return f.pickedBy != "" && f.path == query.Get("filter") })
	typed := control{Value: strings.TrimSpace(query.Get(searchKey))}
	if i < 0 || !typed.valid() {
		return web.Refuse(http.StatusBadRequest, "This list has no such picker, or the text is too long.")
	}
	options, err := r.choices(r.model.filters[i], typed.Value, 0)
	if err != nil {
		return err
	}
	r.w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(r.w).Encode(options) // It fails only if the user has gone.
	return nil
}

// choices are the first related rows that hold the text and that the user may list.
// The chosen one comes first.
func (r *request) choices(f filter, text string, chosen uint) ([]option, error) {
	name := f.target.end.FieldsByName[f.pickedBy]
	db := r.db.Model(newRecord(f.target.end).pointer())
	if text != "" {
		db = db.Where(containing(own(name), r.locale, text))
	}
	if related := r.site.modelOf(f.target.end); related != nil {
		db = r.within(db, related, List)
	}
	order := gorm.Expr("? = ? DESC, ?, ?", clause.PrimaryColumn, chosen, collated(own(name), r.locale), clause.PrimaryColumn)
	options := []option{}
	err := db.Select("id AS value, ? AS label", own(name)).Order(clause.OrderBy{Expression: order}).Limit(pickerRows).Scan(&options).Error
	return options, err
}

// fillPickers gives each picker its first rows, which also serve where scripts are off.
func (r *request) fillPickers(views []filterView) error {
	for _, view := range views {
		if view.filter.pickedBy == "" {
			continue
		}
		picker := &view.Controls[len(view.Controls)-1]
		options, err := r.choices(view.filter, "", parseID(picker.Value))
		if err != nil {
			return err
		}
		if picker.Value != "" && !offers(options, picker.Value) {
			options = append(options, option{picker.Value, fmt.Sprint("number ", picker.Value)})
		}
		picker.Options = append([]option{anyOption}, options...)
		if path := r.linkTo(r.model, r.parent, "choices", record{}); path != "" {
			picker.Choices = withQuery(path, r.languageQuery(url.Values{"filter": {view.filter.path}}))
		}
	}
	return nil
}
