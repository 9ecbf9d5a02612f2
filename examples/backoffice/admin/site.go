package admin

import (
	"crypto/rand"
	"embed"
	"html/template"

	"golang.org/x/crypto/bcrypt"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

//go:embed templates
var templates embed.FS

// Config is what a Site needs.
type Config struct {
	// DB needs all five plugins, TranslateError, and for each locale a collation
	// named like "de-x-icu".
	DB     *gorm.DB
	Router *web.Router
	// Locales starts with the default.
	Locales []string
	Roles   []*Role
	// PublicURL returns the home page of the public side.
	PublicURL func(locale string) string
	// PasswordCost is bcrypt's cost. The default is bcrypt.DefaultCost.
	PasswordCost int
}

// Site is the admin side.
type Site struct {
	Config
	models []*model
	// decoyHash is checked for an unknown name, which so takes as long as a known one.
	decoyHash []byte
}

// New makes the admin's own tables, and serves the login, the dashboard and the search.
func New(config Config) (*Site, error) {
	decoyHash, err := bcrypt.GenerateFromPassword([]byte(rand.Text()), config.PasswordCost)
	if err != nil {
		return nil, err
	}
	s := &Site{Config: config, decoyHash: decoyHash}
	s.Router.Add(web.Route{Name: "login", Path: "/login", Get: s.askForLogin, Post: s.login})
	s.Router.Add(web.Route{Name: "logout", Path: "/logout", Post: s.logout})
	s.Router.Add(web.Route{Name: "admin", Path: "/admin/{$}", Get: s.loggedIn(showDashboard)})
	s.Router.Add(web.Route{Name: "admin.search", Path: "/admin/search", Get: s.loggedIn(showSearch)})
	return s, s.DB.AutoMigrate(&Account{}, &session{}, &attemptCount{}, &submission{}, &share{}, &heldSchedule{})
}

func page(name string) *template.Template {
	return web.Page(templates, "templates/layout.html", "templates/"+name+".html")
}
