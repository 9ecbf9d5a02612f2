package admin

import (
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

func among(field *schema.Field, subquery *gorm.DB) clause.Expression {
	return gorm.Expr("? IN (?)", own(field), subquery)
}

// own is a column of the statement's own table.
func own(field *schema.Field) clause.Column {
	return clause.Column{Table: clause.CurrentTable, Name: field.DBName}
}

// collated makes a text column sort, and change case, by a language's rules.
func collated(column clause.Column, locale string) clause.Expression {
	return gorm.Expr(`? COLLATE "`+locale+`-x-icu"`, column)
}

var escapeLike = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// like compares with a pattern, in any case.
func like(column clause.Column, locale, pattern string) clause.Expression {
	return gorm.Expr(`LOWER(?) LIKE ? ESCAPE '\'`, collated(column, locale), strings.ToLower(pattern))
}

func containing(column clause.Column, locale, text string) clause.Expression {
	return like(column, locale, "%"+escapeLike.Replace(text)+"%")
}

// negatedIf also finds the rows for which the condition is NULL.
func negatedIf(negated bool, condition clause.Expression) clause.Expression {
	if negated {
		return gorm.Expr("(?) IS NOT TRUE", condition)
	}
	return condition
}

// anyOf is false where there is no condition.
func anyOf(conditions []clause.Expression) clause.Expression {
	either := gorm.Expr("1 = 0")
	for _, condition := range conditions {
		either = gorm.Expr("(? OR (?))", either, condition)
	}
	return either
}
