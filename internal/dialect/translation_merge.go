package dialect

import (
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Presence is what is known of the translations that a write stores.
type Presence int

const (
	// AllStored translations exist.
	AllStored Presence = iota
	// SomeMissing translations may exist or not.
	SomeMissing
	// NewOwners have just been inserted, and can have none.
	NewOwners
)

// MergeTranslations returns the statements that add translations, or complete
// the stored ones. Each row has its owner, its locale and then a value for each
// of the columns, where NULL leaves the stored value as it is.
func (d Translations) MergeTranslations(t meta.TranslationTable, columns []string, rows [][]any, presence Presence) []clause.Expression {
	key := t.PrimaryKey()
	stored, onConflict := "stored_row", clause.Expr{SQL: " ON CONFLICT ? DO UPDATE SET ?", Vars: []any{sqltext.Func(func(b clause.Builder) { b.WriteQuoted(key) })}}
	if d == mysql {
		stored, onConflict = "", clause.Expr{SQL: " ON DUPLICATE KEY UPDATE ?"}
	}
	insert := func(columns []string, rows [][]any, set ...clause.Expression) clause.Expression {
		return sqltext.Func(func(b clause.Builder) {
			sqltext.Write(b, "INSERT INTO ")
			b.WriteQuoted(t.Name)
			if stored != "" {
				sqltext.Write(b, " AS "+stored)
			}
			sqltext.Write(b, " ")
			b.WriteQuoted(slices.Concat(key, columns))
			sqltext.Write(b, " VALUES ")
			sqltext.List(rows).Build(b)
			if len(set) > 0 {
				clause.Expr{SQL: onConflict.SQL, Vars: append(slices.Clip(onConflict.Vars), sqltext.List(set))}.Build(b)
			}
		})
	}
	set := make([]clause.Expression, len(columns))
	for i, name := range columns {
		set[i] = clause.Expr{SQL: "? = COALESCE(?, ?)", Vars: []any{clause.Column{Name: name}, Inserts(d).Proposed(name), clause.Column{Table: stored, Name: name}}}
	}
	switch {
	case !Inserts(d).UpsertsOnAnyKey() || presence == AllStored:
		return []clause.Expression{insert(columns, rows, set...)}
	case presence == NewOwners:
		return []clause.Expression{insert(columns, rows)}
	}
	// A unique index of the user's would lead the upsert to another owner's
	// translation. It meets the primary key first, once that is there.
	keys := make([][]any, len(rows))
	for i, row := range rows {
		keys[i] = row[:len(key)]
	}
	locale := clause.Column{Name: t.Locale}
	return []clause.Expression{insert(nil, keys, clause.Expr{SQL: "? = ?", Vars: []any{locale, locale}}), insert(columns, rows, set...)}
}
