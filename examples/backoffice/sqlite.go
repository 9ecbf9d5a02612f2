package main

import (
	"database/sql"
	"strings"

	"github.com/mattn/go-sqlite3"
	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
)

const sqliteDriver = "sqlite3_with_languages"

func init() {
	sql.Register(sqliteDriver, &sqlite3.SQLiteDriver{ConnectHook: teachLanguages})
}

// openSQLite makes transactions take the write lock at once, as they read before they write.
func openSQLite(file string) gorm.Dialector {
	dsn := file + "?_txlock=immediate&_busy_timeout=20000&_foreign_keys=1&_journal_mode=WAL"
	return sqlite.New(sqlite.Config{DriverName: sqliteDriver, DSN: dsn})
}

// teachLanguages gives SQLite, which knows only ASCII, what PostgreSQL has: a
// collation for each language, and a LOWER for all letters.
func teachLanguages(conn *sqlite3.SQLiteConn) error {
	for _, locale := range locales {
		if err := conn.RegisterCollation(locale+"-x-icu", collate.New(language.Make(locale)).CompareString); err != nil {
			return err
		}
	}
	return conn.RegisterFunc("lower", func(value any) any {
		if text, ok := value.(string); ok {
			return strings.ToLower(text)
		}
		return nil
	}, true)
}
