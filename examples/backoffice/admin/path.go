package admin

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// fieldPath is a dotted path, looked up in GORM's schema.
type fieldPath struct {
	name      string
	relations []*schema.Relationship
	// field is nil where the path ends in a relation.
	field *schema.Field
}

func parsePath(model *schema.Schema, name string) (fieldPath, error) {
	p, current := fieldPath{name: name}, model
	parts := strings.Split(name, ".")
	for i, part := range parts {
		if relation := current.Relationships.Relations[part]; relation != nil {
			p.relations, current = append(p.relations, relation), relation.FieldSchema
		} else if p.field = current.FieldsByName[part]; p.field == nil || i < len(parts)-1 {
			return p, fmt.Errorf("%s has no field %q", model.Name, name)
		}
	}
	return p, nil
}

// label is "Published at" for PublishedAt, and "Section" for Section.Name.
func (p fieldPath) label() string {
	if len(p.relations) > 0 {
		return words(p.relations[len(p.relations)-1].Name)
	}
	return words(p.name)
}

func words(name string) string {
	var text []rune
	for i, letter := range name {
		switch {
		case i == 0:
			text = append(text, unicode.ToUpper(letter))
		case unicode.IsUpper(letter) && unicode.IsLower(text[len(text)-1]):
			text = append(text, ' ', unicode.ToLower(letter))
		default:
			text = append(text, letter)
		}
	}
	return string(text)
}

// relation is the path without its field, as Joins and Preload take it.
func (p fieldPath) relation() string {
	if p.field == nil {
		return p.name
	}
	return p.name[:max(strings.LastIndex(p.name, "."), 0)]
}

// many reports whether the path can lead to several values.
func (p fieldPath) many() bool {
	return slices.ContainsFunc(p.relations, func(relation *schema.Relationship) bool {
		return relation.Type == schema.HasMany || relation.Type == schema.Many2Many
	})
}

// values returns what a loaded row holds at the path, without the nils.
func (p fieldPath) values(row record) []any {
	return valuesAt(row.value, strings.Split(p.name, "."))
}

func valuesAt(value reflect.Value, names []string) (found []any) {
	switch value = reflect.Indirect(value); {
	case !value.IsValid():
		return nil
	case value.Kind() == reflect.Slice:
		for _, element := range value.Seq2() {
			found = append(found, valuesAt(element, names)...)
		}
		return found
	case len(names) == 0:
		return []any{value.Interface()}
	}
	return valuesAt(value.FieldByName(names[0]), names[1:])
}

// joinedColumn is the field's column in a query that joins the path's relations.
func (p fieldPath) joinedColumn() clause.Column {
	if len(p.relations) == 0 {
		return own(p.field)
	}
	return clause.Column{Table: strings.ReplaceAll(p.relation(), ".", "__"), Name: p.field.DBName}
}

// reaches is the condition that the path leads to a row which meets where. The
// subqueries are built from db, so they see its locale and no deleted rows.
func (p fieldPath) reaches(db *gorm.DB, where clause.Expression) clause.Expression {
	for _, relation := range slices.Backward(p.relations) {
		related := db.Model(newRecord(relation.FieldSchema).pointer()).Where(where)
		first := relation.References[0]
		switch relation.Type {
		case schema.BelongsTo:
			where = among(first.ForeignKey, related.Select(first.PrimaryKey.DBName))
		case schema.Many2Many:
			second := relation.References[1]
			links := db.Table(relation.JoinTable.Table).Where(among(second.ForeignKey, related.Select(second.PrimaryKey.DBName)))
			where = among(first.PrimaryKey, links.Select(first.ForeignKey.DBName))
		default:
			where = among(first.PrimaryKey, related.Select(first.ForeignKey.DBName))
		}
	}
	return where
}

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
