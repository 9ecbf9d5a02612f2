package web

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"net/http"
)

//go:embed templates
var templates embed.FS

// Page parses files that define "title" and "body", and maybe "lang", for the
// base template.
func Page(files fs.FS, names ...string) *template.Template {
	base := template.Must(template.ParseFS(templates, "templates/base.html"))
	return template.Must(base.ParseFS(files, names...))
}

// Render writes a page, or nothing if its template fails.
func Render(w http.ResponseWriter, status int, page *template.Template, data any) error {
	var html bytes.Buffer
	if err := page.Execute(&html, data); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // It fails only if the visitor has gone.
	return nil
}
