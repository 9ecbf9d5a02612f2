package change

import (
	"database/sql"
	"maps"
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Conditions returns the parts of a statement's WHERE.
func Conditions(stmt *gorm.Statement) []clause.Expression {
	switch expression := stmt.Clauses["WHERE"].Expression.(type) {
	case nil:
		return nil
	case clause.Where:
		return expression.Exprs
	default:
		return []clause.Expression{expression}
	}
}

// SetConditions replaces a statement's WHERE.
func SetConditions(stmt *gorm.Statement, conditions []clause.Expression) {
	if len(conditions) == 0 {
		delete(stmt.Clauses, "WHERE")
		return
	}
	c := stmt.Clauses["WHERE"]
	c.Name, c.Expression = "WHERE", clause.Where{Exprs: conditions}
	stmt.Clauses["WHERE"] = c
}

// Narrow returns conditions that hold when the given ones and all the filters
// do. It adds brackets only where an OR may need them.
func Narrow(conditions []clause.Expression, filters ...clause.Expression) []clause.Expression {
	if len(filters) == 0 {
		return conditions
	}
	if len(conditions) == 1 && isOr(conditions[0]) {
		conditions = conditions[0].(clause.OrConditions).Exprs
	}
	if !MayHoldOr(conditions...) {
		return slices.Concat(conditions, filters)
	}
	bracketed := sqltext.Func(func(b clause.Builder) {
		sqltext.Write(b, "(")
		All(conditions...).Build(b)
		sqltext.Write(b, ")")
	})
	return append([]clause.Expression{bracketed}, filters...)
}

// GroupLikeGORM brackets conditions as GORM's own soft delete does: where they have a db.Or.
func GroupLikeGORM(conditions []clause.Expression) []clause.Expression {
	if len(conditions) > 1 && slices.ContainsFunc(conditions, isOr) {
		return []clause.Expression{clause.And(conditions...)}
	}
	return conditions
}

// isOr knows how GORM holds db.Or.
func isOr(condition clause.Expression) bool {
	or, ok := condition.(clause.OrConditions)
	return ok && len(or.Exprs) == 1
}

// MayHoldOr reports whether conditions that are written among others may have an OR
// outside all brackets.
func MayHoldOr(conditions ...clause.Expression) bool {
	return slices.ContainsFunc(conditions, func(condition clause.Expression) bool {
		switch c := condition.(type) {
		case In, clause.Eq, clause.Neq, clause.IN, clause.Gt, clause.Gte, clause.Lt, clause.Lte, clause.Like:
			return false
		case clause.AndConditions:
			return len(c.Exprs) == 1 && (MayHoldOr(c.Exprs...) || isNested(c.Exprs[0]))
		case clause.OrConditions:
			return isOr(c)
		case clause.NotConditions:
			return len(c.Exprs) == 1 && (MayHoldOr(c.Exprs...) || isNested(c.Exprs[0]))
		case clause.Expr:
			return textMayHoldOr(c.SQL, c.Vars)
		case clause.NamedExpr:
			return textMayHoldOr(c.SQL, c.Vars)
		}
		return true
	})
}

// isNested is true for SQL that GORM brackets only as a direct part of WHERE.
func isNested(condition clause.Expression) bool {
	switch c := condition.(type) {
	case clause.NamedExpr:
		return orWord.MatchString(c.SQL)
	case clause.AndConditions:
		return len(c.Exprs) == 1
	}
	return false
}

var orWord = regexp.MustCompile(`(?i)\bx?or\b|\|\|`)

// textMayHoldOr knows that GORM brackets SQL with an AND or OR between spaces.
func textMayHoldOr(text string, vars []any) bool {
	upper := strings.ToUpper(text)
	if strings.Contains(upper, clause.OrWithSpace) || strings.Contains(upper, clause.AndWithSpace) {
		return false
	}
	return (strings.Contains(upper, "OR") || strings.Contains(text, "||")) && orWord.MatchString(text) ||
		slices.ContainsFunc(vars, isSQL)
}

func isSQL(v any) bool {
	switch v := v.(type) {
	case sql.NamedArg:
		return isSQL(v.Value)
	case map[string]any:
		return slices.ContainsFunc(slices.Collect(maps.Values(v)), isSQL)
	case clause.Expression:
		return true
	}
	return false
}

// All writes conditions as GORM does after WHERE. No conditions are true.
func All(conditions ...clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		if len(conditions) == 0 {
			sqltext.Write(b, "1=1")
			return
		}
		// Build reorders its slice, which other statements may share.
		clause.Where{Exprs: slices.Clone(conditions)}.Build(b)
	})
}

// Aliased writes an expression with clause.CurrentTable standing for alias.
func Aliased(alias string, expression clause.Expression) clause.Expression {
	return sqltext.Func(func(b clause.Builder) {
		if stmt, ok := b.(*gorm.Statement); ok {
			defer func(table string) { stmt.Table = table }(stmt.Table)
			stmt.Table = alias
		}
		expression.Build(b)
	})
}
