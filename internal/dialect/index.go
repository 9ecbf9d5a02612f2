package dialect

import (
	"fmt"
	"hash/fnv"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// liveColumn stands in for a partial index on MySQL. It is generated and
// invisible: 1 on a live row and NULL, which never collides, on a deleted one.
const liveColumn = "behavior_live"

// Index is an index that a behavior's Migrate adds.
type Index struct {
	Table  string
	Name   string
	Fields []*schema.Field
	Unique bool
	// Live limits a unique index to the table's live rows. It is SQL without
	// bound values, the same for all indexes of a table, or "" for all rows.
	Live string
}

// Identifier joins words into a name that fits all three databases.
func Identifier(words ...string) string {
	const limit = 63
	name := strings.ReplaceAll(strings.Join(words, "_"), ".", "_")
	if len(name) <= limit {
		return name
	}
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // A hash never fails.
	return fmt.Sprintf("%s_%08x", strings.ToValidUTF8(name[:limit-9], ""), uint32(hash.Sum64()))
}

// CreateIndex adds the index unless one of its name exists.
func (d Catalog) CreateIndex(db *gorm.DB, index Index) error {
	c := Conn{DB: db}
	columns := make([]string, len(index.Fields))
	for i, field := range index.Fields {
		columns[i] = db.Statement.Quote(field.DBName)
		if typ := strings.ToLower(ColumnType(db, field)); d == mysql && !index.Unique && (strings.HasSuffix(typ, "text") || strings.HasSuffix(typ, "blob")) {
			columns[i] += "(191)"
		}
	}
	create, name, table, where := "CREATE INDEX ", index.Name, index.Table, ""
	if index.Unique {
		create = "CREATE UNIQUE INDEX "
	}
	partial := index.Unique && index.Live != ""
	if d == mysql {
		if exists, err := inCatalog(c, "statistics", "index_name", table, name); exists || err != nil {
			return err
		}
		if partial {
			if err := addLiveColumn(c, index); err != nil {
				return err
			}
			columns = append(columns, liveColumn)
		}
	} else {
		create += "IF NOT EXISTS "
		if partial {
			where = " WHERE " + index.Live
		}
	}
	if bare := meta.BareName(table); d == sqlite {
		// SQLite wants the schema on the index's name.
		name, table = strings.TrimSuffix(table, bare)+name, bare
	}
	_, err := c.Exec(clause.Expr{SQL: create + db.Statement.Quote(name) + " ON " + db.Statement.Quote(table) + " (" + strings.Join(columns, ", ") + ")" + where})
	return err
}

func addLiveColumn(c Conn, index Index) error {
	if exists, err := inCatalog(c, "columns", "column_name", index.Table, liveColumn); exists || err != nil {
		return err
	}
	_, err := c.Exec(clause.Expr{SQL: "ALTER TABLE " + c.DB.Statement.Quote(index.Table) + " ADD COLUMN " + liveColumn +
		" TINYINT AS (IF(" + index.Live + ", 1, NULL)) STORED INVISIBLE"})
	return err
}

// inCatalog looks for a table's index or column in MySQL's information schema.
func inCatalog(c Conn, view, column, table, name string) (bool, error) {
	bare := meta.BareName(table)
	var count int
	err := c.Scan(clause.Expr{
		SQL:  "SELECT COUNT(*) FROM information_schema." + view + " WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND " + column + " = ?",
		Vars: []any{strings.TrimSuffix(strings.TrimSuffix(table, bare), "."), bare, name},
	}, &count)
	return count > 0, err
}
