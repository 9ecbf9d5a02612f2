package admin

import (
	"net/http"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

const maxBatchRows = 500

var confirmPage = page("confirm")

type confirmView struct {
	Action, Label, Warning, Cancel string
	Rows                           []option
}

func onOneRow(action Action[record], step func(*request, Action[record], []string) error) handler {
	return func(r *request) error {
		r.fromTrash = action.inTrash
		return step(r, action, []string{r.PathValue("id")})
	}
}

func runBatch(r *request) error {
	i := slices.IndexFunc(r.model.actions, func(action Action[record]) bool { return action.Name == r.PostForm.Get("action") })
	if i < 0 || r.model.rights[r.model.actions[i].Name] == 0 {
		return web.Refuse(http.StatusBadRequest, "There is no such action for %s.", r.model.plural())
	}
	action, keys := r.model.actions[i], r.PostForm["id"]
	r.fromTrash = action.inTrash
	switch {
	case r.role.reach(r.model.name, action.Right) == noRows:
		return errForbidden
	case len(keys) == 0:
		return r.finish("Nothing was selected, so nothing has changed.")
	case len(keys) > maxBatchRows:
		return web.Refuse(http.StatusBadRequest, "A batch takes %d rows at most.", maxBatchRows)
	case action.Confirm != "" && !r.PostForm.Has("confirmed"):
		return confirmAction(r, action, keys)
	}
	return runAction(r, action, keys)
}

func confirmAction(r *request, action Action[record], keys []string) error {
	rows, err := r.load(r.db, action.Right, keys)
	if err != nil {
		return err
	}
	view := confirmView{Action: action.Name, Label: words(action.Name), Warning: action.Confirm, Cancel: r.backToList()}
	for _, row := range rows {
		view.Rows = append(view.Rows, option{row.key(), row.title()})
	}
	return r.render(http.StatusOK, confirmPage, layout{Title: view.Label + " " + r.model.count(len(rows)) + "?", Crumbs: r.listCrumb(), Page: view})
}

// runAction changes all of the rows or none.
func runAction(r *request, action Action[record], keys []string) error {
	var ids []uint
	err := r.write(func(tx *gorm.DB) error {
		rows, err := r.load(tx, action.Right, keys)
		if err != nil {
			return err
		}
		for _, row := range rows {
			ids = append(ids, row.id())
		}
		return action.Run(tx, ids)
	})
	if err != nil {
		return err
	}
	return r.finish(r.model.count(len(ids)) + " " + action.Done + ".")
}

func (r *request) actionLinks(row record) (links []link) {
	for _, action := range r.model.actions {
		if action.inTrash == r.fromTrash && (action.Offer == nil || action.Offer(row)) {
			links = offer(links, link{Label: words(action.Name), URL: r.link(action.Name, row), Post: action.Confirm == ""})
		}
	}
	return links
}

// offerBatch offers each action that the user may run on a row of the page.
func (r *request) offerBatch(view *listView, rows []record) {
	if view.Batch = r.link("batch", record{}); view.Batch == "" {
		return
	}
	for _, action := range r.model.actions {
		usable := false
		for i, row := range rows {
			if action.inTrash == r.fromTrash && r.link(action.Name, row) != "" {
				usable, view.Rows[i].Selectable = true, true
			}
		}
		if usable {
			view.BatchActions = append(view.BatchActions, option{action.Name, words(action.Name)})
		}
	}
}
