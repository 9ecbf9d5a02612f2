package dbtest

import (
	"errors"
	"testing"

	mysqldriver "github.com/go-sql-driver/mysql"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

const snapshotIsolation = "innodb_snapshot_isolation"

// EachIsolation is Each for a test of several writers. On MariaDB it runs a
// second time, with innodb_snapshot_isolation on.
func EachIsolation(t *testing.T, test func(t *testing.T, db *DB)) {
	t.Helper()
	Each(t, test)
	for _, server := range Servers() {
		if server != MySQL {
			continue
		}
		t.Run(server+"_snapshot", func(t *testing.T) {
			t.Parallel()
			db := New(t, server)
			if !hasSnapshotIsolation(t, db.DB) {
				t.Skip("the server has no " + snapshotIsolation)
			}
			db.SnapshotIsolation = true
			test(t, db.WithSetting(snapshotIsolation, "ON"))
		})
	}
}

func hasSnapshotIsolation(t testing.TB, db *gorm.DB) bool {
	t.Helper()
	return OK(t, db.Raw("SHOW VARIABLES LIKE '"+snapshotIsolation+"'").Scan(&[]map[string]any{})) > 0
}

// WithSetting is Reopen with one more parameter in the DSN.
func (db *DB) WithSetting(name, value string) *DB {
	db.t.Helper()
	other := *db
	other.DSN = withSetting(db.t, db.Server, db.DSN, name, value)
	return other.Reopen(&gorm.Config{})
}

// Transact runs work in a transaction on session. Under snapshot isolation it
// retries a serialization failure, as an application must. It retries no deadlock.
func (db *DB) Transact(session *gorm.DB, work func(tx *gorm.DB) error) error {
	for {
		if err := session.Transaction(work); !db.SnapshotIsolation || !IsSerializationFailure(err) {
			return err
		}
	}
}

// IsSerializationFailure reports whether err wraps the driver's own error for one.
func IsSerializationFailure(err error) bool { return hasCode(err, "40001", 1020) }

// IsDeadlock reports whether err wraps the driver's own error for one.
func IsDeadlock(err error) bool { return hasCode(err, "40P01", 1213) }

func hasCode(err error, state string, number uint16) bool {
	var fromPostgres *pgconn.PgError
	var fromMySQL *mysqldriver.MySQLError
	return errors.As(err, &fromPostgres) && fromPostgres.Code == state || errors.As(err, &fromMySQL) && fromMySQL.Number == number
}

// Snapshot has a transaction read a table, which fixes what it sees above READ COMMITTED.
func Snapshot(t testing.TB, tx *gorm.DB, table string) {
	t.Helper()
	require.NoError(t, tx.Table(table).Count(new(int64)).Error)
}
