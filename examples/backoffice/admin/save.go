package admin

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// These undo a save, whose form is then shown again.
var (
	errInvalid  = errors.New("the form has problems")
	errConflict = errors.New("someone else has changed the same field")
)

func saveForm(r *request) error {
	if r.PostForm.Has(switchKey) {
		return showForm(r)
	}
	var f *form
	message, err := r.write(func(tx *gorm.DB) (_ string, err error) {
		if err := r.model.takeTurnToSave(tx, parseID(r.PathValue("id"))); err != nil {
			return "", err
		}
		if f, err = r.openForm(tx); err != nil {
			return "", err
		}
		if err := r.fill(tx, f); err != nil {
			return "", err
		}
		if err := f.save(tx); err != nil {
			return "", err
		}
		notes, err := f.slugNotes(tx)
		return sentences(fmt.Sprintf("“%s” saved.", f.row.title()), notes), err
	})
	switch {
	case errors.Is(err, errConflict):
		return r.renderForm(http.StatusConflict, f)
	case errors.Is(err, errInvalid):
		return r.renderForm(http.StatusUnprocessableEntity, f)
	case err != nil:
		return err
	}
	return r.finish(message)
}

// takeTurnToSave keeps other saves from changing what this one compares with. id is 0 for a new row.
func (m *model) takeTurnToSave(tx *gorm.DB, id uint) error {
	switch {
	case len(m.uniqueFields()) > 0:
		return takeTurn(tx, m.schema.Table)
	case id != 0:
		return takeTurn(tx, fmt.Sprint(m.schema.Table, "/", id))
	}
	return nil
}

// fill puts the user's changes in the form's row, and returns why they cannot be saved.
func (r *request) fill(tx *gorm.DB, f *form) error {
	m := r.model
	owner := m.ownerOf(f.row)
	f.merge(r.PostForm)
	f.check(m)
	if err := f.checkUnique(tx, m); err != nil {
		return err
	}
	switch {
	case f.hasConflict():
		return errConflict
	case f.invalid():
		return errInvalid
	case f.isNew() && !r.may(m, Create, f.row), !f.isNew() && m.ownerOf(f.row) != owner && !r.mayAll(m, Edit):
		return errForbidden // A right to some rows does not cover giving one away, or taking one.
	}
	return nil
}

// check notes the problems beside their inputs.
func (f *form) check(m *model) {
	for _, in := range f.inputs {
		if in.Problem = in.check(); in.Problem == "" && in.changed && !in.translation() {
			in.assign(f.row)
		}
	}
	f.problems = m.validate(f.row)
	for _, in := range f.inputs {
		if !in.translation() {
			in.Problem = cmp.Or(in.Problem, f.problems[in.Name])
			delete(f.problems, in.Name)
		}
	}
}

func (f *form) invalid() bool {
	return len(f.problems) > 0 || slices.ContainsFunc(f.inputs, func(in *input) bool { return in.Problem != "" })
}

// save writes the row in all languages, and then its ordered lists. The plugins do
// the rest: slugs, history, positions and stamps.
func (f *form) save(tx *gorm.DB) error {
	existed, relinked := !f.isNew(), false
	if err := f.saveRow(tx); err != nil {
		return err
	}
	for _, in := range f.inputs {
		if in.kind == kindOrdered && in.changed {
			if err := sortable.Replace(tx, f.row.pointer(), in.Name, f.row.field(in.Name).Interface()); err != nil {
				return err
			}
			relinked = true
		}
	}
	if existed && relinked {
		// Links do not stamp their row. A model need not have stamps.
		if err := timestampable.Touch(tx, f.row.pointer()); !errors.Is(err, timestampable.ErrUnsupported) {
			return err
		}
	}
	return nil
}

func (f *form) saveRow(tx *gorm.DB) error {
	texts := f.changedTexts()
	if f.isNew() {
		if len(texts) > 0 {
			f.row.field(translationsField).Set(reflect.ValueOf(texts))
		}
		return tx.Omit(clause.Associations).Create(f.row.pointer()).Error
	}
	var changed []string
	for _, in := range f.inputs {
		if in.changed && !in.translated && in.kind != kindOrdered {
			changed = append(changed, in.column().Name)
		}
	}
	if len(changed) > 0 {
		if err := tx.Select(changed).Updates(f.row.pointer()).Error; err != nil {
			return err
		}
	}
	if len(texts) == 0 {
		return nil
	}
	// Unlike Save, this lets a row take an old slug back while its title changes.
	return translatable.SetAll(tx, f.row.pointer(), texts)
}

// changedTexts are the changed translated fields, in all locales.
func (f *form) changedTexts() translatable.Translations {
	changed := translatable.Translations{}
	for _, in := range f.inputs {
		if !in.translated || !in.changed {
			continue
		}
		if changed[in.Locale] == nil {
			changed[in.Locale] = translatable.Values{}
		}
		changed[in.Locale][in.Name] = in.Value()
		// An empty slug is built again. Other text falls back only if it is nil.
		if in.Value() == "" && in.translation() && !in.isSlug() {
			changed[in.Locale][in.Name] = nil
		}
	}
	return changed
}
