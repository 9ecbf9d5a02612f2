package meta

import (
	"reflect"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// SideTable holds more about the rows of a model: their translations, or their old slugs.
type SideTable struct {
	Name string
	// Of is the model's table, and Key its primary key.
	Of  string
	Key []string
	// Owner are the side table's columns that refer to Key.
	Owner []string
	// Maker is the behavior whose Migrate creates the table.
	Maker string
}

// Build writes the table's quoted name. It implements clause.Expression.
func (t SideTable) Build(b clause.Builder) { b.WriteQuoted(clause.Table{Name: t.Name}) }

// Column returns one of the table's columns, qualified by the table's name.
func (t SideTable) Column(name string) clause.Column {
	return clause.Column{Table: BareName(t.Name), Name: name}
}

// Columns is Column for several.
func (t SideTable) Columns(names []string) []clause.Column {
	return ColumnsNamed(BareName(t.Name), names)
}

// Joins is the conditions that a row of the side table belongs to the model's row of the alias.
func (t SideTable) Joins(alias string) []clause.Expression {
	conditions := make([]clause.Expression, len(t.Owner))
	for i, key := range ColumnsNamed(alias, t.Key) {
		conditions[i] = clause.Eq{Column: key, Value: t.Column(t.Owner[i])}
	}
	return conditions
}

// OwnedBy is Joins for a side table that has an alias too.
func (t SideTable) OwnedBy(sideAlias, ownerAlias string) []clause.Expression {
	conditions := make([]clause.Expression, len(t.Owner))
	for i, owner := range ColumnsNamed(sideAlias, t.Owner) {
		conditions[i] = clause.Eq{Column: owner, Value: clause.Column{Table: ownerAlias, Name: t.Key[i]}}
	}
	return conditions
}

// TranslationTable is a side table with a row for each owner and locale.
type TranslationTable struct {
	SideTable
	// Locale is the column that holds the locale.
	Locale string
}

// PrimaryKey is the owner's columns and then the locale's.
func (t TranslationTable) PrimaryKey() []string { return append(slices.Clip(t.Owner), t.Locale) }

// ColumnsNamed returns the columns of an alias, which may be "".
func ColumnsNamed(alias string, names []string) []clause.Column {
	columns := make([]clause.Column, len(names))
	for i, name := range names {
		columns[i] = clause.Column{Table: alias, Name: name}
	}
	return columns
}

// TextColumn describes a column of text that no model has.
func TextColumn(name string) *schema.Field {
	return &schema.Field{DBName: name, GORMDataType: schema.String, IndirectFieldType: reflect.TypeFor[string]()}
}
