package dialect

import (
	"database/sql"
	"slices"
	"strconv"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// FreeName returns a name for a new index, foreign key or trigger of the table: the
// given one, or that with a number where it is taken, as by a table that was renamed.
// planned names count as taken.
func (d Catalog) FreeName(c Conn, table, name string, planned ...string) (string, error) {
	for n, free := 2, name; ; n, free = n+1, meta.Identifier(name, strconv.Itoa(n)) {
		query := clause.Expr{SQL: "SELECT 1 FROM ? WHERE name = ? COLLATE NOCASE", Vars: []any{sqliteMaster(table), free}}
		switch d {
		case postgres:
			query = clause.Expr{
				SQL:  "SELECT 1 FROM pg_class WHERE relname = ? AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = to_regclass(?))",
				Vars: []any{free, c.Quote(table)},
			}
		case mysql:
			query = clause.Expr{
				SQL: "SELECT 1 FROM information_schema.statistics WHERE ? AND index_name = ? UNION ALL SELECT 1 FROM information_schema.referential_constraints" +
					" WHERE constraint_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND constraint_name = ?",
				Vars: []any{isTable(table), free, meta.Qualifier(table), free},
			}
		}
		if taken, err := Dialect(d).Exists(c, query); !taken && !slices.Contains(planned, free) || err != nil {
			return free, err
		}
	}
}

// Form is what kind of table a name stands for.
type Form struct {
	IsView bool
	// NoForeignKey says why none can refer to it, or is "".
	NoForeignKey string
	// HidesRows is set where a query may not see all of them.
	HidesRows bool
	// NoTransactions says why a rollback or a lock does not reach its rows, or is "".
	NoTransactions string
	// Schema is the one that PostgreSQL found it in, if new tables go to another.
	Schema string
}

// Form looks at a table that exists.
func (d Catalog) Form(c Conn, table string) (Form, error) {
	var f Form
	query := clause.Expr{SQL: "SELECT type = 'view', '', 0, '', '' FROM ? WHERE name = ? COLLATE NOCASE", Vars: []any{sqliteMaster(table), meta.BareName(table)}}
	switch d {
	case postgres:
		query = clause.Expr{
			SQL: "SELECT relkind IN ('v', 'f'), '', row_security_active(c.oid), CASE WHEN nspname = current_schema THEN '' ELSE CAST(nspname AS text) END," +
				" CASE WHEN EXISTS (SELECT FROM pg_foreign_table WHERE ftrelid IN (SELECT relid FROM pg_partition_tree(c.oid) UNION SELECT c.oid))" +
				" THEN 'it is a foreign table, or has one as a partition' ELSE '' END" +
				" FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = to_regclass(?)",
			Vars: []any{c.Quote(table)},
		}
	case mysql:
		query = clause.Expr{
			SQL: "SELECT table_type = 'VIEW', CASE WHEN create_options LIKE '%partitioned%' THEN 'it is partitioned'" +
				" WHEN engine <> 'InnoDB' THEN CONCAT('its engine is ', engine) ELSE '' END, 0, ''," +
				" IF(engine IN (SELECT engine FROM information_schema.engines WHERE transactions <> 'YES')" +
				" OR engine IN ('FEDERATED', 'SPIDER', 'CONNECT'), CONCAT('its engine is ', engine), '') FROM information_schema.tables WHERE ?",
			Vars: []any{isTable(table)},
		}
	}
	err := c.Scan(query, &f.IsView, &f.NoForeignKey, &f.HidesRows, &f.Schema, &f.NoTransactions)
	if f.IsView {
		f.NoForeignKey, f.HidesRows = "it is a view", true
	}
	return f, err
}

// Reference is a stored foreign key.
type Reference struct {
	// Table is the one that it refers to, or "" where there is no foreign key.
	Table      string
	IsExpected bool
	// Cascades is set where deletes and new keys reach the rows that refer.
	Cascades bool
}

// Referred returns a column's foreign key: the one to the expected table, if it has that.
func (d Catalog) Referred(c Conn, table, column, expected string) (r Reference, err error) {
	query := clause.Expr{ // Triggers stand in for its cascades.
		SQL:  `SELECT "table", "table" = ? COLLATE NOCASE, 1 FROM pragma_foreign_key_list(?, NULLIF(?, '')) WHERE "from" = ? COLLATE NOCASE`,
		Vars: []any{meta.BareName(expected), meta.BareName(table), meta.Qualifier(table), column},
	}
	switch quote := c.Quote; d {
	case postgres:
		query = clause.Expr{
			SQL: "SELECT CAST(CAST(confrelid AS regclass) AS text), confrelid = to_regclass(?), confdeltype = 'c' AND confupdtype = 'c' FROM pg_constraint" +
				" JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey) WHERE contype = 'f' AND conrelid = to_regclass(?) AND attname = ?",
			Vars: []any{quote(expected), quote(table), column},
		}
	case mysql:
		query = clause.Expr{ // A role may be unable to see the rules.
			SQL: "SELECT referenced_table_name, referenced_table_name = ?, constraint_name NOT IN (SELECT constraint_name FROM information_schema.referential_constraints" +
				" WHERE constraint_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND (delete_rule <> 'CASCADE' OR update_rule <> 'CASCADE'))" +
				" FROM information_schema.key_column_usage WHERE ? AND column_name = ? AND referenced_table_name IS NOT NULL",
			Vars: []any{meta.BareName(expected), meta.Qualifier(table), meta.BareName(table), isTable(table), column},
		}
	}
	query.SQL += " ORDER BY 2" // The expected one, if any, is read last.
	err = c.Scan(query, &r.Table, &r.IsExpected, &r.Cascades)
	return r, err
}

// HidesForbiddenTables reports whether the catalog leaves out those on which the role has no right.
func (d Catalog) HidesForbiddenTables() bool { return d == mysql }

// LacksRight reports whether the connection's role may not run a statement of the
// verb on the table. column is one that it would write.
func (d Catalog) LacksRight(c Conn, verb, table, column string) (lacks bool, err error) {
	switch d {
	case postgres:
		has := map[bool]string{true: "has_table_privilege", false: "has_any_column_privilege"}[verb == "DELETE"]
		err = c.Scan(clause.Expr{SQL: "SELECT NOT " + has + "(to_regclass(?), '" + verb + "')", Vars: []any{c.Quote(table)}}, &lacks)
	case mysql:
		// Its catalog leaves out what roles grant. EXPLAIN checks all, and runs nothing.
		name, value := c.Quote(table), c.Quote(column)
		statement := map[string]string{
			"SELECT": "SELECT 1 FROM " + name, "INSERT": "INSERT INTO " + name + " (" + value + ") SELECT 1 FROM DUAL",
			"UPDATE": "UPDATE " + name + " SET " + value + " = 1", "DELETE": "DELETE FROM " + name,
		}[verb]
		err := c.Query(clause.Expr{SQL: "EXPLAIN " + statement + " WHERE 1=0"}, func(*sql.Rows) error { return nil })
		return isMySQLError(err, 1142, 1143), nil // Other errors, as of a read-only server, tell nothing of rights.
	}
	return lacks, err
}

// ForbiddenSequence returns the sequence behind a column, if the role may not use it.
func (d Catalog) ForbiddenSequence(c Conn, table, column string) (sequence string, err error) {
	if quoted := c.Quote(table); d == postgres {
		err = c.Scan(clause.Expr{
			SQL: "SELECT name FROM pg_attribute, pg_get_serial_sequence(?, CAST(attname AS text)) name" +
				" WHERE attrelid = to_regclass(?) AND CASE WHEN attname = ? AND attidentity = '' THEN NOT has_sequence_privilege(name, 'USAGE, UPDATE') END AND attname = ?",
			Vars: []any{quoted, quoted, column, column},
		}, &sequence)
	}
	return sequence, err
}
