package main

import (
	"errors"
	"strings"
	"time"

	mysqldriver "github.com/go-sql-driver/mysql"
	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Country has all five behaviors.
type Country struct {
	Code      string            `gorm:"primaryKey;size:2"`
	Continent string            `gorm:"size:20"`
	Name      string            `gorm:"size:100" translatable:"true"`
	Slug      string            `gorm:"size:100;uniqueIndex" sluggable:"from:Name" translatable:"true"`
	Position  sortable.Position `sortable:"position;group:Continent"`
	MovedAt   *time.Time        `timestampable:"on:change;field:Position"`
	timestampable.Timestamps
	softdelete.Deletable
}

// open connects, registers the plugins and makes empty tables.
func open(dsn string) (*gorm.DB, error) {
	dialector, err := dialectorFor(dsn)
	if err != nil {
		return nil, err
	}
	db, err := gorm.Open(dialector, &gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: "demo_"}, Logger: logger.Discard})
	if err != nil {
		return nil, err
	}
	return db, errors.Join(
		db.Use(softdelete.New()),
		db.Use(sluggable.New()),
		db.Use(sortable.New()),
		db.Use(timestampable.New()),
		db.Use(translatable.New("en")),

		db.Migrator().DropTable("demo_country_translations"),
		db.Migrator().DropTable(&Country{}),
		db.AutoMigrate(&Country{}),
		softdelete.Migrate(db, &Country{}),
		sluggable.Migrate(db, &Country{}),
		sortable.Migrate(db, &Country{}),
		timestampable.Migrate(db, &Country{}),
		translatable.Migrate(db, &Country{}),
	)
}

func dialectorFor(dsn string) (gorm.Dialector, error) {
	switch {
	case dsn == "":
		return sqlite.Open("file:countries?mode=memory&cache=shared"), nil
	case strings.HasPrefix(dsn, "postgres://"), strings.HasPrefix(dsn, "postgresql://"), strings.Contains(dsn, "host="), strings.Contains(dsn, "dbname="):
		return postgres.Open(dsn), nil
	}
	config, err := mysqldriver.ParseDSN(dsn)
	if err != nil {
		return nil, errors.New(`the DSN is neither PostgreSQL's ("host=... dbname=...") nor MySQL's ("user@tcp(host)/database")`)
	}
	config.ParseTime = true
	return mysql.Open(config.FormatDSN()), nil
}
