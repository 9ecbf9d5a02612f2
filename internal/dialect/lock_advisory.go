package dialect

import "gorm.io/gorm/clause"

// Advisory locks serve a PostgreSQL table that was never migrated. The server
// has memory for few of them. So a name is held with a shared lock on its
// stage's number, and a writer that needs many takes that lock exclusively instead.
const (
	mostPerWrite       = 16
	mostPerTransaction = "500"
	// migrationLock is shared by all such writers, and taken by LockTable.Create.
	migrationLock = 0

	advisoryKey = "(CAST(CAST(CAST(CAST(@table AS text) AS regclass) AS oid) AS bigint) << 32) # n"
	// requested counts a transaction's names, repeats included. On passing the
	// limit it is put right by what the server really holds.
	requested = "CAST(COALESCE(NULLIF(current_setting('behaviors.locks', true), ''), '0') AS bigint)"
	recount   = "CASE WHEN " + requested + " BETWEEN " + mostPerTransaction + " - count(*) + 1 AND " + mostPerTransaction +
		" THEN (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) ELSE " + requested + " END + count(*)"
	isMigrated = "to_regclass(@locks) IS NOT NULL"

	// pg_relation_size has the session learn of tables created while it waited.
	takeAdvisory = "SELECT count(CASE" +
		" WHEN n = 0 OR n BETWEEN 1 AND 99 AND NOT many THEN pg_advisory_xact_lock_shared(" + advisoryKey + ")" +
		" WHEN n BETWEEN 1 AND 99 OR NOT many THEN pg_advisory_xact_lock(" + advisoryKey + ") END)," +
		" set_config('behaviors.locks', CAST(" + recount + " AS text), true), pg_relation_size(0), " + isMigrated + "," +
		" current_setting('transaction_isolation') IN ('repeatable read', 'serializable')" +
		" FROM (SELECT n, @many OR " + requested + " > " + mostPerTransaction + " AS many FROM unnest(CAST(CAST(@ids AS text) AS bigint[])) n) wanted" +
		" WHERE NOT " + isMigrated
)

// lockAdvisory takes the locks, unless the table turns out to have a lock table.
func lockAdvisory(c Conn, table string, ids []LockID) (migrated bool, snapshot Snapshot, err error) {
	many, wanted := len(ids) > mostPerWrite, []LockID{{Hash: migrationLock}}
	for _, id := range ids {
		if id.Stage != wanted[len(wanted)-1].Stage {
			wanted = append(wanted, LockID{id.Stage, int64(id.Stage)})
		}
		if !many {
			wanted = append(wanted, id)
		}
	}
	var keepsSnapshot bool
	err = c.Scan(clause.NamedExpr{SQL: takeAdvisory, Vars: []any{map[string]any{
		"table": c.Quote(table), "locks": c.Quote(postgresLockTable(table)),
		"many": many, "ids": "{" + joinHashes(wanted, ",") + "}",
	}}}, new(int), new(string), new(*int), &migrated, &keepsSnapshot)
	if keepsSnapshot {
		snapshot = Unchecked
	}
	return migrated, snapshot, err
}

func lockOneAdvisory(c Conn, table string, n int64) error {
	_, err := c.Exec(clause.NamedExpr{
		SQL:  "SELECT pg_advisory_xact_lock(" + advisoryKey + ") FROM (SELECT CAST(@n AS bigint) AS n) wanted",
		Vars: []any{map[string]any{"table": c.Quote(table), "n": n}},
	})
	return err
}
