package dbtest

import "gorm.io/gorm"

// WithoutLockTables drops PostgreSQL's lock tables, which leaves the schema as it
// is where Migrate has never made them. It returns a new connection with no plugins.
func (db *DB) WithoutLockTables() *DB {
	db.t.Helper()
	var tables []string
	OK(db.t, db.Raw("SELECT tablename FROM pg_tables WHERE schemaname = current_schema AND tablename LIKE '%behavior_locks'").Scan(&tables))
	for _, table := range tables {
		OK(db.t, db.Exec("DROP TABLE "+db.Statement.Quote(table)))
	}
	return db.Reopen(&gorm.Config{})
}
