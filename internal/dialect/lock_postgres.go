package dialect

import (
	"database/sql"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// postgresLocker has a row for each name, in a lock table of each table's own,
// which any search path that finds the one also finds. Taking a row updates it,
// so above READ COMMITTED the database fails a transaction whose snapshot is
// older than the last holder's work.
//
// Until that table exists, the locks are advisory.
type postgresLocker struct {
	// upserts has the statement for each table that is known to have a lock table.
	upserts sync.Map
}

func postgresLockTable(table string) clause.Table {
	return beside(table, Identifier(meta.BareName(table), "behavior_locks"))
}

func (l *postgresLocker) CreateLockTable(db *gorm.DB, table string) error {
	exists, err := createPostgresLockTable(db, table)
	if exists && err == nil {
		l.remember(db, table)
	}
	return err
}

// remember returns the statement that takes rows of a lock table. A transaction
// writes each row once, however often it takes it.
func (l *postgresLocker) remember(db *gorm.DB, table string) string {
	upsert := "INSERT INTO " + db.Statement.Quote(postgresLockTable(table)) + " AS l (id) SELECT unnest(CAST(CAST(? AS text) AS bigint[]))" +
		" ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder"
	l.upserts.Store(table, upsert)
	return upsert
}

// createPostgresLockTable waits for the holders of advisory locks, so that the
// two kinds are never held at once. Whoever may write the table gets the rights.
func createPostgresLockTable(db *gorm.DB, table string) (exists bool, err error) {
	quote := db.Statement.Quote
	query := clause.Expr{
		SQL: "SELECT to_regclass(?) IS NOT NULL, CAST(relnamespace AS regnamespace)," +
			" (SELECT string_agg(DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END, ', ')" +
			" FROM aclexplode(COALESCE(relacl, acldefault('r', relowner))) WHERE privilege_type IN ('INSERT', 'UPDATE', 'DELETE'))" +
			" FROM pg_class WHERE oid = to_regclass(?)",
		Vars: []any{quote(postgresLockTable(table)), quote(table)},
	}
	var schema, writers sql.NullString
	if err := (Conn{DB: db}).Scan(query, &exists, &schema, &writers); err != nil || exists || !schema.Valid {
		return exists, err
	}
	name := schema.String + "." + quote(postgresLockTable(meta.BareName(table)))
	statements := []string{"CREATE UNLOGGED TABLE IF NOT EXISTS " + name +
		" (id bigint PRIMARY KEY, holder bigint NOT NULL DEFAULT txid_current(), taken_at timestamptz NOT NULL DEFAULT now())"}
	if writers.Valid {
		statements = append(statements, "GRANT SELECT, INSERT, UPDATE, DELETE ON "+name+" TO "+writers.String)
	}
	return true, db.Transaction(func(tx *gorm.DB) error {
		err := lockOneAdvisory(Conn{DB: tx}, table, migrationLock)
		for _, statement := range statements {
			if err == nil {
				err = execText(tx, statement)
			}
		}
		return err
	})
}

func (*postgresLocker) TakeTurn(c Conn, table string, id LockID) error {
	return lockOneAdvisory(c, table, id.Hash)
}

func (l *postgresLocker) Lock(c Conn, table string, ids []LockID, _ bool) (Snapshot, error) {
	upsert, known := l.upserts.Load(table)
	if !known {
		if migrated, snapshot, err := lockAdvisory(c, table, ids); !migrated || err != nil {
			return snapshot, err
		}
		upsert = l.remember(c.DB, table)
	}
	_, err := c.Exec(clause.Expr{SQL: upsert.(string), Vars: []any{"{" + joinHashes(ids, ",") + "}"}})
	if IsMissingTable(err) {
		l.upserts.Delete(table)
	}
	return Current, explainMissingLockTable(err)
}
