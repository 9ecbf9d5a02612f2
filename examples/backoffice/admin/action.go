package admin

import (
	"net/http"

	"gorm.io/gorm"
)

var confirmPage = page("confirm")

// action is a declared Action, or one of delete, restore and purge.
type action struct {
	name, done, confirm string
	right               Right
	inTrash             bool
	// offer is nil where all rows get a button.
	offer func(row record) bool
	// run may return a note, which follows the message of success.
	run func(tx *gorm.DB, ids []uint) (note string, err error)
}

func actionOf[T any](declared Action[T]) action {
	a := action{name: declared.Name, done: declared.Done, confirm: declared.Confirm, right: declared.Right}
	a.run = func(tx *gorm.DB, ids []uint) (string, error) { return "", declared.Run(tx, ids) }
	if declared.Offer != nil {
		a.offer = typed(declared.Offer)
	}
	return a
}

type confirmView struct {
	Action, Label, Warning, Cancel, Token string
	Rows                                  []option
}

func onOneRow(a action, step func(*request, action, []string) error) handler {
	return func(r *request) error {
		r.fromTrash = a.inTrash
		return step(r, a, []string{r.PathValue("id")})
	}
}

func confirmAction(r *request, a action, keys []string) error {
	rows, err := r.load(r.db, a.right, keys)
	if err != nil {
		return err
	}
	view := confirmView{Action: a.name, Label: words(a.name), Warning: a.confirm, Cancel: r.backToList(), Token: newToken()}
	for _, row := range rows {
		view.Rows = append(view.Rows, option{row.key(), row.title()})
	}
	return r.render(http.StatusOK, confirmPage, layout{Title: view.Label + " " + r.model.count(len(rows)) + "?", Crumbs: r.listCrumb(), Page: view})
}

// runAction changes all of the rows or none.
func runAction(r *request, a action, keys []string) error {
	message, err := r.write(func(tx *gorm.DB) (string, error) {
		rows, err := r.load(tx, a.right, keys)
		if err != nil {
			return "", err
		}
		note, err := a.run(tx, idsOf(rows))
		return sentences(r.model.count(len(rows)), a.done+".", note), err
	})
	if err != nil {
		return err
	}
	return r.finish(message)
}

func (r *request) actionLinks(row record) (links []link) {
	for _, a := range r.model.actions {
		if a.inTrash == r.fromTrash && (a.offer == nil || a.offer(row)) {
			links = offer(links, link{Label: words(a.name), URL: r.link(a.name, row), Post: a.confirm == ""})
		}
	}
	return links
}
