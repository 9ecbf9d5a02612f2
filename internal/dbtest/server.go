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
		if strings.TrimSpace(os.Getenv(dsnVariables[server])) != "" {
			servers = append(servers, server)
		}
	}
	return servers
}

// namedDSN returns the DSN that the environment gives for a server, and skips the test
// if it gives none. A driver would take an empty DSN for its default address.
func namedDSN(t testing.TB, server string) string {
	t.Helper()
	variable, known := dsnVariables[server]
	require.True(t, known, "there is no server %q", server)
	dsn := strings.TrimSpace(os.Getenv(variable))
	if dsn == "" {
		t.Skip(variable + " is not set")
	}
	return dsn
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

// IsMariaDB tells the two kinds of MySQL server apart.
func (db *DB) IsMariaDB() bool {
	driver, ok := db.Dialector.(*mysql.Dialector)
	return ok && strings.Contains(driver.ServerVersion, "MariaDB")
}

// HasReturning reports whether an INSERT can hand back its rows.
func (db *DB) HasReturning() bool { return db.Server != MySQL || db.IsMariaDB() }

// create makes a file, schema or database and returns its DSN.
func create(t testing.TB, server string) string {
	t.Helper()
	if server == SQLite {
		return filepath.Join(t.TempDir(), "test.db") + "?_busy_timeout=120000&_foreign_keys=1&_journal_mode=WAL&_synchronous=OFF"
	}
	name, dsn := "test_"+strings.ToLower(rand.Text()), namedDSN(t, server)
	if server == Postgres {
		administer(t, server, dsn, "CREATE SCHEMA "+name, "DROP SCHEMA "+name+" CASCADE")
		return withSetting(t, server, withSetting(t, server, dsn, "search_path", name), "synchronous_commit", "off")
	}
	administer(t, server, dsn, "CREATE DATABASE "+name+" CHARACTER SET utf8mb4", "DROP DATABASE "+name)
	config, err := mysqldriver.ParseDSN(dsn)
	require.NoError(t, err)
	config.DBName, config.ParseTime = name, true
	dsn = config.FormatDSN()
	connected(t, server, dsn, func(db *gorm.DB) {
		if hasSnapshotIsolation(t, db) { // Its default depends on the version.
			dsn = withSetting(t, server, dsn, snapshotIsolation, "OFF")
		}
	})
	return dsn
}

func withSetting(t testing.TB, server, dsn, name, value string) string {
	t.Helper()
	if server == Postgres && !strings.Contains(dsn, "://") {
		return dsn + " " + name + "=" + value
	}
	base, parameters, _ := strings.Cut(dsn, "?")
	query, err := url.ParseQuery(parameters)
	require.NoError(t, err)
	query.Set(name, value)
	return base + "?" + query.Encode()
}

// administer runs one statement now and one when the test ends.
func administer(t testing.TB, server, dsn, now, atEnd string) {
	t.Helper()
	run := func(statement string) {
		connected(t, server, dsn, func(db *gorm.DB) { require.NoError(t, db.Exec(statement).Error) })
	}
	run(now)
	t.Cleanup(func() { run(atEnd) })
}

func connected(t testing.TB, server, dsn string, use func(*gorm.DB)) {
	t.Helper()
	db, err := gorm.Open(Dialector(server, dsn), &gorm.Config{Logger: logger.Discard})
	require.NoError(t, err, "%s is set, but the server cannot be reached", dsnVariables[server])
	pool, err := db.DB()
	require.NoError(t, err)
	defer func() { require.NoError(t, pool.Close()) }()
	use(db)
}
