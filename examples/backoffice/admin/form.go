package admin

import (
	"fmt"
	"net/http"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/translatable"
)

var formPage = page("form")

// form edits one row in all locales. Only its inputs can be written, whatever is posted.
type form struct {
	row    record
	right  Right
	title  string
	inputs []*input
	// problems are those of fields that have no input here.
	problems Problems
}

type formView struct {
	// Translated has a row of inputs for each translated field.
	Translated [][]*input
	Others     []*input
	Invalid    bool
	Problems   Problems
	Cancel     string
}

func showForm(r *request) error {
	f, err := r.openForm(r.in(r.site.Locales[0]))
	if err != nil {
		return err
	}
	return r.renderForm(http.StatusOK, f)
}

// draft is the row that a create starts from.
func (m *model) draft(user Account, parent record) record {
	row := m.newRow(user)
	if parent.exists() {
		row.belongTo(m.relation, parent)
	}
	return row
}

// openForm returns the form of the route's row, or of a new one. db is in the default locale.
func (r *request) openForm(db *gorm.DB) (*form, error) {
	f, stored, err := r.formRow(db)
	if err != nil {
		return nil, err
	}
	for _, field := range r.model.form {
		if r.parent.exists() && r.model.isParentField(field) || field.Restricted && r.role.reach(r.model.name, Edit) != allRows {
			continue
		}
		first := &input{formField: field, Key: field.Name, Options: optionsOf(field.Choices)}
		if err := r.loadTargets(db, first); err != nil {
			return nil, err
		}
		first.show(f.row)
		f.inputs = append(f.inputs, first)
		if !field.translated {
			continue
		}
		first.Locale, first.Key = r.site.Locales[0], field.Name+"."+r.site.Locales[0]
		for _, locale := range r.site.Locales[1:] {
			// The fallback is only a placeholder, so saving never makes it a translation.
			text, _ := stored[locale][field.Name].(string)
			field.Help = ""
			f.inputs = append(f.inputs, &input{
				formField: field, Key: field.Name + "." + locale, Locale: locale,
				Values: []string{text}, Fallback: first.Value(), translation: true, stored: text,
			})
		}
	}
	return f, nil
}

func (r *request) formRow(db *gorm.DB) (*form, translatable.Translations, error) {
	m := r.model
	if r.PathValue("id") == "" {
		row := m.draft(r.user, r.parent)
		if !r.may(m, Create, row) {
			return nil, nil, errForbidden
		}
		return &form{row: row, right: Create, title: "New " + m.name}, nil, nil
	}
	var lists []fieldPath
	for _, field := range m.form {
		if field.kind == kindOrdered {
			lists = append(lists, field.path)
		}
	}
	row, err := r.loadOne(db, Edit, r.PathValue("id"), lists...)
	if err != nil {
		return nil, nil, err
	}
	f := &form{row: row, right: Edit, title: fmt.Sprintf("Edit “%s”", row.title())}
	if !slices.ContainsFunc(m.form, func(field formField) bool { return field.translated }) {
		return f, nil, nil
	}
	stored, err := translatable.All(db, row.pointer())
	return f, stored, err
}

// loadTargets gives a relation's input the live rows to choose from, in the chosen language.
func (r *request) loadTargets(db *gorm.DB, in *input) error {
	if in.path.field != nil {
		return nil
	}
	rows, err := findRecords(r.translated(db), in.path.relations[0].FieldSchema)
	in.targets = map[string]record{}
	for _, row := range rows {
		in.targets[row.key()] = row
		in.Options = append(in.Options, option{row.key(), row.title()})
	}
	alphabet := collate.New(language.Make(r.locale))
	slices.SortFunc(in.Options, func(a, b option) int { return alphabet.CompareString(a.Label, b.Label) })
	return err
}

func (r *request) renderForm(status int, f *form) error {
	view := formView{Invalid: f.invalid(), Problems: f.problems, Cancel: r.backToList()}
	var translated []*input
	for _, in := range f.inputs {
		if in.translated {
			translated = append(translated, in)
		} else {
			view.Others = append(view.Others, in)
		}
	}
	view.Translated = slices.Collect(slices.Chunk(translated, len(r.site.Locales)))
	return r.render(status, formPage, layout{Title: f.title, Crumbs: r.listCrumb(), Page: view})
}
