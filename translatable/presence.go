package translatable

import (
	"cmp"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// presence is the condition that a statement's Translated or Untranslated puts
// on the rows of a table, or nil.
func (r *rules) presence(db *gorm.DB, table, alias, locale string) clause.Expression {
	wanted, asked := translated.Get(db)
	switch {
	case !asked, wanted && locale == r.locales.standard:
		return nil
	case locale == r.locales.standard:
		return clause.Expr{SQL: "1=0"}
	}
	const translation = "translation_row"
	// A subquery in FROM has no name, and is taken to be of the model's own table.
	t := r.tableOf(cmp.Or(table, r.model.Table))
	// A translation whose fields have all been cleared is none.
	filled := make([]clause.Expression, len(r.fields))
	for i, f := range r.fields {
		filled[i] = clause.Neq{Column: clause.Column{Table: translation, Name: f.DBName}}
	}
	exists := clause.Expr{SQL: "EXISTS (SELECT 1 FROM ? " + translation + " WHERE ? AND ? = ? AND ?)", Vars: []any{
		t, change.All(t.OwnedBy(translation, alias)...), clause.Column{Table: translation, Name: t.Locale}, locale, clause.Or(filled...),
	}}
	if !wanted {
		exists.SQL = "NOT " + exists.SQL
	}
	return exists
}
