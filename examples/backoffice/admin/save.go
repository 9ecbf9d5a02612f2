package admin

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// errInvalid undoes a save, whose form is then shown again.
var errInvalid = errors.New("the form has problems")

func saveForm(r *request) error {
	var f *form
	err := r.write(func(tx *gorm.DB) (err error) {
		if f, err = r.openForm(tx); err != nil {
			return err
		}
		f.fill(r)
		if f.invalid() {
			return errInvalid
		}
		// A right to one's own rows does not cover giving one away.
		if !r.may(r.model, f.right, f.row) {
			return errForbidden
		}
		return f.save(tx)
	})
	if errors.Is(err, gorm.ErrDuplicatedKey) {
		err = f.blameUniqueField()
	}
	if errors.Is(err, errInvalid) {
		return r.renderForm(http.StatusUnprocessableEntity, f)
	}
	if err != nil {
		return err
	}
	return r.finish(fmt.Sprintf("“%s” saved.", f.row.title()))
}

// fill takes what was posted, and notes the problems beside their inputs.
func (f *form) fill(r *request) {
	for _, in := range f.inputs {
		in.take(r.PostForm[in.Key])
		if in.Problem = in.check(); in.Problem == "" && !in.translation {
			in.assign(f.row)
		}
	}
	f.problems = r.model.validate(f.row)
	for _, in := range f.inputs {
		if !in.translation {
			in.Problem = cmp.Or(in.Problem, f.problems[in.Name])
			delete(f.problems, in.Name)
		}
	}
}

func (f *form) invalid() bool {
	return len(f.problems) > 0 || slices.ContainsFunc(f.inputs, func(in *input) bool { return in.Problem != "" })
}

// save writes the row, then its translations and its ordered lists. The plugins do
// the rest: slugs, history, positions and stamps.
func (f *form) save(tx *gorm.DB) error {
	if err := f.saveRow(tx.Omit(clause.Associations)); err != nil {
		return err
	}
	if changed := f.changedTranslations(); len(changed) > 0 {
		if err := translatable.SetAll(tx, f.row.pointer(), changed); err != nil {
			return err
		}
	}
	for _, in := range f.inputs {
		if in.kind == kindOrdered {
			if err := sortable.Replace(tx, f.row.pointer(), in.Name, f.row.field(in.Name).Interface()); err != nil {
				return err
			}
		}
	}
	return nil
}

// saveRow updates only what has changed, as changedTranslations does. So a slug
// that was typed wins, and an untouched one follows its title.
func (f *form) saveRow(tx *gorm.DB) error {
	if f.row.id() == 0 {
		return tx.Create(f.row.pointer()).Error
	}
	changed := map[string]any{}
	for _, in := range f.inputs {
		if !in.translation && in.kind != kindOrdered && in.Value() != in.stored {
			changed[in.column().DBName] = f.row.field(in.column().Name).Interface()
		}
	}
	if len(changed) == 0 {
		return nil
	}
	return tx.Model(f.row.pointer()).Updates(changed).Error
}

func (f *form) changedTranslations() translatable.Translations {
	changed := translatable.Translations{}
	for _, in := range f.inputs {
		if !in.translation || in.Value() == in.stored {
			continue
		}
		if changed[in.Locale] == nil {
			changed[in.Locale] = translatable.Values{}
		}
		changed[in.Locale][in.Name] = in.Value()
		// An empty slug is built again. Other text falls back only if it is nil.
		if in.Value() == "" && in.path.field.Tag.Get("sluggable") == "" {
			changed[in.Locale][in.Name] = nil
		}
	}
	return changed
}

func (f *form) blameUniqueField() error {
	for _, in := range f.inputs {
		if in.Unique && !in.translation {
			in.Problem = "This is taken."
			return errInvalid
		}
	}
	return web.Refuse(http.StatusConflict, "Nothing was saved: a value that must be unique is taken.")
}
