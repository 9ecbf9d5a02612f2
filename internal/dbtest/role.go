package dbtest

import (
	"crypto/rand"
	"strings"

	mysqldriver "github.com/go-sql-driver/mysql"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

// Schema returns the name that qualifies the test's tables.
func (db *DB) Schema() (name string) {
	db.t.Helper()
	query := map[string]string{SQLite: "SELECT 'main'", Postgres: "SELECT current_schema", MySQL: "SELECT DATABASE()"}[db.Server]
	OK(db.t, db.Raw(query).Scan(&name))
	return name
}

// AsWriter is Reopen for a new role, which may read and write the rows of the
// tables that exist, and no more. SQLite has no roles.
func (db *DB) AsWriter() *DB {
	db.t.Helper()
	role, schema, other := "test_"+strings.ToLower(rand.Text()), db.Schema(), *db
	switch db.Server {
	case Postgres:
		administer(db.t, db.Server, db.DSN, "CREATE ROLE "+role, "DROP OWNED BY "+role+"; DROP ROLE "+role)
		OK(db.t, db.Exec("GRANT USAGE ON SCHEMA "+schema+" TO "+role))
		OK(db.t, db.Exec("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA "+schema+" TO "+role))
		OK(db.t, db.Exec("GRANT USAGE ON ALL SEQUENCES IN SCHEMA "+schema+" TO "+role))
		other.DSN = withSetting(db.t, db.Server, db.DSN, "role", role)
	case MySQL:
		administer(db.t, db.Server, db.DSN, "CREATE USER "+role, "DROP USER "+role)
		tables, err := db.Migrator().GetTables()
		require.NoError(db.t, err)
		for _, table := range tables {
			OK(db.t, db.Exec("GRANT SELECT, INSERT, UPDATE, DELETE ON "+db.Statement.Quote(table)+" TO "+role))
		}
		config, err := mysqldriver.ParseDSN(db.DSN)
		require.NoError(db.t, err)
		config.User, config.Passwd = role, ""
		other.DSN = config.FormatDSN()
	}
	return other.Reopen(&gorm.Config{})
}
