package admin

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

var loginPage = web.Page(templates, "templates/login.html")

type loginView struct {
	Action, Name, Problem string
	// Pending is a form that was sent after its login had ended.
	Pending url.Values
}

func (s *Site) askForLogin(w http.ResponseWriter, r *http.Request) error {
	return web.Render(w, http.StatusOK, loginPage, s.loginView(r, r.Form.Get("next")))
}

func (s *Site) loginView(r *http.Request, next string) loginView {
	view := loginView{Action: s.loginURL(next), Name: strings.TrimSpace(r.PostForm.Get("name"))}
	if r.PostForm.Has(tokenKey) {
		view.Pending = withoutLogin(r.PostForm)
	}
	return view
}

func (s *Site) loginURL(next string) string {
	if next == "" {
		return s.Router.URL("login")
	}
	return withQuery(s.Router.URL("login"), url.Values{"next": {next}})
}

func withoutLogin(form url.Values) url.Values {
	form = maps.Clone(form)
	form.Del("name")
	form.Del("password")
	return form
}

func (s *Site) login(w http.ResponseWriter, r *http.Request) error {
	next := r.Form.Get("next")
	view := s.loginView(r, next)
	attempt := s.newAttempt(r, view.Name)
	wait, err := attempt.count()
	if err != nil {
		return err
	}
	if wait > 0 {
		w.Header().Set("Retry-After", fmt.Sprint(math.Ceil(wait.Seconds())))
		view.Problem = fmt.Sprintf("There were too many wrong logins. Try again in %s.", count(int(math.Ceil(wait.Minutes())), "minute"))
		return web.Render(w, http.StatusTooManyRequests, loginPage, view)
	}
	account, err := s.authenticate(r.Context(), view.Name, r.PostForm.Get("password"))
	if errors.Is(err, errWrongLogin) {
		view.Problem = "The name or the password is wrong."
		return web.Render(w, http.StatusUnauthorized, loginPage, view)
	}
	if err != nil {
		return err
	}
	if err := errors.Join(attempt.forgive(), s.startSession(w, r, account)); err != nil {
		return err
	}
	status := http.StatusSeeOther
	if view.Pending != nil {
		status = http.StatusTemporaryRedirect // The browser posts the form again.
	}
	http.Redirect(w, r, s.withinAdmin(next), status)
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

// sendToLogin answers a request without a login. A form goes along in the login page.
func (s *Site) sendToLogin(w http.ResponseWriter, r *http.Request) error {
	if r.PostForm.Has(tokenKey) {
		return web.Render(w, http.StatusUnauthorized, loginPage, s.loginView(r, r.URL.RequestURI()))
	}
	next := ""
	if r.Method == http.MethodGet {
		next = r.URL.RequestURI()
	}
	http.Redirect(w, r, s.loginURL(next), http.StatusSeeOther)
	return nil
}

// withinAdmin returns next if it is a page of this admin, and else the start page.
func (s *Site) withinAdmin(next string) string {
	start := s.Router.URL("admin")
	parsed, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, start) || !strings.HasPrefix(path.Clean(parsed.Path)+"/", start) {
		return start
	}
	return withQuery(parsed.EscapedPath(), parsed.Query())
}
