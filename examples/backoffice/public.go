package main

import (
	"embed"
	"net/http"
	"net/url"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

//go:embed templates
var templates embed.FS

var (
	indexPage   = web.Page(templates, "templates/layout.html", "templates/index.html")
	articlePage = web.Page(templates, "templates/layout.html", "templates/article.html")
)

// wording is the public side's own text.
type wording struct{ Site, Featured, Comments string }

var wordings = map[string]wording{
	"en": {"The Allotment", "Featured", "Comments"},
	"de": {"Der Schrebergarten", "Empfohlen", "Kommentare"},
	"fr": {"Le Potager", "À la une", "Commentaires"},
}

// public is the public side in one locale.
type public struct {
	db     *gorm.DB
	router *web.Router
	Locale string
}

type publicView struct {
	public
	Sections []Section
	Article  Article
}

type languageLink struct {
	Locale, Label, URL string
}

func servePublic(router *web.Router, db *gorm.DB) {
	router.Add(web.Route{Name: "home", Path: "/{$}", Get: func(w http.ResponseWriter, r *http.Request) error {
		locale := translatable.Negotiate(db, r.Header.Get("Accept-Language"))
		w.Header().Set("Vary", "Accept-Language")
		http.Redirect(w, r, router.URL("index."+locale), http.StatusFound)
		return nil
	}})
	for _, locale := range locales {
		side := public{db, router, locale}
		router.Add(web.Route{Name: "index." + locale, Path: "/" + locale + "/{$}", Get: side.index})
		router.Add(web.Route{Name: "article." + locale, Path: "/" + locale + "/{slug}", Get: side.article})
	}
}

func (p public) reading(r *http.Request) *gorm.DB {
	return p.db.WithContext(translatable.WithLocale(r.Context(), p.Locale)).Clauses(sortable.Ordered())
}

func (p public) index(w http.ResponseWriter, r *http.Request) error {
	view := publicView{public: p}
	if err := p.reading(r).Preload("Articles", "status = ?", published).Find(&view.Sections).Error; err != nil {
		return err
	}
	return web.Render(w, http.StatusOK, indexPage, view)
}

func (p public) article(w http.ResponseWriter, r *http.Request) error {
	view := publicView{public: p}
	visible := p.reading(r).Where("status = ?", published).InnerJoins("Section").Preload("Tags").
		Preload("Comments", func(db *gorm.DB) *gorm.DB { return db.Where("approved").Order("created_at, id") })
	match, err := sluggable.Find(visible, &view.Article, r.PathValue("slug"))
	if err != nil {
		return err
	}
	if match.Moved {
		query := url.URL{RawQuery: r.URL.Query().Encode()}
		http.Redirect(w, r, p.router.URL("article."+p.Locale, match.Slug)+query.String(), http.StatusMovedPermanently)
		return nil
	}
	return web.Render(w, http.StatusOK, articlePage, view)
}

func (p public) Text() wording              { return wordings[p.Locale] }
func (p public) Home() string               { return p.router.URL("index." + p.Locale) }
func (p public) Admin() string              { return p.router.URL("admin") }
func (p public) URL(article Article) string { return p.router.URL("article."+p.Locale, article.Slug) }

// Languages link to an article by this locale's slug, which the others redirect to their own.
func (v publicView) Languages() (links []languageLink) {
	for _, locale := range locales {
		other := public{router: v.router, Locale: locale}
		link := languageLink{locale, strings.ToUpper(locale), other.Home()}
		if v.Article.ID != 0 {
			link.URL = other.URL(v.Article)
		}
		links = append(links, link)
	}
	return links
}
