package dialect

import (
	"database/sql"
	"regexp"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// StoredIndex is an index as the database's catalog has it.
type StoredIndex struct {
	Name string
	// Columns are in lower case, with "" for an expression.
	Columns []string
	Unique  bool
	// Where is the condition of an index that leaves rows out.
	Where string
	// Generated is the expression of its last column, if that is a generated one on
	// MySQL. Where it gives NULL, a unique index leaves the row out.
	Generated string
	// Usable is unset for one that is still being built, or is no B-tree.
	Usable bool
	// Hash is set for a finished hash index on PostgreSQL.
	Hash bool
	// Ignored is set for one that MySQL keeps up, but that no search may use: an INVISIBLE or IGNORED one.
	Ignored bool
}

// ServesSearches reports whether a search can go through the index, and a hint can name it.
func (i StoredIndex) ServesSearches() bool { return i.Usable && !i.Ignored }

// IsPartial reports whether the index leaves rows out, and so serves few searches.
func (i StoredIndex) IsPartial() bool { return i.Where != "" }

// Indexes lists a table's indexes, whoever made them.
func (d Catalog) Indexes(c Conn, table string) ([]StoredIndex, error) {
	var indexes []StoredIndex
	err := c.Query(d.indexColumns(c, table), func(rows *sql.Rows) error {
		var index StoredIndex
		var where, column, generated sql.NullString
		err := rows.Scan(&index.Name, &index.Unique, &index.Usable, &where, &column, &generated,
			&index.Hash, &index.Ignored)
		if err != nil {
			return err
		}
		if len(indexes) == 0 || indexes[len(indexes)-1].Name != index.Name {
			indexes = append(indexes, index)
		}
		last := &indexes[len(indexes)-1]
		last.Columns, last.Where, last.Generated = append(last.Columns, strings.ToLower(column.String)), where.String, unescaped(generated.String)
		if d == sqlite && where.Valid { // That is the whole statement.
			last.Where = where.String[lastWhere.FindStringIndex(where.String)[1]:]
		}
		return nil
	})
	return indexes, err
}

// unescaped is a generated column's expression as SQL. MySQL's catalog, unlike
// MariaDB's, has a backslash before each quote and backslash. It also names each
// text's character set, which would give it another collation than the connection's.
func unescaped(expression string) string {
	if before, _, _ := strings.Cut(expression, "'"); strings.HasSuffix(before, `\`) {
		return strings.NewReplacer(`\'`, `'`, `\\`, `\`, `_utf8mb4\'`, `'`).Replace(expression)
	}
	return expression
}

var lastWhere = regexp.MustCompile(`(?is)^.*\bWHERE\b|^`)

// indexColumns is a query with one row for each column of each index, in order.
func (d Catalog) indexColumns(c Conn, table string) clause.Expression {
	switch d {
	case postgres:
		return clause.Expr{
			SQL: "SELECT CAST(relname AS text), indisunique, indisvalid AND amname = 'btree', pg_get_expr(indpred, indrelid)," +
				" (SELECT attname FROM pg_attribute WHERE attrelid = indrelid AND attnum = indkey[n]), NULL," +
				" indisvalid AND amname = 'hash', false" +
				" FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am a ON a.oid = relam, generate_series(0, indnkeyatts - 1) AS n" +
				" WHERE indrelid = to_regclass(?) AND indisready ORDER BY indexrelid, n",
			Vars: []any{c.Quote(table)},
		}
	case mysql:
		return clause.Expr{
			SQL: "SELECT index_name, non_unique = 0, index_type IN ('BTREE', 'HASH'), NULL, column_name," +
				" (SELECT generation_expression FROM information_schema.columns c" +
				" WHERE ? AND c.column_name = s.column_name AND s.non_unique = 0)," +
				" 0, 0 /*M! OR ignored = 'YES' */ /*!80000 OR is_visible = 'NO' */" + // For MariaDB, and for MySQL.
				" FROM information_schema.statistics s WHERE ? ORDER BY index_name, seq_in_index",
			Vars: []any{isTable(table), isTable(table)},
		}
	}
	return clause.Expr{
		SQL: `SELECT i.name, i."unique", 1, (SELECT sql FROM ? WHERE name = i.name AND i.partial), c.name, NULL, 0, 0` +
			" FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno",
		Vars: []any{sqliteMaster(table), meta.BareName(table), meta.Qualifier(table), meta.Qualifier(table)},
	}
}

func sqliteMaster(table string) clause.Table {
	return clause.Table{Name: meta.Beside(table, "sqlite_master")}
}
