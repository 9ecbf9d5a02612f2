package dialect

import (
	"strconv"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// LocaleSize is the width of a translation table's locale column.
const LocaleSize = 35

// StoredColumn is a column as the database has it.
type StoredColumn struct {
	Name string
	// Type is its SQL type, with its collation where the catalog gives one.
	Type string
}

// StoredColumns is a query for the name and type of each visible column of a
// table, in order. It finds none for a table that does not exist.
func (d Catalog) StoredColumns(db *gorm.DB, table string) clause.Expression {
	switch d {
	case postgres:
		return clause.Expr{SQL: "SELECT CAST(a.attname AS text), format_type(a.atttypid, a.atttypmod) || " +
			"CASE WHEN a.attcollation <> t.typcollation THEN ' COLLATE ' || (SELECT CAST(CAST(c.collnamespace AS regnamespace) AS text) || '.' || quote_ident(c.collname) " +
			"FROM pg_collation c WHERE c.oid = a.attcollation) ELSE '' END " +
			"FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid " +
			"WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum", Vars: []any{db.Statement.Quote(table)}}
	case mysql:
		return clause.Expr{SQL: "SELECT column_name, CONCAT(column_type, COALESCE(CONCAT(' COLLATE ', collation_name), '')) FROM information_schema.columns " +
			"WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND extra NOT LIKE '%INVISIBLE%' ORDER BY ordinal_position",
			Vars: []any{qualifierOf(table), meta.BareName(table)}}
	}
	return clause.Expr{SQL: "SELECT name, type FROM pragma_table_xinfo(?, NULLIF(?, '')) WHERE hidden <> 1 ORDER BY cid", Vars: []any{meta.BareName(table), qualifierOf(table)}}
}

// qualifierOf returns the schema in a table's name, or "".
func qualifierOf(table string) string {
	return table[:max(0, strings.LastIndexByte(table, '.'))]
}

// CreateTranslationTable creates the table with its key columns, whose types
// follow Owner.
func (d Catalog) CreateTranslationTable(db *gorm.DB, t TranslationTable, ownerTypes []string) error {
	quote := db.Statement.Quote
	var parts []string
	for i, name := range t.Owner {
		parts = append(parts, quote(name)+" "+ownerTypes[i]+" NOT NULL")
	}
	parts = append(parts, quote(t.Locale)+" varchar("+strconv.Itoa(LocaleSize)+") NOT NULL", "PRIMARY KEY "+quote(t.primaryKey()), d.ownerConstraint(db, t))
	return execText(db, "CREATE TABLE IF NOT EXISTS "+quote(t.Name)+" ("+strings.Join(parts, ", ")+")")
}

func (d Catalog) ownerConstraint(db *gorm.DB, t TranslationTable) string {
	quote := db.Statement.Quote
	of, onDelete := t.Of, " ON DELETE CASCADE"
	if d == sqlite {
		// GORM alters a SQLite table by dropping it, which would set off a
		// cascade. A trigger does the deleting, and a drop fires none.
		of, onDelete = meta.BareName(of), ""
	}
	return "CONSTRAINT " + quote(Identifier("fk", meta.BareName(t.Name), "owner")) + " FOREIGN KEY " + quote(t.Owner) +
		" REFERENCES " + quote(of) + " " + quote(t.Key) + " ON UPDATE CASCADE" + onDelete
}

// TieTranslations makes sure that translations go with their owner, and follow
// its key. The tie is lost when the owner's table is dropped and made again.
func (d Catalog) TieTranslations(db *gorm.DB, t TranslationTable) error {
	query := clause.Expr{SQL: "SELECT COUNT(*) FROM pg_constraint WHERE contype = 'f' AND conrelid = to_regclass(?) AND confrelid = to_regclass(?)",
		Vars: []any{db.Statement.Quote(t.Name), db.Statement.Quote(t.Of)}}
	switch d {
	case sqlite:
		return createOwnerTriggers(db, t)
	case mysql:
		query = clause.Expr{SQL: "SELECT COUNT(*) FROM information_schema.referential_constraints " +
			"WHERE constraint_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND referenced_table_name = ?",
			Vars: []any{qualifierOf(t.Name), meta.BareName(t.Name), meta.BareName(t.Of)}}
	}
	var tied int
	if err := (Conn{DB: db}).Scan(query, &tied); err != nil || tied > 0 {
		return err
	}
	return execText(db, "ALTER TABLE "+db.Statement.Quote(t.Name)+" ADD "+d.ownerConstraint(db, t))
}

// AddNullableColumn adds a column that may be NULL.
func (d Catalog) AddNullableColumn(db *gorm.DB, table string, column StoredColumn) error {
	return execText(db, "ALTER TABLE "+db.Statement.Quote(table)+" ADD COLUMN "+db.Statement.Quote(column.Name)+" "+column.Type+" NULL")
}

// RetypeColumn gives a column another type. It fails where a stored value does
// not fit. SQLite's columns take any value as they are.
func (d Catalog) RetypeColumn(db *gorm.DB, table string, column StoredColumn, nullable bool) error {
	alter, name := "ALTER TABLE "+db.Statement.Quote(table), db.Statement.Quote(column.Name)
	switch d {
	case postgres:
		// An explicit cast cuts text to the new length, where the implicit one fails.
		using := ""
		if bare, _, _ := strings.Cut(column.Type, " COLLATE "); !strings.HasPrefix(bare, "character") {
			using = " USING CAST(" + name + " AS " + bare + ")"
		}
		return execText(db, alter+" ALTER COLUMN "+name+" TYPE "+column.Type+using)
	case mysql:
		null := " NOT NULL"
		if nullable {
			null = " NULL"
		}
		return execText(db, alter+" MODIFY COLUMN "+name+" "+column.Type+null)
	}
	return nil
}

func execText(db *gorm.DB, statement string) error {
	_, err := Conn{DB: db}.Exec(clause.Expr{SQL: statement})
	return err
}

// WithCollation completes a column's type with the collation that its model
// declares, where the catalog does not tell it.
func (d Catalog) WithCollation(column StoredColumn, collation string) StoredColumn {
	if d == sqlite && collation != "" {
		column.Type += " COLLATE " + collation
	}
	return column
}
