package dbtest

import (
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	mysqldriver "github.com/go-sql-driver/mysql"
	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

var dsnVariables = map[string]string{Postgres: "POSTGRES_DSN", MySQL: "MYSQL_DSN"}

// Servers lists the databases that tests run on.
func Servers() []string {
	servers := []string{SQLite}
	for _, server := range []string{Postgres, MySQL} {
		if os.Getenv(dsnVariables[server]) != "" {
			servers = append(servers, server)
		}
	}
	return servers
}

// Dialector returns the GORM driver for a server.
func Dialector(server, dsn string) gorm.Dialector {
	switch server {
	case Postgres:
		return postgres.Open(dsn)
	case MySQL:
		return mysql.Open(dsn)
	}
	return sqlite.Open(dsn)
}

// create makes a file, schema or database and returns its DSN.
func create(t testing.TB, server string) string {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	dsn := os.Getenv(dsnVariables[server])
	switch server {
	case Postgres:
		administer(t, server, dsn, "CREATE SCHEMA "+name, "DROP SCHEMA "+name+" CASCADE")
		return withSettings(t, dsn, map[string]string{"search_path": name, "synchronous_commit": "off"})
	case MySQL:
		administer(t, server, dsn, "CREATE DATABASE "+name+" CHARACTER SET utf8mb4", "DROP DATABASE "+name)
		config, err := mysqldriver.ParseDSN(dsn)
		require.NoError(t, err)
		config.DBName, config.ParseTime = name, true
		return config.FormatDSN()
	}
	return filepath.Join(t.TempDir(), "test.db") + "?_busy_timeout=120000&_foreign_keys=1&_journal_mode=WAL&_synchronous=OFF"
}

func withSettings(t testing.TB, dsn string, settings map[string]string) string {
	t.Helper()
	if !strings.Contains(dsn, "://") {
		for key, value := range settings {
			dsn += " " + key + "=" + value
		}
		return dsn
	}
	parsed, err := url.Parse(dsn)
	require.NoError(t, err)
	query := parsed.Query()
	for key, value := range settings {
		query.Set(key, value)
	}
	parsed.RawQuery = query.Encode()
	return parsed.String()
}

// administer runs one statement now and one when the test ends.
func administer(t testing.TB, server, dsn, now, atEnd string) {
	t.Helper()
	run := func(statement string) {
		db, err := gorm.Open(Dialector(server, dsn), &gorm.Config{Logger: logger.Discard})
		require.NoError(t, err, "%s is set, but the server cannot be reached", dsnVariables[server])
		pool, err := db.DB()
		require.NoError(t, err)
		defer func() { require.NoError(t, pool.Close()) }()
		require.NoError(t, db.Exec(statement).Error)
	}
	run(now)
	t.Cleanup(func() { run(atEnd) })
}
