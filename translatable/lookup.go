package translatable

import (
	"database/sql/driver"
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// searchable reports whether Migrate indexes the field's translations.
func (f *field) searchable(table registry.Table) bool { return f.hasIndex || table.Owns(f.Field) }

// equality is a condition that a column holds one of some plain values.
type equality struct {
	column string
	values []any
}

func (e equality) on(alias string) clause.Expression {
	return clause.IN{Column: clause.Column{Table: alias, Name: e.column}, Values: e.values}
}

// lookup is a filter that lets the indexes find the rows for an equality on a
// translated column, or nil. What a locale shows is computed, so no index has
// it, but each match has the value in its own column or in a translation. The
// caller's condition stays, and decides.
func (r *rules) lookup(stmt *gorm.Statement, table registry.Table, t translationTable, through lens) clause.Expression {
	required := equalities(stmt, change.Conditions(stmt))
	for _, e := range required {
		f := r.field(e.column)
		if f == nil || !f.searchable(table) {
			continue
		}
		chain, own := through.sources(f)
		if !own && slices.ContainsFunc(e.values, func(v any) bool { return change.ValueOf(stmt.Context, f.Field, v).IsZero() || isZeroText(v) }) {
			continue // Rows without any translation show it too.
		}
		const candidate = "candidate"
		found := clause.Expr{SQL: "SELECT ? FROM ? " + candidate + " WHERE ? AND ? IN ?", Vars: []any{
			sqltext.List(meta.ColumnsNamed(candidate, t.Owner)), t, e.on(candidate), clause.Column{Table: candidate, Name: t.Locale}, chain,
		}}
		if own {
			// The model's index may start with another column, such as a tenant.
			conditions := []clause.Expression{e.on(candidate)}
			for _, other := range required {
				if r.field(other.column) == nil && r.model.FieldsByDBName[other.column] != nil {
					conditions = append(conditions, other.on(candidate))
				}
			}
			found = clause.Expr{SQL: "? UNION ALL SELECT ? FROM ? " + candidate + " WHERE ?", Vars: []any{
				found, sqltext.List(meta.ColumnsNamed(candidate, t.Key)), table, change.All(conditions...),
			}}
		}
		// MySQL would run a bare UNION again for each row.
		return clause.Expr{SQL: "(?) IN (SELECT * FROM (?) candidates)", Vars: []any{sqltext.List(meta.ColumnsNamed(clause.CurrentTable, t.Key)), found}}
	}
	return nil
}

// equalities finds the equalities on the statement's own table that every row
// must meet.
func equalities(stmt *gorm.Statement, conditions []clause.Expression) []equality {
	var found []equality
	for _, condition := range conditions {
		var column any
		var values []any
		switch c := condition.(type) {
		case clause.OrConditions:
			if len(c.Exprs) == 1 {
				return nil // This is how GORM holds db.Or.
			}
		case clause.AndConditions:
			if len(c.Exprs) == 1 && mayEscape(c.Exprs[0]) {
				return nil
			}
			found = append(found, equalities(stmt, c.Exprs)...)
		case clause.Eq:
			column, values = c.Column, []any{c.Value}
		case clause.IN:
			column, values = c.Column, c.Values
		case clause.Expr:
			if name, ok := strings.CutSuffix(strings.TrimSpace(c.SQL), "?"); ok && len(c.Vars) == 1 {
				if name, ok = strings.CutSuffix(strings.TrimSpace(name), "="); ok {
					column, values = strings.TrimSpace(name), c.Vars
				}
			}
		}
		if mayEscape(condition) {
			return nil
		}
		// Each value is bound twice more.
		const mostValues = 1000
		if name, ok := ownColumn(stmt, column); ok && len(values) > 0 && len(values) <= mostValues && !slices.ContainsFunc(values, isNotPlain) {
			found = append(found, equality{name, values})
		}
	}
	return found
}

var orWord = regexp.MustCompile(`(?i)\bx?or\b|\|\|`)

// mayEscape reports whether hand-written SQL has an OR that GORM leaves without
// brackets, as it does unless there is a space on both sides.
func mayEscape(condition clause.Expression) bool {
	var text string
	switch c := condition.(type) {
	case clause.Expr:
		text = c.SQL
	case clause.NamedExpr:
		text = c.SQL
	}
	return orWord.MatchString(text) && !strings.Contains(strings.ToUpper(text), clause.OrWithSpace)
}

var unquote = strings.NewReplacer("`", "", `"`, "")

// splitColumn takes "table.column" or "column" apart, quoted or not.
func splitColumn(column clause.Column) (table, name string) {
	table, name = column.Table, unquote.Replace(strings.TrimSpace(column.Name))
	if before, after, dotted := strings.Cut(name, "."); dotted && table == "" {
		return before, after
	}
	return table, name
}

// ownColumn returns the name in a reference that may be to the statement's own table.
func ownColumn(stmt *gorm.Statement, reference any) (string, bool) {
	column, _ := reference.(clause.Column)
	if text, ok := reference.(string); ok {
		column.Name = text
	}
	table, name := splitColumn(column)
	return name, name != "" && (table == "" || table == clause.CurrentTable || table == stmt.Table)
}

// isNotPlain is true for NULL, lists and SQL.
func isNotPlain(value any) bool {
	switch value.(type) {
	case change.Value:
	case clause.Expression, gorm.Valuer:
		return true
	}
	plain, err := driver.DefaultParameterConverter.ConvertValue(value)
	return err != nil || plain == nil
}

// isZeroText is true for spaces alone, which MySQL takes for the empty string.
func isZeroText(value any) bool {
	text, ok := value.(string)
	return ok && strings.TrimSpace(text) == ""
}
