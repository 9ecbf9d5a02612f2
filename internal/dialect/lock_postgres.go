package dialect

import (
	"sync"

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
	return clause.Table{Name: meta.Beside(table, meta.Identifier(meta.BareName(table), "behavior_locks"))}
}

// LockTable is created once the holders of advisory locks have ended, so that the two
// kinds are never held at once. Whoever may write the table gets the rights on it.
func (*postgresLocker) LockTable(c Conn, table string) LockTable {
	name := postgresLockTable(table)
	locks, owner := c.Quote(name), literal(c.Quote(table))
	return LockTable{name.Name, []string{"id"}, "holder", "DO $do$ DECLARE writer text; BEGIN" +
		" PERFORM pg_advisory_xact_lock(CAST(CAST(CAST(" + owner + " AS regclass) AS oid) AS bigint) << 32);" +
		" CREATE UNLOGGED TABLE IF NOT EXISTS " + locks +
		" (id bigint PRIMARY KEY, holder bigint NOT NULL DEFAULT txid_current(), taken_at timestamptz NOT NULL DEFAULT now());" +
		" FOR writer IN SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END" +
		" FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner)))" +
		" WHERE oid = CAST(" + owner + " AS regclass) AND privilege_type IN ('INSERT', 'UPDATE', 'DELETE')" +
		" LOOP EXECUTE " + literal("GRANT SELECT, INSERT, UPDATE, DELETE ON "+locks+" TO ") + " || writer; END LOOP; END $do$"}
}

func (l *postgresLocker) Found(c Conn, table string) { l.remember(c, table) }

// remember returns the statement that takes rows of a lock table. A transaction
// writes each row once, however often it takes it.
func (l *postgresLocker) remember(c Conn, table string) string {
	upsert := "INSERT INTO " + c.Quote(postgresLockTable(table)) + " AS l (id) SELECT unnest(CAST(CAST(? AS text) AS bigint[]))" +
		" ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder"
	l.upserts.Store(table, upsert)
	return upsert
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
		upsert = l.remember(c, table)
	}
	_, err := c.Exec(clause.Expr{SQL: upsert.(string), Vars: []any{"{" + joinHashes(distinctHashes(ids), ",") + "}"}})
	if IsMissingTable(err) {
		l.upserts.Delete(table)
	}
	return Current, explainMissingLockTable(err)
}
