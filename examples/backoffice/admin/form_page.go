package admin

import (
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

// switchKey names the buttons that show a form in another language, and save nothing.
const switchKey = "switch"

var formPage = page("form")

type formView struct {
	Groups        []*groupView
	Token, Cancel string
	// Alert says why nothing was saved, and Trash is where a deleted row can be restored.
	Alert, Trash string
}

type groupView struct {
	Label string
	// Translated has a row of inputs for each translated field.
	Translated [][]*input
	Others     []*input
	// Hidden are passed on as they were posted.
	Hidden []*input
}

func showForm(r *request) error {
	f, err := r.openForm(r.in(r.site.Locales[0]))
	if err != nil {
		return err
	}
	f.merge(r.PostForm)
	return r.renderForm(http.StatusOK, f)
}

func (r *request) renderForm(status int, f *form) error {
	view := formView{Groups: groups(f.inputs), Token: newToken(), Cancel: r.backToList()}
	if f.hasConflict() {
		view.Alert = "Someone else has changed the marked fields since you opened this form. Both values are shown. Save again to store what the fields hold."
	}
	if f.invalid() {
		view.Alert = sentences(view.Alert, "Please correct the marked fields.", sentences(slices.Sorted(maps.Values(f.problems))...))
	}
	if view.Alert != "" {
		view.Alert = sentences("Nothing was saved.", view.Alert)
	}
	return r.render(status, formPage, layout{Title: f.title, Crumbs: r.listCrumb(), InForm: true, Page: view})
}

// groups puts the inputs in their groups, which come in the order of their first fields.
func groups(inputs []*input) (all []*groupView) {
	for _, in := range inputs {
		i := slices.IndexFunc(all, func(group *groupView) bool { return group.Label == in.Group })
		if i < 0 {
			i, all = len(all), append(all, &groupView{Label: in.Group})
		}
		switch group, last := all[i], len(all[i].Translated)-1; {
		case in.path.field == nil && in.targets == nil:
			group.Hidden = append(group.Hidden, in)
		case !in.translated:
			group.Others = append(group.Others, in)
		case last >= 0 && group.Translated[last][0].Name == in.Name:
			group.Translated[last] = append(group.Translated[last], in)
		default:
			group.Translated = append(group.Translated, []*input{in})
		}
	}
	return all
}

// returnForm answers a failed post. If that was a form, it comes back with all that
// was typed, to be copied or sent again. It shows nothing from the database, as the
// row may be gone or no longer the user's.
func (r *request) returnForm(cause error) error {
	var inputs []*input
	for _, field := range r.model.form {
		for _, in := range field.inputs(r.site.Locales) {
			if r.PostForm.Has(in.ShownKey()) {
				in.Values, in.Shown = in.tidy(r.PostForm[in.Key]), r.PostForm.Get(in.ShownKey())
				inputs = append(inputs, in)
			}
		}
	}
	if len(inputs) == 0 {
		return cause
	}
	refusal := web.Explain(r.Request, cause)
	if target := r.formOfMovedRow(); target != "" && refusal.Status == http.StatusNotFound {
		http.Redirect(r.w, r.Request, target, http.StatusTemporaryRedirect) // The browser posts the form again.
		return nil
	}
	view := formView{
		Groups: groups(inputs), Token: newToken(), Cancel: r.wayBack(),
		Alert: refusal.Message + " What you typed is still here.",
	}
	if gone := (trashed{}); errors.As(cause, &gone) {
		view.Trash = gone.trash
	}
	return r.render(refusal.Status, formPage, layout{Title: "Not saved", Page: view})
}

// formOfMovedRow is where to edit a row that has left the route's parent, or "".
func (r *request) formOfMovedRow() string {
	parent, id := r.PathValue("parent"), r.PathValue("id")
	if parent == "" || id == "" {
		return ""
	}
	anywhere := r.about(r.model)
	row, err := anywhere.loadOne(r.db, Edit, id)
	if err != nil || r.model.listOf(row) == parseID(parent) {
		return ""
	}
	return anywhere.link("edit", row)
}
