package dialect

import (
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// TranslationIndex is the table of what each locale shows for some columns. It has
// the Owner and Locale of the translations, and a row for each pair of them.
type TranslationIndex struct {
	Translations meta.TranslationTable
	Name         string
	// Chains has, for each locale, that one and then its fallbacks.
	Chains  [][]string
	Columns []IndexedColumn
}

// IndexedColumn is a column of a TranslationIndex.
type IndexedColumn struct {
	Name string
	// Missing is "" for one that falls back, and else as in OverlayColumn.
	Missing string
	IsText  bool
}

// ColumnNames lists all columns of the table.
func (x TranslationIndex) ColumnNames() []string {
	names := x.Translations.PrimaryKey()
	for _, column := range x.Columns {
		names = append(names, column.Name)
	}
	return names
}

// OwnerKey is the translated table's key, as a condition for Shown names it.
func (x TranslationIndex) OwnerKey() []clause.Column {
	key := make([]clause.Column, len(x.Translations.Key))
	for i, name := range x.Translations.Key {
		key[i] = clause.Column{Table: overlaid, Name: name}
	}
	return key
}

const (
	shownLocale = "shown_locale"
	indexRow    = "index_row"
)

// Shown is a query for the rows that the table should have, of the owners that meet a condition.
func (d Translations) Shown(x TranslationIndex, where clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		d.writeShown(b, x)
		sqltext.Write(b, " WHERE ")
		where.Build(b)
	})
}

// Outdated is Shown for the rows that the table lacks, or has with other values. It binds no value.
func (d Translations) Outdated(x TranslationIndex) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		d.writeShown(b, x)
		x.writeJoin(b, x.Name, indexRow)
		writeQualified(b, shownLocale, x.Translations.Locale)
		sqltext.Write(b, " WHERE ")
		writeQualified(b, indexRow, x.Translations.Locale)
		sqltext.Write(b, " IS NULL")
		for _, column := range x.Columns {
			clause.Expr{SQL: " OR " + d.differs(column), Vars: []any{clause.Column{Table: indexRow, Name: column.Name}, x.value(column)}}.Build(b)
		}
	})
}

// differs compares two values exactly, as texts that a collation takes for equal are not shown alike.
func (d Translations) differs(column IndexedColumn) string {
	switch {
	case d == sqlite:
		return "? IS NOT ? COLLATE BINARY"
	case d == postgres && column.IsText:
		return `CAST(? AS text) COLLATE "C" IS DISTINCT FROM CAST(? AS text)`
	case d == postgres:
		return "? IS DISTINCT FROM ?"
	case column.IsText:
		return "NOT (CAST(? AS BINARY) <=> CAST(? AS BINARY))"
	}
	return "NOT (? <=> ?)"
}

func (d Translations) writeShown(b clause.Builder, x TranslationIndex) {
	t := x.Translations
	locale := clause.Column{Table: shownLocale, Name: t.Locale}
	clause.Expr{SQL: "SELECT ?, ?", Vars: []any{sqltext.List(x.OwnerKey()), locale}}.Build(b)
	for _, column := range x.Columns {
		sqltext.Write(b, ", ")
		x.value(column).Build(b)
	}
	// The first branch gives the locales the type and collation of their column.
	clause.Expr{
		SQL:  " FROM ? " + overlaid + " CROSS JOIN (SELECT ? FROM ? WHERE 1=0",
		Vars: []any{clause.Table{Name: t.Of}, clause.Column{Name: t.Locale}, clause.Table{Name: t.Name}},
	}.Build(b)
	for _, chain := range x.Chains {
		sqltext.Write(b, " UNION ALL SELECT "+literal(chain[0]))
	}
	sqltext.Write(b, ") "+shownLocale)
	x.writeJoin(b, t.Name, levelAlias(0))
	b.WriteQuoted(locale)
	for level := 1; level < x.depth(); level++ {
		x.writeJoin(b, t.Name, levelAlias(level))
		sqltext.Write(b, "CASE ")
		b.WriteQuoted(locale)
		for _, chain := range x.Chains {
			if level < len(chain) {
				sqltext.Write(b, " WHEN "+literal(chain[0])+" THEN "+literal(chain[level]))
			}
		}
		sqltext.Write(b, " END")
	}
}

func (x TranslationIndex) depth() int {
	return len(slices.MaxFunc(x.Chains, func(a, b []string) int { return len(a) - len(b) }))
}

// writeJoin ends where the joined row's locale is to be named.
func (x TranslationIndex) writeJoin(b clause.Builder, table, alias string) {
	sqltext.Write(b, " LEFT JOIN ")
	b.WriteQuoted(table)
	sqltext.Write(b, " "+alias+" ON ")
	writeOwnedIn(b, x.Translations, alias)
}

func (x TranslationIndex) value(column IndexedColumn) clause.Expression {
	shown := OverlayColumn{Name: column.Name, Depth: 1, Missing: column.Missing}
	if column.Missing == "" {
		shown.Depth = x.depth()
	}
	return sqltext.Func(func(b clause.Builder) { Overlay{}.writeCoalesce(b, shown, true) })
}

// StoreShown writes rows to the table. rows is a query, or a VALUES list.
//
// It also rewrites those that stay the same. Above READ COMMITTED, PostgreSQL then
// fails a later writer whose snapshot lacks this one's translations.
func (d Translations) StoreShown(x TranslationIndex, rows clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "INSERT INTO ")
		b.WriteQuoted(x.Name)
		sqltext.Write(b, " ")
		b.WriteQuoted(x.ColumnNames())
		sqltext.Write(b, " ")
		rows.Build(b)
		if d == mysql {
			sqltext.Write(b, " ON DUPLICATE KEY UPDATE ")
		} else {
			sqltext.Write(b, " ON CONFLICT ")
			b.WriteQuoted(x.Translations.PrimaryKey())
			sqltext.Write(b, " DO UPDATE SET ")
		}
		set := make([]clause.Expression, len(x.Columns))
		for i, column := range x.Columns {
			set[i] = clause.Expr{SQL: "? = ?", Vars: []any{clause.Column{Name: column.Name}, Inserts(d).Proposed(column.Name)}}
			// The query's tables have that name too.
			if own := (clause.Column{Table: meta.BareName(x.Name), Name: column.Name}); d == mysql {
				set[i] = clause.Expr{SQL: "? = VALUES(?)", Vars: []any{own, own}}
			}
		}
		sqltext.List(set).Build(b)
	})
}
