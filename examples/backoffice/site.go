package main

import (
	"errors"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

// newSite puts the admin and the public side on one router.
func newSite(db *gorm.DB, passwordCost int) (*admin.Site, error) {
	router := web.NewRouter()
	servePublic(router, db)
	site, err := admin.New(admin.Config{
		DB: db, Router: router, Locales: locales, Roles: roles, PasswordCost: passwordCost,
		PublicURL: func(locale string) string { return router.URL("index." + locale) },
	})
	if err != nil {
		return nil, err
	}
	return site, errors.Join(
		admin.Register(site, sectionAdmin),
		admin.Register(site, articleAdmin(router)),
		admin.Register(site, commentAdmin),
		admin.Register(site, tagAdmin),
	)
}
