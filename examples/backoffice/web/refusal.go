package web

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"gorm.io/gorm"
)

// Refusal is an error whose message is meant for the visitor.
type Refusal struct {
	Status  int
	Message string
	// Back is where the error page leads. The default is the home page.
	Back string
}

// ErrNotFound is the refusal of an unknown address or row.
var ErrNotFound = Refusal{Status: http.StatusNotFound, Message: "There is nothing here. It may have been deleted."}

var errorPage = Page(templates, "templates/error.html")

// Refuse returns a Refusal.
func Refuse(status int, format string, args ...any) error {
	return Refusal{Status: status, Message: fmt.Sprintf(format, args...)}
}

func (r Refusal) Error() string { return r.Message }

// Title is the name of the status.
func (r Refusal) Title() string { return http.StatusText(r.Status) }

// Explain returns what the visitor is told of an error. An unexpected one is
// logged, and its text is not shown.
func Explain(r *http.Request, err error) Refusal {
	var refusal Refusal
	switch {
	case errors.As(err, &refusal):
		return refusal
	case errors.Is(err, gorm.ErrRecordNotFound):
		return ErrNotFound
	}
	if r.Context().Err() == nil {
		slog.Error("request failed", "method", r.Method, "path", r.URL.Path, "error", err)
	}
	return Refusal{Status: http.StatusInternalServerError, Message: "Something went wrong on the server."}
}

func showError(w http.ResponseWriter, r *http.Request, err error) {
	refusal := Explain(r, err)
	if Render(w, refusal.Status, errorPage, refusal) != nil {
		http.Error(w, refusal.Message, refusal.Status)
	}
}
