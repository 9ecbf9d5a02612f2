package dialect

import (
	"database/sql"
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// StoredColumn is a column as the database has it.
type StoredColumn struct {
	Name string
	// SQL is its type, with its collation where that is not the type's own.
	SQL string
	Type
	// Generated is set where the database works its value out.
	Generated bool
	// NotNull is set where it takes no NULL.
	NotNull bool
	// Default is the SQL of its default, or "" where that is NULL.
	Default string
	// SetOnUpdate is set where the database gives it a value at each update.
	SetOnUpdate bool
	// base is the type under any domains, and collate the COLLATE clause that makes it compare as the column does.
	base, collate string
	// unindexed is set where it is in no index. Only MySQL is asked.
	unindexed bool
}

// Unconstrained is the column without its domain, which may refuse NULL or give a default.
func (c StoredColumn) Unconstrained() StoredColumn {
	c.SQL = c.base + c.collate
	return c
}

// Collation is the name of the column's collation, or "" where it has that of its type.
func (c StoredColumn) Collation() string { return strings.TrimPrefix(c.collate, " COLLATE ") }

// StoredTable is a table or view as the database has it. One that is missing has no columns.
type StoredTable struct {
	// Columns are the visible ones, in order, and Hidden the names of the others.
	Columns []StoredColumn
	Hidden  []string
	// Interferes is set where a statement may do something else than it says: the table
	// has a trigger, a rule or row-level security, or is a view.
	Interferes bool
	// keyStart is the first column of the primary key, where that can be a hint.
	keyStart string
	// packet is MySQL's max_allowed_packet, which comes along to save a statement.
	packet int
}

// Exists reports whether there is such a table.
func (t StoredTable) Exists() bool { return len(t.Columns) > 0 }

// Column finds a column, whatever the case of its name.
func (t StoredTable) Column(name string) (StoredColumn, bool) {
	for _, column := range t.Columns {
		if strings.EqualFold(column.Name, name) {
			return column, true
		}
	}
	return StoredColumn{}, false
}

const byPrimaryKey = " FORCE INDEX (PRIMARY)"

// ByKey is what follows the table's name in a statement that locks or writes rows
// by these columns. MySQL would scan a table that it takes to be small, and lock
// the other rows too.
func (t StoredTable) ByKey(key []string) string {
	if slices.ContainsFunc(key, func(name string) bool { return strings.EqualFold(name, t.keyStart) }) {
		return byPrimaryKey
	}
	return ""
}

// NoScan is a condition that is always true, for a statement that locks several rows.
// Despite a hint, MySQL may scan a whole index that has every column the statement
// names, and so lock other rows. The condition prevents that by naming one more of the
// model's columns, preferably one that is short and in no index. Other databases get nil.
func (t StoredTable) NoScan(model *schema.Schema) []clause.Expression {
	if t.keyStart == "" {
		return nil
	}
	var best []clause.Expression
	for _, field := range model.Fields {
		column, found := t.Column(field.DBName)
		if !found || field.PrimaryKey || !field.Creatable || !field.Readable {
			continue
		}
		if best == nil || column.unindexed {
			best = []clause.Expression{equalsItself(clause.Column{Table: clause.CurrentTable, Name: field.DBName})}
		}
		if column.unindexed && !column.isUnbounded() {
			break
		}
	}
	return best
}

func equalsItself(column clause.Column) clause.Expression {
	return clause.Expr{SQL: "? <=> ?", Vars: []any{column, column}}
}

func (c StoredColumn) isUnbounded() bool {
	return c.Length == 0 && !c.Fixed && (c.Kind == Text || c.Kind == Bytes)
}

// Table reads a table's columns.
func (d Catalog) Table(c Conn, table string) (StoredTable, error) {
	var t StoredTable
	var tokens definition
	err := c.Query(d.columnsQuery(c, table), func(rows *sql.Rows) error {
		var column StoredColumn
		var hidden, leadsPrimaryKey bool
		var byDefault, created sql.NullString
		err := rows.Scan(&column.Name, &column.SQL, &column.base, &column.Generated, &column.NotNull, &hidden,
			&leadsPrimaryKey, &column.unindexed, &byDefault, &column.SetOnUpdate, &t.Interferes,
			&column.collate, &created, &t.packet)
		if err != nil {
			return err
		}
		if created.Valid {
			if tokens == nil {
				tokens = parseDefinition(created.String)
			}
			column.collate, _ = tokens.declares(column.Name)
			column.SQL += column.collate
		}
		if !column.Generated && !nullDefault.MatchString(byDefault.String) {
			column.Default = unescaped(byDefault.String)
		}
		if leadsPrimaryKey {
			t.keyStart = column.Name
		}
		column.Type = Types(d).Parse(column.base)
		if hidden {
			t.Hidden = append(t.Hidden, column.Name)
		} else {
			t.Columns = append(t.Columns, column)
		}
		return nil
	})
	return t, err
}

var nullDefault = regexp.MustCompile(`(?i)^(null(::.*)?)?$`)

// columnsQuery gives the columns that Table scans.
func (d Catalog) columnsQuery(c Conn, table string) clause.Expression {
	qualifier, bare := meta.Qualifier(table), meta.BareName(table)
	switch d {
	case postgres:
		return clause.Expr{SQL: postgresColumns, Vars: []any{c.Quote(table)}}
	case mysql:
		is := isTable(table)
		return clause.Expr{SQL: mysqlColumns, Vars: []any{is, is, qualifier, bare, is, is}}
	}
	master := sqliteMaster(table)
	return clause.Expr{SQL: sqliteColumns, Vars: []any{master, bare, master, bare, bare, qualifier}}
}

const (
	// A domain may be built on another. b is the type under all of them, with what they add to it.
	postgresColumns = `SELECT CAST(a.attname AS text),
format_type(a.atttypid, a.atttypmod) || CASE WHEN a.attcollation <> t.typcollation THEN own.collation ELSE '' END,
format_type(b.id, b.modifier), a.attgenerated <> '', a.attnotnull OR b.required, false, false, false,
COALESCE((SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = a.attrelid AND adnum = a.attnum), t.typdefault), false,
c.relrowsecurity OR EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid) OR EXISTS (SELECT FROM pg_trigger
 WHERE NOT tgisinternal AND tgrelid IN (SELECT relid FROM pg_partition_tree(c.oid) UNION SELECT c.oid)),
CASE WHEN a.attcollation <> b.typcollation THEN own.collation ELSE '' END, NULL, 0
FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
LEFT JOIN LATERAL (SELECT ' COLLATE ' || CAST(CAST(collnamespace AS regnamespace) AS text) || '.' ||
 quote_ident(collname) AS collation FROM pg_collation WHERE oid = a.attcollation) own ON true
CROSS JOIN LATERAL (WITH RECURSIVE under (id, modifier, required) AS (
 SELECT a.atttypid, a.atttypmod, false UNION ALL SELECT typbasetype, typtypmod, required OR typnotnull
 FROM under JOIN pg_type ON oid = id AND typtype = 'd')
 SELECT under.*, typcollation FROM under JOIN pg_type ON oid = id AND typtype <> 'd' LIMIT 1) b
WHERE c.oid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`

	// MySQL, unlike MariaDB, gives a constant default without its quotes.
	mysqlColumns = `SELECT column_name, CONCAT(column_type, COALESCE(CONCAT(' COLLATE ', collation_name), '')), column_type,
COALESCE(generation_expression, '') <> '', is_nullable = 'NO', extra LIKE '%INVISIBLE%',
COALESCE(column_name = (SELECT column_name FROM information_schema.statistics WHERE ? AND index_name = 'PRIMARY' AND seq_in_index = 1), 0),
column_name NOT IN (SELECT column_name FROM information_schema.statistics WHERE ? AND column_name IS NOT NULL),
IF(VERSION() LIKE '%MariaDB%' OR extra LIKE '%DEFAULT_GENERATED%' OR data_type = 'bit', column_default, QUOTE(column_default)),
extra LIKE '%on update%',
EXISTS (SELECT 1 FROM information_schema.triggers WHERE event_object_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND event_object_table = ?)
 OR EXISTS (SELECT 1 FROM information_schema.views WHERE ?),
COALESCE(CONCAT(' COLLATE ', collation_name), ''), NULL, @@max_allowed_packet
FROM information_schema.columns WHERE ? ORDER BY ordinal_position`

	// The triggers that take a row's translations along are the library's own.
	sqliteColumns = `SELECT name, type, type, hidden > 1, "notnull", hidden = 1, 0, 0, dflt_value, 0,
EXISTS (SELECT 1 FROM ? m WHERE m.type = 'trigger' AND m.tbl_name = ? COLLATE NOCASE
 AND m.name NOT GLOB '*_translation*_on_delete*' AND m.name NOT GLOB '*_translation*_on_update*'),
'', (SELECT sql FROM ? m WHERE m.type = 'table' AND m.name = ? COLLATE NOCASE), 0
FROM pragma_table_xinfo(?, NULLIF(?, '')) ORDER BY cid`
)

// isTable is the condition for a table's rows in MySQL's information schema.
func isTable(table string) clause.Expression {
	return clause.Expr{SQL: "table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ?", Vars: []any{meta.Qualifier(table), meta.BareName(table)}}
}
