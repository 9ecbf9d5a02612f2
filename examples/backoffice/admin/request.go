package admin

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

var errForbidden = web.Refuse(http.StatusForbidden, "You do not have the right to do this.")

// request is a request of someone who is logged in.
type request struct {
	*http.Request
	w    http.ResponseWriter
	site *Site
	user Account
	// role is nil for an account whose role is unknown, which has no rights at all.
	role   *Role
	shared sharedRights
	// locale is the language that content is shown in, and db reads in it.
	locale string
	db     *gorm.DB

	// model is nil outside a model's routes, and parent outside child routes.
	model  *model
	parent record
	// fromTrash makes the request read deleted rows in place of live ones.
	fromTrash bool
}

type handler func(r *request) error

func (s *Site) loggedIn(handle handler) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		user, err := s.currentAccount(r)
		if errors.Is(err, gorm.ErrRecordNotFound) {
			return s.sendToLogin(w, r)
		}
		if err != nil {
			return err
		}
		locale := cmp.Or(r.URL.Query().Get("lang"), s.Locales[0])
		if !slices.Contains(s.Locales, locale) {
			return web.Refuse(http.StatusBadRequest, "This site has no such language.")
		}
		req := &request{Request: r, w: w, site: s, user: user, locale: locale}
		req.db = req.in(locale)
		if i := slices.IndexFunc(s.Roles, func(role *Role) bool { return role.Name == user.Role }); i >= 0 {
			req.role = s.Roles[i]
			if err := req.loadShares(); err != nil {
				return err
			}
		}
		if err := handle(req); err != nil {
			refusal := web.Explain(r, err)
			refusal.Back = req.wayBack()
			return refusal
		}
		return nil
	}
}

// in returns the database in a locale, with the user as the one who writes and deletes.
func (r *request) in(locale string) *gorm.DB {
	ctx := timestampable.WithActor(r.Context(), r.user.Name)
	return r.site.DB.WithContext(translatable.WithLocale(ctx, locale))
}

// translated makes one read within a write see the chosen language.
func (r *request) translated(tx *gorm.DB) *gorm.DB {
	return tx.Clauses(translatable.In(r.locale))
}

// parseID gives 0, which no row has, for text that cannot be a key.
func parseID(text string) uint {
	id, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return 0
	}
	return uint(id)
}

func withQuery(path string, query url.Values) string {
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}
