package main

import (
	"errors"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// openDatabase connects, registers the five plugins and brings the tables up to date.
func openDatabase(dialector gorm.Dialector, now func() time.Time) (*gorm.DB, error) {
	db, err := gorm.Open(dialector, &gorm.Config{
		NamingStrategy: schema.NamingStrategy{TablePrefix: "backoffice_"},
		TranslateError: true,
		Logger:         logger.Discard,
		// SQLite compares times as text, so they must all be in one zone.
		NowFunc: func() time.Time { return now().UTC() },
	})
	if err != nil {
		return nil, err
	}
	pool, err := db.DB()
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(10)

	return db, errors.Join(
		db.Use(softdelete.New()),
		db.Use(sluggable.New()),
		db.Use(sortable.New()),
		db.Use(timestampable.New()),
		db.Use(translatable.New(locales[0], translatable.Locales(locales[1:]...))),

		db.SetupJoinTable(&Article{}, "Tags", &ArticleTag{}),
		db.SetupJoinTable(&Tag{}, "Articles", &ArticleTag{}),
		migrate(db, &Section{}, &Article{}, &Comment{}, &Tag{}, &ArticleTag{}),
	)
}

func migrate(db *gorm.DB, models ...any) error {
	return errors.Join(
		db.AutoMigrate(models...),
		softdelete.Migrate(db, models...),
		sluggable.Migrate(db, models...),
		sortable.Migrate(db, models...),
		timestampable.Migrate(db, models...),
		translatable.Migrate(db, models...),
	)
}
