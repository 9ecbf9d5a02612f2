// Package dbtest runs a test on each database, isolated from all other tests.
//
// SQLite always runs. PostgreSQL runs when POSTGRES_DSN is set, and MySQL when
// MYSQL_DSN is; a server that is named but cannot be reached fails the test.
package dbtest

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

// The names of the databases, as subtests and DB.Server have them.
const (
	SQLite   = "sqlite"
	Postgres = "postgres"
	MySQL    = "mysql"
)

// DB is a connection to an empty database of one test's own.
type DB struct {
	*gorm.DB
	// Server is SQLite, Postgres or MySQL.
	Server string
	// DSN leads to the same database.
	DSN string
	// Clock is the connection's NowFunc. It stands still until it is set.
	Clock *Clock
	// SnapshotIsolation is set for the second run on MariaDB of EachIsolation.
	SnapshotIsolation bool

	t   testing.TB
	log *recorder
}

// Each runs the test in parallel on every available database. Register plugins
// with With.
func Each(t *testing.T, test func(t *testing.T, db *DB)) {
	t.Helper()
	t.Parallel()
	for _, server := range Servers() {
		t.Run(server, func(t *testing.T) {
			t.Parallel()
			test(t, New(t, server))
		})
	}
}

// New makes an empty database on a server, which is dropped when the test ends.
// It skips the test if no DSN names that server.
func New(t testing.TB, server string) *DB {
	t.Helper()
	db := &DB{Server: server, DSN: create(t, server), Clock: &Clock{now: T1}, t: t}
	return db.Reopen(&gorm.Config{})
}

// Reopen connects to the same database again, with the same clock, a pool of
// its own and no plugins.
func (db *DB) Reopen(config *gorm.Config) *DB {
	db.t.Helper()
	other := *db
	other.log = &recorder{t: db.t}
	config.Logger = other.log
	if config.NowFunc == nil {
		config.NowFunc = db.Clock.Now
	}
	var err error
	other.DB, err = gorm.Open(Dialector(db.Server, db.DSN), config)
	require.NoError(db.t, err)
	pool, err := other.DB.DB()
	require.NoError(db.t, err)
	pool.SetMaxOpenConns(10)
	pool.SetMaxIdleConns(10)
	db.t.Cleanup(func() { require.NoError(db.t, pool.Close()) })
	return &other
}

// Close closes the connections before the test ends.
func (db *DB) Close() {
	db.t.Helper()
	pool, err := db.DB.DB()
	require.NoError(db.t, err)
	require.NoError(db.t, pool.Close())
}

// With registers plugins.
func (db *DB) With(plugins ...gorm.Plugin) *DB {
	db.t.Helper()
	for _, plugin := range plugins {
		require.NoError(db.t, db.Use(plugin))
	}
	return db
}

// Migration is the Migrate function of a behavior.
type Migration func(db *gorm.DB, models ...any) error

// Setup runs AutoMigrate on the models, and then each migration.
func (db *DB) Setup(models []any, migrations ...Migration) *DB {
	db.t.Helper()
	require.NoError(db.t, db.AutoMigrate(models...))
	for _, migrate := range migrations {
		require.NoError(db.t, migrate(db.DB, models...))
	}
	return db
}

// Empty removes all rows of the tables, in the order given, unseen by any behavior.
func (db *DB) Empty(tables ...string) {
	db.t.Helper()
	for _, table := range tables {
		require.NoError(db.t, db.Exec("DELETE FROM "+db.Statement.Quote(table)).Error)
	}
}

// OK fails the test at once if the statement failed, and else returns the
// number of rows that it affected.
func OK(t testing.TB, result *gorm.DB) int64 {
	t.Helper()
	require.NoError(t, result.Error)
	return result.RowsAffected
}
