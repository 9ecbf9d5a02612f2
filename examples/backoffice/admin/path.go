package admin

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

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
	// end is the model that the relations lead to.
	end *schema.Schema
}

func parsePath(model *schema.Schema, name string) (fieldPath, error) {
	p := fieldPath{name: name, end: model}
	parts := strings.Split(name, ".")
	for i, part := range parts {
		if relation := p.end.Relationships.Relations[part]; relation != nil {
			p.relations, p.end = append(p.relations, relation), relation.FieldSchema
		} else if p.field = p.end.FieldsByName[part]; p.field == nil || i < len(parts)-1 {
			return p, fmt.Errorf("%s has no field %q", model.Name, name)
		}
	}
	if all := p.end.FieldsByName[translationsField]; p.field != nil && isTranslated(p.field) && (all == nil || all.Tag.Get("translatable") != "all") {
		return p, fmt.Errorf(`%q is translated, so %s needs a field %s, tagged translatable:"all"`, name, p.end.Name, translationsField)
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

// relation is the path without its field, as Joins and Preload take it.
func (p fieldPath) relation() string {
	if p.field == nil {
		return p.name
	}
	return p.name[:max(strings.LastIndex(p.name, "."), 0)]
}

// many reports whether the path can lead to several values.
func (p fieldPath) many() bool { return slices.ContainsFunc(p.relations, toMany) }

func toMany(relation *schema.Relationship) bool {
	return relation.Type == schema.HasMany || relation.Type == schema.Many2Many
}

// holders returns the loaded rows that the path's relations lead to from a row.
func (p fieldPath) holders(row record) []record {
	rows := []record{row}
	for _, relation := range p.relations {
		var next []record
		for _, from := range rows {
			switch value := from.value(relation.Field); value.Kind() {
			case reflect.Struct:
				next = append(next, record{value})
			case reflect.Slice:
				for _, element := range value.Seq2() {
					next = append(next, record{reflect.Indirect(element)})
				}
			}
		}
		rows = next
	}
	return rows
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
		where = linkedTo(db, relation, where)
	}
	return where
}

// linkedTo is the condition that a relation has a row which meets where.
func linkedTo(db *gorm.DB, relation *schema.Relationship, where clause.Expression) clause.Expression {
	key, linked, column := relatedRows(db, relation, where)
	return among(key, linked.Select(column))
}

// relatedRows is a query with a row for each related row that meets where. Its column
// holds what the relation's own model has in key.
func relatedRows(db *gorm.DB, relation *schema.Relationship, where clause.Expression) (key *schema.Field, query *gorm.DB, column string) {
	related := db.Model(newRecord(relation.FieldSchema).pointer()).Where(where)
	first := relation.References[0]
	switch relation.Type {
	case schema.BelongsTo:
		return first.ForeignKey, related, first.PrimaryKey.DBName
	case schema.Many2Many:
		second := relation.References[1]
		related = db.Table(relation.JoinTable.Table).Where(among(second.ForeignKey, related.Select(second.PrimaryKey.DBName)))
	}
	return first.PrimaryKey, related, first.ForeignKey.DBName
}
