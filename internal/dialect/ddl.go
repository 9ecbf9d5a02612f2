package dialect

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// DDL writes statements that change the schema. Each is complete, and binds no value.
type DDL struct {
	d     Catalog
	quote func(any) string
}

// DDL returns that for the quoting of db.
func (d Catalog) DDL(db *gorm.DB) DDL { return DDL{d, db.Statement.Quote} }

// Index is an index to create.
type Index struct {
	Table, Name string
	Columns     []StoredColumn
	Unique      bool
	// Hash is for one column that OutgrowsBTree.
	Hash bool
	// Where is SQL without bound values, or "". It needs HasPartialIndexes.
	Where string
}

// HasPartialIndexes reports whether an index can have a condition. Where not, a
// unique one can end in a column from AddConditionColumn.
func (d Catalog) HasPartialIndexes() bool { return d != mysql }

// CreateIndex adds an index.
func (s DDL) CreateIndex(index Index) string {
	// MySQL's keys have at most 3,072 bytes, and a character up to four.
	const mostCharacters, prefix = 740, 191
	characters := 0
	for _, column := range index.Columns {
		characters += column.Length
	}
	columns := make([]string, len(index.Columns))
	for i, column := range index.Columns {
		columns[i] = s.quote(column.Name)
		switch unbounded := column.isUnbounded(); {
		case s.d != mysql || index.Unique:
		case strings.HasPrefix(column.SQL, "tiny") && unbounded:
			columns[i] += "(63)"
		case unbounded, column.Length > prefix && characters > mostCharacters:
			columns[i] += "(" + strconv.Itoa(min(prefix, mostCharacters/len(columns))) + ")"
		}
	}
	create, name, table, where := "CREATE INDEX ", index.Name, index.Table, ""
	if index.Unique {
		create = "CREATE UNIQUE INDEX "
	}
	if index.Where != "" {
		where = " WHERE " + index.Where
	}
	if s.d == sqlite { // It wants the schema on the index's name.
		name, table = meta.Beside(table, name), meta.BareName(table)
	}
	on := " ON " + s.quote(table)
	if index.Hash {
		on += " USING hash"
	}
	return create + s.quote(name) + on + " (" + strings.Join(columns, ", ") + ")" + where
}

// DropIndex removes an index of a table. It is not for MySQL.
func (s DDL) DropIndex(table, name string) string {
	return "DROP INDEX " + s.quote(meta.Beside(table, name))
}

// AddConditionColumn adds a generated, invisible column: 1 on a row that meets the
// condition, and else NULL, which never collides.
func (s DDL) AddConditionColumn(table, column, condition string) string {
	return "ALTER TABLE " + s.quote(table) + " ADD COLUMN " + column + " TINYINT AS (IF(" + condition + ", 1, NULL)) STORED INVISIBLE"
}

// NewTable is a table to create.
type NewTable struct {
	Name string
	// Serial is a first column that numbers the rows and is their key, or "".
	Serial string
	// Required columns cannot be NULL. Without Serial they are the key.
	Required, Optional []StoredColumn
	// Constraint is from ForeignKey, or "".
	Constraint string
}

// CreateTable adds a table.
func (s DDL) CreateTable(t NewTable) string {
	var parts, key []string
	if t.Serial != "" {
		parts = append(parts, s.quote(t.Serial)+" "+map[Catalog]string{sqlite: "integer", postgres: "bigserial", mysql: "bigint AUTO_INCREMENT"}[s.d]+" PRIMARY KEY")
	}
	for _, column := range t.Required {
		parts, key = append(parts, s.quote(column.Name)+" "+column.SQL+" NOT NULL"), append(key, column.Name)
	}
	for _, column := range t.Optional {
		parts = append(parts, s.quote(column.Name)+" "+column.SQL+" NULL")
	}
	if t.Serial == "" {
		parts = append(parts, "PRIMARY KEY "+s.quote(key))
	}
	if t.Constraint != "" {
		parts = append(parts, t.Constraint)
	}
	return "CREATE TABLE " + s.quote(t.Name) + " (" + strings.Join(parts, ", ") + ")" + map[Catalog]string{mysql: " ENGINE=InnoDB"}[s.d]
}

// AddColumn adds one that may be NULL.
func (s DDL) AddColumn(table string, column StoredColumn) string {
	return "ALTER TABLE " + s.quote(table) + " ADD COLUMN " + s.quote(column.Name) + " " + column.SQL + " NULL"
}

// ChangeType gives a column another type. It fails where a stored value does not
// fit, and is not for a database that KeepsValuesAsGiven.
func (s DDL) ChangeType(table string, column StoredColumn, nullable bool) string {
	alter, name := "ALTER TABLE "+s.quote(table), s.quote(column.Name)
	if s.d == mysql {
		return alter + " MODIFY COLUMN " + name + " " + column.SQL + map[bool]string{true: " NULL", false: " NOT NULL"}[nullable]
	}
	// An explicit cast cuts text to the new length, where the implicit one fails.
	using := ""
	if bare, _, _ := strings.Cut(column.SQL, " COLLATE "); !strings.HasPrefix(bare, "character") {
		using = " USING CAST(" + name + " AS " + bare + ")"
	}
	return alter + " ALTER COLUMN " + name + " TYPE " + column.SQL + using
}

// DeleteIfEmpty removes all rows of a table, if its owner has none.
func (s DDL) DeleteIfEmpty(table, owner string) string {
	statement := "DELETE FROM " + s.quote(table) + " WHERE NOT EXISTS (SELECT 1 FROM " + s.quote(owner) + ")"
	switch s.d {
	case postgres:
		statement += " AND NOT row_security_active(" + literal(s.quote(owner)) + ")"
	case mysql:
		statement = WithoutSafeUpdates(statement)
	}
	return statement
}

// literal is a text in PostgreSQL's or SQLite's SQL.
func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

var mysqlTextBytes = map[string]int{
	"tinytext": 1<<8 - 1, "text": 1<<16 - 1, "mediumtext": 1<<24 - 1, "tinyblob": 1<<8 - 1, "blob": 1<<16 - 1, "mediumblob": 1<<24 - 1,
}

// Loses is the condition that a row's value would not come through a change of its column's type
// whole, although the change would succeed.
func (s DDL) Loses(from, to StoredColumn) string {
	name := s.quote(from.Name)
	isNumber := func(c StoredColumn) bool { return c.Kind >= Integer && c.Kind <= Single }
	charset := func(c StoredColumn) string {
		_, collation, _ := strings.Cut(c.SQL, " COLLATE ")
		set, _, _ := strings.Cut(collation, "_")
		return set
	}
	switch target := strings.NewReplacer(" unsigned", "", "timestamp", "datetime").Replace(to.base); {
	case s.d == postgres && (isNumber(from) && isNumber(to) || from.Kind.IsTime() && to.Kind.IsTime()):
		return name + " <> CAST(CAST(" + name + " AS " + to.base + ") AS " + from.base + ")"
	case from.Kind == to.Kind && to.Length > 0 && (s.d == postgres || charset(from) == charset(to)):
		return "CHAR_LENGTH(" + name + ") > " + strconv.Itoa(to.Length)
	case s.d == postgres:
		return "false"
	case isNumber(from) && to.Kind == Integer:
		return fmt.Sprintf("%[1]s <> ROUND(%[1]s) OR %[1]s NOT BETWEEN %d AND %d", name, to.Lowest, to.Highest)
	case isNumber(from) && isNumber(to), from.Kind.IsTime() && to.Kind.IsTime():
		return name + " <> CAST(" + name + " AS " + target + ")"
	case from.Kind == to.Kind && (to.Kind == Text || to.Kind == Bytes) && charset(from) == charset(to):
		return "LENGTH(" + name + ") > " + strconv.Itoa(cmp.Or(mysqlTextBytes[to.base], math.MaxInt32))
	}
	// In strict mode the change itself fails for any other value that does not fit.
	return name + " IS NOT NULL AND @@sql_mode NOT LIKE '%STRICT%'"
}
