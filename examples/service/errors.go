package main

import (
	"errors"
	"fmt"
	"log"
	"net/http"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// problem is the body of an answer that is no success.
type problem struct {
	Field   string `json:"field,omitempty"`
	Message string `json:"error"`
}

func (p problem) Error() string { return p.Field + " " + p.Message }

func badField(field, message string) error { return problem{field, message} }

// replyTo maps the errors of the library, and those of the database, to status codes.
func replyTo(err error) reply {
	var bad problem
	var fromPostgres *pgconn.PgError
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return reply{status: http.StatusRequestEntityTooLarge, body: problem{Message: fmt.Sprintf("the body has more than %d bytes", maxBody)}}
	case errors.As(err, &bad):
		return reply{status: http.StatusBadRequest, body: bad}
	case errors.Is(err, translatable.ErrInvalidLocale):
		return reply{status: http.StatusBadRequest, body: problem{"locale", "must be one of " + strings.Join(locales, ", ")}}
	case errors.Is(err, gorm.ErrRecordNotFound), errors.Is(err, softdelete.ErrDeleted):
		return reply{status: http.StatusNotFound, body: problem{Message: "there is no such article"}}
	case errors.Is(err, softdelete.ErrConflict), errors.Is(err, gorm.ErrDuplicatedKey),
		errors.As(err, &fromPostgres) && strings.HasPrefix(fromPostgres.Code, "40"): // A deadlock, or a serialization failure.
		return reply{status: http.StatusConflict, body: problem{Message: "another write came in between; try again"}}
	}
	log.Print(err)
	return reply{status: http.StatusInternalServerError, body: problem{Message: "something went wrong"}}
}
