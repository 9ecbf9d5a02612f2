package admin

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/softdelete"
)

// datetimeLocal is the value of an <input type="datetime-local">.
const datetimeLocal = "2006-01-02T15:04"

var schedulePage = page("schedule")

type scheduleView struct {
	Row, At, Problem, Cancel, Token string
	// Shown is the stored time that the user has seen, or "".
	Shown     string
	Scheduled bool
}

// scheduledFor is a row's time as the form has it, or "".
func (r record) scheduledFor() string {
	if r.deletedAt() == nil {
		return ""
	}
	return r.deletedAt().UTC().Format(datetimeLocal)
}

func showSchedule(r *request) error {
	return r.renderSchedule(http.StatusOK)
}

func (r *request) renderSchedule(status int) error {
	row, err := r.loadOne(r.db, Delete, r.PathValue("id"))
	if err != nil {
		return err
	}
	view := scheduleView{
		Row: row.title(), At: r.PostForm.Get("at"), Cancel: r.backToList(), Token: newToken(),
		Shown: row.scheduledFor(), Scheduled: row.deletedAt() != nil,
	}
	switch {
	case status == http.StatusOK:
		view.At = view.Shown
	case status == http.StatusUnprocessableEntity:
		view.Problem, view.Shown = "Give a date and time in the future.", r.PostForm.Get(shownKey)
	case view.Scheduled:
		view.Problem = fmt.Sprintf("Someone else has scheduled it for %s meanwhile. Send the form again to overrule that.", format(*row.deletedAt()))
	default:
		view.Problem = "Someone else has called the deletion off meanwhile. Send the form again to overrule that."
	}
	return r.render(status, schedulePage, layout{Title: "Schedule deletion", Crumbs: r.listCrumb(), Page: view})
}

func saveSchedule(r *request) error {
	wanted, callOff := r.PostForm.Get("at"), r.PostForm.Has("off")
	at, err := time.Parse(datetimeLocal, wanted)
	if callOff {
		wanted = ""
	} else if err != nil || !at.After(r.db.NowFunc()) {
		return r.renderSchedule(http.StatusUnprocessableEntity)
	}
	message, err := r.write(func(tx *gorm.DB) (string, error) {
		if err := r.model.takeTurnToSave(tx, parseID(r.PathValue("id"))); err != nil {
			return "", err
		}
		row, err := r.loadOne(r.translated(tx), Delete, r.PathValue("id"))
		switch {
		case err != nil:
			return "", err
		case r.PostForm.Has(shownKey) && row.scheduledFor() != r.PostForm.Get(shownKey) && row.scheduledFor() != wanted:
			return "", errConflict
		case callOff:
			return fmt.Sprintf("“%s” will not be deleted.", row.title()), softdelete.Unschedule(tx, row.pointer())
		}
		return fmt.Sprintf("“%s” will be deleted on %s UTC.", row.title(), format(at)), softdelete.Schedule(tx, row.pointer(), at)
	})
	switch {
	case errors.Is(err, errConflict):
		return r.renderSchedule(http.StatusConflict)
	case err != nil:
		return err
	}
	return r.finish(message)
}
