package meta

import (
	"maps"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Model is a GORM schema and what the behaviors claim of it. It is not changed
// once built.
type Model struct {
	Schema *schema.Schema
	// Owned are the columns that behaviors fill: slugs, positions, stamps and
	// deletion markers.
	Owned []*schema.Field
	// Automatic are the other columns that GORM sets to the time of an update.
	Automatic []*schema.Field
	// Deciding are the columns, beside the key, that the behaviors' promises rest on.
	Deciding []*schema.Field
	// Uniques are the primary key and then the other unique keys.
	Uniques []Unique
	// LockTableMaker is a behavior whose Migrate creates the lock table.
	LockTableMaker string
}

// Unique is a set of columns that the database keeps unique.
type Unique struct {
	Name   string
	Fields []*schema.Field
	// Where limits a partial index. It is SQL without bound values, or "".
	Where string
}

// NewModel describes a schema. The extra keys are those that behaviors add.
func NewModel(s *schema.Schema, owned []*schema.Field, extra []Unique) *Model {
	m := &Model{Schema: s, Owned: owned, Uniques: append(Uniques(s), extra...)}
	for _, name := range s.DBNames {
		if field := s.FieldsByDBName[name]; field.AutoUpdateTime > 0 && !m.Owns(field) {
			m.Automatic = append(m.Automatic, field)
		}
	}
	return m
}

// Key returns the columns of the primary key.
func (m *Model) Key() []*schema.Field {
	return m.Schema.PrimaryFields
}

// Owns reports whether a behavior fills the column.
func (m *Model) Owns(field *schema.Field) bool {
	return slices.Contains(m.Owned, field)
}

// Uniques lists the unique keys that a schema's gorm tags declare, the primary
// key first. Indexes on expressions are left out.
func Uniques(s *schema.Schema) []Unique {
	var keys []Unique
	if len(s.PrimaryFields) > 0 {
		keys = append(keys, Unique{Name: BareName(s.Table) + "_pkey", Fields: s.PrimaryFields})
	}
	constraints := s.ParseUniqueConstraints()
	for _, name := range slices.Sorted(maps.Keys(constraints)) {
		keys = append(keys, Unique{Name: name, Fields: []*schema.Field{constraints[name].Field}})
	}
	for _, index := range s.ParseIndexes() {
		computed := slices.ContainsFunc(index.Fields, func(o schema.IndexOption) bool { return o.Expression != "" })
		if index.Class != "UNIQUE" || computed {
			continue
		}
		key := Unique{Name: index.Name, Where: index.Where}
		for _, option := range index.Fields {
			key.Fields = append(key.Fields, option.Field)
		}
		keys = append(keys, key)
	}
	return keys
}

// Columns returns the fields as columns of the given table or alias.
func Columns(table string, fields []*schema.Field) []clause.Column {
	columns := make([]clause.Column, len(fields))
	for i, field := range fields {
		columns[i] = clause.Column{Table: table, Name: field.DBName}
	}
	return columns
}

// ColumnNames returns the column of each field.
func ColumnNames(fields []*schema.Field) []string {
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = field.DBName
	}
	return names
}
