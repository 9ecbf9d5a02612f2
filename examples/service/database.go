package main

import (
	"embed"
	"errors"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

//go:embed migrations
var migrationFiles embed.FS

// open connects to PostgreSQL, or to a SQLite file whose name ends in .db.
func open(dsn string) (*gorm.DB, error) {
	dialector := postgres.Open(dsn)
	if strings.HasSuffix(dsn, ".db") {
		// A transaction that reads first must begin as a writer.
		dialector = sqlite.Open(dsn + "?_txlock=immediate&_busy_timeout=20000&_journal_mode=WAL")
	}
	db, err := gorm.Open(dialector, &gorm.Config{TranslateError: true, Logger: logger.Discard})
	if err != nil {
		return nil, err
	}
	pool, err := db.DB()
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(10)
	pool.SetMaxIdleConns(10)
	return db, errors.Join(
		db.Use(softdelete.New()),
		db.Use(sluggable.New()),
		db.Use(sortable.New()),
		db.Use(timestampable.New()),
		db.Use(translatable.New(locales[0], translatable.Locales(locales[1:]...))),
	)
}

// check only reads. It names all that the migrations or the role's rights lack.
func check(db *gorm.DB) error {
	return errors.Join(
		softdelete.Check(db, models...),
		sluggable.Check(db, models...),
		sortable.Check(db, models...),
		timestampable.Check(db, models...),
		translatable.Check(db, models...),
	)
}

// migrations returns the goose migrations for the database.
func migrations(db *gorm.DB) (*goose.Provider, error) {
	pool, err := db.DB()
	if err != nil {
		return nil, err
	}
	files, err := fs.Sub(migrationFiles, "migrations/"+db.Name())
	if err != nil {
		return nil, err
	}
	dialect := map[string]goose.Dialect{"postgres": goose.DialectPostgres, "sqlite": goose.DialectSQLite3}[db.Name()]
	return goose.NewProvider(dialect, pool, files)
}

// nextMigration returns a goose migration with all that the behaviors want and the
// database lacks. It has no statement where that is nothing.
func nextMigration(db *gorm.DB) (string, error) {
	file := "-- +goose Up\n"
	for _, wanted := range []func(*gorm.DB, ...any) ([]string, error){
		softdelete.MigrationSQL, sluggable.MigrationSQL, sortable.MigrationSQL, timestampable.MigrationSQL, translatable.MigrationSQL,
	} {
		statements, err := wanted(db, models...)
		if err != nil {
			return "", err
		}
		for _, statement := range statements {
			// goose runs a repeated statement twice, which does no harm, but reads badly.
			if line := statement + ";\n"; !strings.Contains(file, line) {
				file += line
			}
		}
	}
	return file, nil
}
