package main

import (
	"cmp"
	"net/http"
	"strconv"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func routes(db *gorm.DB) http.Handler {
	mux := http.NewServeMux()
	for pattern, h := range map[string]handler{
		"GET /tenants/{tenant}/articles":               list,
		"POST /tenants/{tenant}/articles":              create,
		"GET /tenants/{tenant}/slugs/{slug}":           findBySlug,
		"GET /tenants/{tenant}/articles/{id}":          show,
		"PUT /tenants/{tenant}/articles/{id}":          update,
		"DELETE /tenants/{tenant}/articles/{id}":       remove,
		"POST /tenants/{tenant}/articles/{id}/move":    move,
		"POST /tenants/{tenant}/articles/{id}/restore": restore,
	} {
		mux.Handle(pattern, h.on(db))
	}
	return mux
}

func list(r request) (reply, error) {
	offset, err := strconv.ParseUint(cmp.Or(r.URL.Query().Get("offset"), "0"), 10, 31)
	if err != nil {
		return reply{}, badField("offset", "must be a whole number, 0 or more")
	}
	articles := []Article{}
	err = r.db.Clauses(sortable.Ordered()).Offset(int(offset)).Limit(100).Find(&articles).Error
	return reply{status: http.StatusOK, body: articles}, err
}

func create(r request) (reply, error) {
	var body articleBody
	if err := r.decode(&body); err != nil {
		return reply{}, err
	}
	article := Article{TenantID: r.tenant, Title: body.Title, Status: body.Status}
	err := r.db.Transaction(func(tx *gorm.DB) error {
		if err := tx.Create(&article).Error; err != nil {
			return err
		}
		return setTitles(tx, &article, body.Titles)
	})
	return reply{status: http.StatusCreated, body: article, location: r.link("articles", strconv.Itoa(int(article.ID)))}, err
}

func setTitles(tx *gorm.DB, article *Article, titles map[string]string) error {
	if len(titles) == 0 {
		return nil
	}
	all := translatable.Translations{}
	for locale, title := range titles {
		all[locale] = translatable.Values{"Title": title}
	}
	return translatable.SetAll(tx, article, all)
}

// findBySlug redirects from an old slug, or that of another locale.
func findBySlug(r request) (reply, error) {
	var article Article
	match, err := sluggable.Find(r.db, &article, r.PathValue("slug"))
	if match.Moved {
		return reply{status: http.StatusMovedPermanently, location: r.link("slugs", match.Slug)}, err
	}
	return reply{status: http.StatusOK, body: article}, err
}

func show(r request) (reply, error) {
	var article Article
	err := r.db.Take(&article, r.id).Error
	return reply{status: http.StatusOK, body: article}, err
}

// update writes the title in the request's locale, if it differs from the one shown there.
func update(r request) (reply, error) {
	var body articleBody
	if err := r.decode(&body); err != nil {
		return reply{}, err
	}
	article := Article{ID: r.id}
	err := r.db.Transaction(func(tx *gorm.DB) error {
		// This transaction writes the row, and then further slugs. Holding the tenant's
		// list first keeps it from a deadlock with one that does so in another order.
		if err := sortable.Lock(tx, &article); err != nil {
			return err
		}
		if err := tx.Take(&article).Error; err != nil {
			return err
		}
		article.Title, article.Status = body.Title, body.Status
		if err := tx.Save(&article).Error; err != nil {
			return err
		}
		return setTitles(tx, &article, body.Titles)
	})
	return reply{status: http.StatusOK, body: article}, err
}

// moveBody has the place to move to, where -1 is the last.
type moveBody struct {
	Position sortable.Position `json:"position"`
}

func (b *moveBody) check() error {
	if b.Position.IsZero() {
		return badField("position", "is required")
	}
	return nil
}

func move(r request) (reply, error) {
	var body moveBody
	if err := r.decode(&body); err != nil {
		return reply{}, err
	}
	if err := sortable.MoveTo(r.db, &Article{ID: r.id}, body.Position.Int()); err != nil {
		return reply{}, err
	}
	return show(r)
}

func remove(r request) (reply, error) {
	result := r.db.Delete(&Article{ID: r.id})
	if result.Error == nil && result.RowsAffected == 0 {
		return reply{}, gorm.ErrRecordNotFound
	}
	return reply{status: http.StatusNoContent}, result.Error
}

func restore(r request) (reply, error) {
	if err := softdelete.Restore(r.db, &Article{ID: r.id}).Error; err != nil {
		return reply{}, err
	}
	return show(r)
}
