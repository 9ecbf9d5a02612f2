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
	Title, Flash            string
	User                    Account
	Logout, Public          string
	Menu, Languages, Crumbs []link
	// Tools stand beside the title.
	Tools []link
	// Page is the view of the page's own template.
	Page any
}

func (r *request) render(status int, page *template.Template, view layout) error {
	view.User, view.Menu, view.Crumbs = r.user, r.menu(), append(r.parentCrumbs(), view.Crumbs...)
	view.Logout, view.Public = r.site.Router.URL("logout"), r.site.PublicURL(r.locale)
	// A link could not repeat the post that led here.
	if r.Method != http.MethodPost {
		view.Languages = r.languages()
	}
	if view.Flash = cookie(r.Request, flashCookie); view.Flash != "" {
		clearCookie(r.w, r.Request, flashCookie)
	}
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

// finish ends a post, with a message for the next page.
func (r *request) finish(message string) error {
	setCookie(r.w, r.Request, flashCookie, message, time.Minute)
	http.Redirect(r.w, r.Request, r.backToList(), http.StatusSeeOther)
	return nil
}
