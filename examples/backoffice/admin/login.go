package admin

import (
	"errors"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

var loginPage = web.Page(templates, "templates/login.html")

type loginView struct {
	Name   string
	Failed bool
}

func (s *Site) askForLogin(w http.ResponseWriter, _ *http.Request) error {
	return web.Render(w, http.StatusOK, loginPage, loginView{})
}

func (s *Site) login(w http.ResponseWriter, r *http.Request) error {
	name := strings.TrimSpace(r.PostForm.Get("name"))
	account, err := s.authenticate(r.Context(), name, r.PostForm.Get("password"))
	if errors.Is(err, errWrongLogin) {
		return web.Render(w, http.StatusUnauthorized, loginPage, loginView{Name: name, Failed: true})
	}
	if err != nil {
		return err
	}
	if err := s.startSession(w, r, account); err != nil {
		return err
	}
	http.Redirect(w, r, s.withinAdmin(r.Form.Get("next")), http.StatusSeeOther)
	return nil
}

func (s *Site) logout(w http.ResponseWriter, r *http.Request) error {
	if err := s.endSession(r); err != nil {
		return err
	}
	clearCookie(w, r, sessionCookie)
	http.Redirect(w, r, s.Router.URL("login"), http.StatusSeeOther)
	return nil
}

func (s *Site) sendToLogin(w http.ResponseWriter, r *http.Request) {
	query := url.Values{}
	if r.Method == http.MethodGet {
		query.Set("next", r.URL.RequestURI())
	}
	http.Redirect(w, r, withQuery(s.Router.URL("login"), query), http.StatusSeeOther)
}

// withinAdmin returns next if it is a page of this admin, and else the start page.
func (s *Site) withinAdmin(next string) string {
	start := s.Router.URL("admin")
	parsed, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, start) || !strings.HasPrefix(path.Clean(parsed.Path), start) {
		return start
	}
	return withQuery(parsed.EscapedPath(), parsed.Query())
}
