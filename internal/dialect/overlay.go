package dialect

import (
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Overlay is a SELECT of a table with its translations laid over it.
type Overlay struct {
	meta.TranslationTable
	// Locales are tried in order.
	Locales []string
	Columns []OverlayColumn
	Use     Use
	// Index is the table that the Indexed columns come from, if there are any.
	Index string
	// Suffix ends the SELECT, as ForUpdate does.
	Suffix string
	// OwnersOnly keeps the Suffix from locking translations, and their gaps.
	OwnersOnly bool
}

// Use says what a statement does with an Overlay.
type Use int

const (
	// Scanning statements may need the translations of any number of rows.
	Scanning Use = iota
	// Paging statements need those of a few.
	Paging
	// PagingByIndex is Paging in the order of an Indexed column, through all rows.
	PagingByIndex
	// Locking statements end in FOR UPDATE or its kin.
	Locking
)

// OverlayColumn is one column of an Overlay.
type OverlayColumn struct {
	Name string
	// Depth is how many of the locales are tried: 0 for an untranslated column.
	Depth int
	// Indexed takes the value from the Index, and needs no Depth.
	Indexed bool
	// Missing is the SQL for a value that none of them has. Where it is empty,
	// the table's own column shows.
	Missing string
	// Collation is the stored column's, or "".
	Collation string
	// Cast is another type to show the column in, or "".
	Cast string
}

const overlaid = "owner_row"

// Overlay writes the SELECT in the form that the database merges into the
// statement around it, so that the table's indexes stay usable.
func (d Translations) Overlay(o Overlay) clause.Expression {
	// MySQL does not merge a derived table with subqueries among its columns.
	// SQLite does not merge a join into the right side of a LEFT JOIN. PostgreSQL
	// cannot lock an outer join.
	joined := d == mysql || d == postgres && o.Use != Locking
	depth := slices.MaxFunc(o.Columns, func(a, b OverlayColumn) int { return a.Depth - b.Depth }).Depth
	return sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "SELECT "+d.byIndexHint(depth))
		for i, column := range o.Columns {
			if i > 0 {
				sqltext.Write(b, ",")
			}
			if column.Cast != "" {
				sqltext.Write(b, "CAST(")
			}
			inIndex := d.nameInIndex(o, column)
			switch {
			case inIndex != "":
				writeQualified(b, indexRow, inIndex)
			case column.Depth == 0:
				writeQualified(b, overlaid, column.Name)
			case d == sqlite:
				o.writeFirstFound(b, column)
			default:
				o.writeCoalesce(b, column, joined)
			}
			if column.Cast != "" {
				sqltext.Write(b, " AS "+column.Cast+")")
			}
			if column.Depth > 0 || inIndex != "" || column.Cast != "" {
				sqltext.Write(b, " AS ")
				b.WriteQuoted(column.Name)
			}
		}
		sqltext.Write(b, " FROM ")
		d.writeOwner(b, o)
		for level := 0; joined && level < depth; level++ {
			if d == postgres && (o.Use == Paging || o.Use == PagingByIndex) {
				// A plain join would be merged, from the first translation on.
				sqltext.Write(b, " LEFT JOIN LATERAL (SELECT * FROM ")
				o.writeLevel(b, level, " WHERE ")
				sqltext.Write(b, " OFFSET 0) "+levelAlias(level)+" ON true")
			} else {
				sqltext.Write(b, " LEFT JOIN ")
				o.writeLevel(b, level, " ON ")
			}
		}
		sqltext.Write(b, o.Suffix)
	})
}

// nameInIndex is the column of the Index that a value comes from, or "". On MySQL a page
// takes the key from there too, or ORDER BY title, id would sort all rows.
func (d Translations) nameInIndex(o Overlay, column OverlayColumn) string {
	if column.Indexed {
		return column.Name
	}
	if i := slices.Index(o.Key, column.Name); i >= 0 && o.Use == PagingByIndex && d == mysql {
		return o.Owner[i]
	}
	return ""
}

// byIndexHint has MySQL look translations up by index. Where there are few, it would use
// a hash join. That loses the order of the rows, so a page would sort them all.
func (d Translations) byIndexHint(depth int) string {
	if d != mysql || depth == 0 {
		return ""
	}
	hint := "/*+ "
	for level := range depth {
		hint += "INDEX(" + levelAlias(level) + ") "
	}
	return hint + "*/ "
}

// writeOwner names the translated table, joined to its Index if it has one.
func (d Translations) writeOwner(b clause.Builder, o Overlay) {
	join := " JOIN "
	if o.Use == PagingByIndex && d == mysql { // It chooses the order of tables with no regard to a LIMIT.
		join = " STRAIGHT_JOIN "
	}
	if o.Index != "" {
		b.WriteQuoted(o.Index)
		sqltext.Write(b, " "+indexRow+join)
	}
	b.WriteQuoted(o.Of)
	sqltext.Write(b, " "+overlaid)
	if o.Index != "" {
		sqltext.Write(b, " ON ")
		writeOwnedIn(b, o.TranslationTable, indexRow)
		b.AddVar(b, o.Locales[0])
	}
}

func (o Overlay) writeCoalesce(b clause.Builder, column OverlayColumn, joined bool) {
	sqltext.Write(b, "COALESCE(")
	for level := range column.Depth {
		if joined {
			writeQualified(b, levelAlias(level), column.Name)
		} else {
			sqltext.Write(b, "(")
			o.writeProbe(b, column, level)
			sqltext.Write(b, ")")
		}
		sqltext.Write(b, ",")
	}
	if column.Missing == "" {
		writeQualified(b, overlaid, column.Name)
	} else {
		sqltext.Write(b, column.Missing)
	}
	sqltext.Write(b, ")")
}

// writeFirstFound is COALESCE for SQLite, where a function's result has no
// declared type: times would come back as text, and 5 would not equal '5'. A
// subquery has the type of its last SELECT.
func (o Overlay) writeFirstFound(b clause.Builder, column OverlayColumn) {
	sqltext.Write(b, "(")
	for level := range column.Depth {
		o.writeProbe(b, column, level)
		sqltext.Write(b, " AND ")
		writeQualified(b, levelAlias(level), column.Name)
		sqltext.Write(b, " IS NOT NULL UNION ALL ")
	}
	if column.Missing != "" {
		sqltext.Write(b, "SELECT "+column.Missing+" UNION ALL ")
	}
	sqltext.Write(b, "SELECT ")
	writeQualified(b, overlaid, column.Name)
	sqltext.Write(b, ")")
	if column.Collation != "" {
		sqltext.Write(b, " COLLATE "+column.Collation)
	}
}

func (o Overlay) writeProbe(b clause.Builder, column OverlayColumn, level int) {
	sqltext.Write(b, "SELECT ")
	writeQualified(b, levelAlias(level), column.Name)
	sqltext.Write(b, " FROM ")
	o.writeLevel(b, level, " WHERE ")
}

// writeLevel names the translation table and picks the row's translation in one locale.
func (o Overlay) writeLevel(b clause.Builder, level int, keyword string) {
	alias := levelAlias(level)
	if o.OwnersOnly && o.Suffix != "" {
		clause.Expr{SQL: "(SELECT * FROM ?)", Vars: []any{clause.Table{Name: o.Name}}}.Build(b)
	} else {
		b.WriteQuoted(o.Name)
	}
	sqltext.Write(b, " "+alias+keyword)
	writeOwnedIn(b, o.TranslationTable, alias)
	b.AddVar(b, o.Locales[level])
}

// writeOwnedIn is the condition that the alias belongs to the row at hand. It ends
// where its locale is to be named.
func writeOwnedIn(b clause.Builder, t meta.TranslationTable, alias string) {
	for i, owner := range t.Owner {
		writeQualified(b, alias, owner)
		sqltext.Write(b, " = ")
		writeQualified(b, overlaid, t.Key[i])
		sqltext.Write(b, " AND ")
	}
	writeQualified(b, alias, t.Locale)
	sqltext.Write(b, " = ")
}

func levelAlias(level int) string { return "t" + strconv.Itoa(level+1) }

func writeQualified(b clause.Builder, alias, column string) {
	sqltext.Write(b, alias)
	sqltext.Write(b, ".")
	b.WriteQuoted(column)
}

// GroupsByKeyOfTablesOnly reports whether GROUP BY a key lets the row's other
// columns be selected from a stored table, but not from a derived one. On MySQL
// that is so under ONLY_FULL_GROUP_BY.
func (d Translations) GroupsByKeyOfTablesOnly() bool { return d != sqlite }

// LocksDerivedTables reports whether a statement's FOR UPDATE reaches the rows
// under a derived table, which else needs a suffix of its own.
func (d Translations) LocksDerivedTables() bool { return d != mysql }

// WaitsWithOldSnapshot reports whether a locking read that had to wait sees
// the latest version of the locked rows, but older ones of all else.
func (d Translations) WaitsWithOldSnapshot() bool { return d == postgres }

// Groupable reports whether GROUP BY takes a column of this SQL type, if need
// be once it is cast to another.
func (d Types) Groupable(columnType string) (cast string, ok bool) {
	if d != postgres {
		return "", true
	}
	switch columnType {
	case "json", "json[]":
		return strings.Replace(columnType, "json", "jsonb", 1), true
	case "xml", "point", "line", "lseg", "box", "path", "polygon", "circle":
		return "", false
	}
	return "", true
}
