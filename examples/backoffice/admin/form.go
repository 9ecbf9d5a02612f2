package admin

import (
	"fmt"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/translatable"
)

// form edits one row in all locales. Only its inputs can be written, whatever is posted.
type form struct {
	row    record
	title  string
	inputs []*input
	// problems are those of fields that have no input here.
	problems Problems
}

func (f *form) isNew() bool { return f.row.id() == 0 }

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
	f, err := r.formRow(db)
	if err != nil {
		return nil, err
	}
	for _, field := range r.model.form {
		if r.parent.exists() && r.model.isParentField(field) || field.Restricted && !r.mayAll(r.model, Edit) {
			continue
		}
		for _, in := range field.inputs(r.site.Locales) {
			if err := r.loadTargets(db, in); err != nil {
				return nil, err
			}
			in.show(f.row)
			f.inputs = append(f.inputs, in)
		}
	}
	return f, nil
}

func (r *request) formRow(db *gorm.DB) (*form, error) {
	m := r.model
	if r.PathValue("id") == "" {
		row := m.draft(r.user, r.parent)
		if !r.may(m, Create, row) {
			return nil, errForbidden
		}
		return &form{row: row, title: "New " + m.name}, nil
	}
	// A list is written whole, so it is read whole, whatever the user's rights to its rows.
	for _, field := range m.form {
		if field.kind == kindOrdered {
			db = db.Preload(field.Name, inOrder)
		}
	}
	row, err := r.loadOne(db.Clauses(translatable.WithAll()), Edit, r.PathValue("id"))
	if err != nil {
		return nil, err
	}
	return &form{row: row, title: fmt.Sprintf("Edit “%s”", row.title())}, nil
}

// loadTargets gives a relation's input the live rows to choose from, in the chosen language.
func (r *request) loadTargets(db *gorm.DB, in *input) error {
	if in.path.field != nil {
		return nil
	}
	rows, err := findRecords(r.translated(db), in.path.end)
	in.targets = map[string]record{}
	for _, row := range rows {
		in.targets[row.key()] = row
		in.Options = append(in.Options, option{row.key(), row.title()})
	}
	alphabet := collate.New(language.Make(r.locale))
	slices.SortFunc(in.Options, func(a, b option) int { return alphabet.CompareString(a.Label, b.Label) })
	return err
}
