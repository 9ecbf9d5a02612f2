package admin

import (
	"html/template"
	"net/http"
	"time"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

const flashCookie = "backoffice_flash"

// layout is what surrounds each page.
type layout struct {
	Title, Flash         string
	User                 Account
	Home, Logout, Public string
	// Search is where the Query for all models goes, in the language Lang.
	Search, Query, Lang     string
	Menu, Languages, Crumbs []link
	// Tools stand beside the title.
	Tools []link
	// InForm makes the Languages post the page's form, which comes back as it is.
	InForm bool
	// Token is for the buttons that post to their own URL.
	Token string
	// Page is the view of the page's own template.
	Page any
}

func (r *request) render(status int, page *template.Template, view layout) error {
	view.User, view.Menu, view.Crumbs = r.user, r.menu(), append(r.parentCrumbs(), view.Crumbs...)
	view.Logout, view.Public = r.site.Router.URL("logout"), r.site.PublicURL(r.locale)
	view.Home, view.Search, view.Lang = r.inLanguage(r.site.Router.URL("admin")), r.site.Router.URL("admin.search"), r.URL.Query().Get("lang")
	// A link could not repeat the post that led here.
	if r.Method != http.MethodPost || view.InForm {
		view.Languages = r.languages()
	}
	view.Flash, view.Token = takeCookie(r.w, r.Request, flashCookie), newToken()
	return web.Render(r.w, status, page, view)
}

func (r *request) parentCrumbs() []link {
	if !r.parent.exists() {
		return nil
	}
	parent := r.model.parent
	return offer(nil,
		link{Label: words(parent.plural()), URL: r.inLanguage(r.linkTo(parent, record{}, "list", record{}))},
		link{Label: r.parent.title(), URL: r.inLanguage(r.linkTo(parent, record{}, "show", r.parent))})
}

func (r *request) listCrumb() []link {
	return []link{{Label: words(r.model.plural()), URL: r.backToList()}}
}

// finish ends a post at the list, with a message for that page.
func (r *request) finish(message string) error { return r.finishAt(r.backToList(), message) }

func (r *request) finishAt(target, message string) error {
	setCookie(r.w, r.Request, flashCookie, message, time.Minute)
	http.Redirect(r.w, r.Request, target, http.StatusSeeOther)
	return nil
}
