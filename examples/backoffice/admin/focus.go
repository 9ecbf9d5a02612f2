package admin

import (
	"slices"
	"strconv"
)

// focusCookie has the row and the arrow of a move, for the page that follows it.
const focusCookie = "backoffice_focus"

// pageWith leads to the page of the list that shows a row, which a move may have changed.
func (r *request) pageWith(id uint) string {
	var ids []uint
	selected, err := r.selectRows(r.listing())
	if err == nil {
		err = r.sorted(selected.rows, selected.order).Pluck(r.model.schema.Table+".id", &ids).Error
	}
	place, path := slices.Index(ids, id), r.linkTo(r.model, r.parent, "list", record{})
	if err != nil || place < 0 || path == "" {
		return r.backToList() // The move is done. What is wrong with the list, the list will say.
	}
	page := ""
	if place >= rowsPerPage {
		page = strconv.Itoa(1 + place/rowsPerPage)
	}
	return withQuery(path, r.variedQuery("page", page))
}

// focus gives the keyboard back to the arrow that was pressed. At the end of the
// list that one is disabled, and a step the other way takes its place.
func focus(arrows []arrow, pressed string) {
	for _, where := range []string{pressed, "up", "down"} {
		if i := slices.IndexFunc(arrows, func(a arrow) bool { return a.Where == where && !a.Disabled }); i >= 0 {
			arrows[i].Focused = true
			return
		}
	}
}
