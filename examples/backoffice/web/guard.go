package web

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxBodyBytes = 1 << 20

	contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

var (
	sameOrigin  = http.NewCrossOriginProtection()
	errTooLarge = Refuse(http.StatusRequestEntityTooLarge, "The request is larger than 1 MB.")
)

// guard runs before every handler. It leaves the request's form parsed.
func guard(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Referrer-Policy", "same-origin")
	// This covers the 301s too: an article can take an old slug back.
	w.Header().Set("Cache-Control", "no-store")

	if sameOrigin.Check(r) != nil {
		return Refuse(http.StatusForbidden, "Changes must come from this site's own pages.")
	}
	if err := parseForm(w, r); err != nil {
		return err
	}
	texts := []string{r.URL.Path}
	for key, values := range r.Form {
		texts = append(append(texts, key), values...)
	}
	if slices.ContainsFunc(texts, unstorable) {
		return Refuse(http.StatusBadRequest, "The request holds a NUL byte or invalid UTF-8.")
	}
	return nil
}

func parseForm(w http.ResponseWriter, r *http.Request) error {
	if r.ContentLength > maxBodyBytes {
		return errTooLarge
	}
	r.Body = http.MaxBytesReader(w, r.Body, maxBodyBytes)
	err := r.ParseForm()
	if tooLarge := new(http.MaxBytesError); errors.As(err, &tooLarge) {
		return errTooLarge
	}
	if err != nil {
		return Refuse(http.StatusBadRequest, "The query or the form is malformed.")
	}
	return nil
}

// unstorable reports text that PostgreSQL refuses, also in a condition.
func unstorable(text string) bool {
	return !utf8.ValidString(text) || strings.ContainsRune(text, 0)
}
