package admin

import (
	"errors"
	"net/http"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// change is what a post does. It returns the message for the next page.
type change func(tx *gorm.DB) (message string, err error)

// write runs a change in one transaction. It is in the default locale, whatever
// language the user looks at, so that no text goes to a translation by accident.
func (r *request) write(do change) (message string, err error) {
	err = r.in(r.site.Locales[0]).Transaction(func(tx *gorm.DB) (err error) {
		message, err = r.once(tx, do)
		return err
	})
	switch {
	case errors.Is(err, softdelete.ErrDeleted):
		return "", web.Refuse(http.StatusNotFound, "Someone has just deleted this %s, so nothing was changed.", r.model.name)
	case errors.Is(err, gorm.ErrDuplicatedKey):
		return "", web.Refuse(http.StatusConflict, "A value that must be unique is taken, so nothing was changed.")
	case isDeadlock(err), errors.Is(err, gorm.ErrForeignKeyViolated):
		return "", web.Refuse(http.StatusConflict, "This clashed with someone else's change, and nothing was changed. Please try again.")
	}
	return message, err
}

func isDeadlock(err error) bool {
	var fromPostgres interface{ SQLState() string }
	return errors.As(err, &fromPostgres) && fromPostgres.SQLState() == "40P01"
}

// takeTurn waits for the other transactions that asked for the same name. A lock on
// the row itself would come before the plugins' locks on its list, and so out of
// their order. SQLite has one writer at a time anyway.
func takeTurn(tx *gorm.DB, name string) error {
	if tx.Name() != "postgres" {
		return nil
	}
	return tx.Exec("SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || ?, 0))", "/"+name).Error
}
