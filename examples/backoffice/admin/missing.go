package admin

import (
	"errors"
	"net/http"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// trashed is the refusal of a row that is in the trash.
type trashed struct {
	error
	// trash is where the user can restore it, or "".
	trash string
}

func (t trashed) Unwrap() error { return t.error }

// explainMissing says what has become of a row that is not in the request's scope.
// It names the row only to a user who has the right to it.
func (r *request) explainMissing(db *gorm.DB, right Right, id uint) error {
	m := r.model
	db = db.Session(&gorm.Session{NewDB: true})
	anywhere := r.translated(db).Clauses(softdelete.WithDeleted())
	rows, err := findRecords(r.including(anywhere, nil).Where([]uint{id}), m.schema)
	switch {
	case err != nil:
		return err
	case id == 0:
		return web.ErrNotFound
	case len(rows) == 0 || !r.may(m, right, rows[0]):
		return r.refuseMissing("There is no %s with the number %d any more", m.name, id)
	}
	row := rows[0]
	switch deleted := row.deletedAt() != nil && !row.deletedAt().After(db.NowFunc()); {
	case deleted && !r.fromTrash:
		refusal := trashed{error: r.refuseMissing("The %s “%s” is in the trash", m.name, row.title())}
		if r.may(m, Undelete, row) {
			refusal.trash = r.inLanguage(r.linkTo(m, record{}, "trash", record{}))
		}
		return refusal
	case !deleted && r.fromTrash:
		return r.refuseMissing("The %s “%s” is not in the trash", m.name, row.title())
	case !deleted && m.parent != nil:
		// A row that joined its parent after a schedule is hidden with it, but not deleted.
		if err := r.about(m.parent).explainMissing(db, List, m.listOf(row)); errors.As(err, &trashed{}) {
			return err
		}
	}
	return r.refuseMissing("The %s “%s” is not in this list", m.name, row.title())
}

func (r *request) refuseMissing(format string, args ...any) error {
	if r.Method == http.MethodPost {
		format += ", so nothing was changed"
	}
	return web.Refuse(http.StatusNotFound, format+".", args...)
}
