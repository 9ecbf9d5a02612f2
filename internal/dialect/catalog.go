package dialect

import (
	"database/sql"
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
	// Partial is set for an index that leaves rows out.
	Partial bool
}

// Indexes lists a table's indexes, whoever made them.
func (d Catalog) Indexes(c Conn, table string) ([]StoredIndex, error) {
	var indexes []StoredIndex
	err := c.Query(d.indexColumns(c, table), func(rows *sql.Rows) error {
		var index StoredIndex
		var column sql.NullString
		if err := rows.Scan(&index.Name, &index.Unique, &index.Partial, &column); err != nil {
			return err
		}
		if len(indexes) == 0 || indexes[len(indexes)-1].Name != index.Name {
			indexes = append(indexes, index)
		}
		last := &indexes[len(indexes)-1]
		last.Columns = append(last.Columns, strings.ToLower(column.String))
		return nil
	})
	return indexes, err
}

// indexColumns is a query with one row for each column of each index, in order.
func (d Catalog) indexColumns(c Conn, table string) clause.Expression {
	bare := meta.BareName(table)
	schema := strings.TrimSuffix(strings.TrimSuffix(table, bare), ".")
	switch d {
	case postgres:
		return clause.Expr{
			SQL: "SELECT CAST(CAST(indexrelid AS regclass) AS text), indisunique, indpred IS NOT NULL," +
				" (SELECT attname FROM pg_attribute WHERE attrelid = indrelid AND attnum = indkey[n])" +
				" FROM pg_index, generate_series(0, indnkeyatts - 1) AS n" +
				" WHERE indrelid = CAST(CAST(? AS text) AS regclass) AND indisready ORDER BY indexrelid, n",
			Vars: []any{c.DB.Statement.Quote(table)},
		}
	case mysql:
		return clause.Expr{
			SQL: "SELECT index_name, non_unique = 0, 0, column_name FROM information_schema.statistics" +
				" WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? ORDER BY index_name, seq_in_index",
			Vars: []any{schema, bare},
		}
	}
	return clause.Expr{
		SQL: `SELECT i.name, i."unique", i.partial, c.name FROM pragma_index_list(?, NULLIF(?, '')) i,` +
			" pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno",
		Vars: []any{bare, schema, schema},
	}
}
