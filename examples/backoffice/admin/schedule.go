package admin

import (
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
	Scheduled                       bool
}

func showSchedule(r *request) error {
	return r.renderSchedule(http.StatusOK, "")
}

func (r *request) renderSchedule(status int, problem string) error {
	row, err := r.loadOne(r.db, Delete, r.PathValue("id"))
	if err != nil {
		return err
	}
	view := scheduleView{Row: row.title(), At: r.PostForm.Get("at"), Problem: problem, Cancel: r.backToList(), Token: newToken(), Scheduled: row.deletedAt() != nil}
	if view.Scheduled && problem == "" {
		view.At = row.deletedAt().UTC().Format(datetimeLocal)
	}
	return r.render(status, schedulePage, layout{Title: "Schedule deletion", Crumbs: r.listCrumb(), Page: view})
}

func saveSchedule(r *request) error {
	callOff := r.PostForm.Has("off")
	at, err := time.Parse(datetimeLocal, r.PostForm.Get("at"))
	if !callOff && (err != nil || !at.After(r.db.NowFunc())) {
		return r.renderSchedule(http.StatusUnprocessableEntity, "Give a date and time in the future.")
	}
	message, err := r.write(func(tx *gorm.DB) (string, error) {
		row, err := r.loadOne(r.translated(tx), Delete, r.PathValue("id"))
		switch {
		case err != nil:
			return "", err
		case callOff:
			return fmt.Sprintf("“%s” will not be deleted.", row.title()), softdelete.Unschedule(tx, row.pointer())
		}
		return fmt.Sprintf("“%s” will be deleted on %s UTC.", row.title(), format(at)), softdelete.Schedule(tx, row.pointer(), at)
	})
	if err != nil {
		return err
	}
	return r.finish(message)
}
