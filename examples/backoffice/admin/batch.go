package admin

import (
	"net/http"
	"slices"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

const maxBatchRows = 500

func runBatch(r *request) error {
	m := r.model
	i := slices.IndexFunc(m.actions, func(a action) bool { return a.name == r.PostForm.Get("action") })
	if i < 0 || m.rights[m.actions[i].name] == 0 {
		return web.Refuse(http.StatusBadRequest, "There is no such action for %s.", m.plural())
	}
	a := m.actions[i]
	if r.fromTrash = a.inTrash; !r.mayAny(m, a.right) {
		return errForbidden
	}
	keys, err := r.batchKeys(a)
	switch {
	case err != nil:
		return err
	case len(keys) == 0:
		return r.finish("Nothing was selected, so nothing has changed.")
	case len(keys) > maxBatchRows:
		return web.Refuse(http.StatusBadRequest, "A batch takes %d rows at most.", maxBatchRows)
	case r.PostForm.Has("all"), a.confirm != "" && !r.PostForm.Has("confirmed"):
		// The page names each row, so one that joins the list later is left alone.
		return confirmAction(r, a, keys)
	}
	return runAction(r, a, keys)
}

// batchKeys are those that were ticked, or those of all pages of the list that the action may change.
func (r *request) batchKeys(a action) (keys []string, err error) {
	if !r.PostForm.Has("all") {
		return r.PostForm["id"], nil
	}
	selected, err := r.selectRows(r.listing())
	if err != nil {
		return nil, err
	}
	err = r.within(selected.rows, r.model, a.right).Limit(maxBatchRows+1).Pluck(r.model.schema.Table+".id", &keys).Error
	return keys, err
}

// offerBatch offers each action that the user may run on a row of the page.
func (r *request) offerBatch(view *listView, rows []record) {
	if view.Batch = r.link("batch", record{}); view.Batch == "" {
		return
	}
	for _, a := range r.model.actions {
		usable := false
		for i, row := range rows {
			if a.inTrash == r.fromTrash && r.link(a.name, row) != "" {
				usable, view.Rows[i].Selectable = true, true
			}
		}
		if usable {
			view.BatchActions = append(view.BatchActions, option{a.name, words(a.name)})
		}
	}
}
