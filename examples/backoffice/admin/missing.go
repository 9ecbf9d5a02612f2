package admin

import (
	"net/http"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// explainMissing says what has become of a row that is not in the request's scope.
// It names the row only to a user who has the right to it.
func (r *request) explainMissing(db *gorm.DB, right Right, id uint) error {
	m := r.model
	anywhere := r.translated(db.Session(&gorm.Session{NewDB: true})).Clauses(softdelete.WithDeleted())
	rows, err := findRecords(m.including(anywhere, nil).Where([]uint{id}), m.schema)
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
		return r.refuseMissing("The %s “%s” is in the trash", m.name, row.title())
	case !deleted && r.fromTrash:
		return r.refuseMissing("The %s “%s” is not in the trash", m.name, row.title())
	}
	return r.refuseMissing("The %s “%s” is not in this list", m.name, row.title())
}

func (r *request) refuseMissing(format string, args ...any) error {
	if r.Method == http.MethodPost {
		format += ", so nothing was changed"
	}
	return web.Refuse(http.StatusNotFound, format+".", args...)
}
