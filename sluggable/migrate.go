package sluggable

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Migrate checks the models' tags, and adds the history tables, the locks that
// MySQL needs, and an index on each slug and parent key that has none. Call it
// after AutoMigrate. It can be run again at will, and drops nothing.
//
// It also makes the models known, so that a renamed parent finds its children.
func Migrate(db *gorm.DB, models ...any) error {
	return pipeline.Migrate(db, pipeline.Sluggable, models, func(db *gorm.DB, table pipeline.Table) error {
		for _, f := range slugsOf(table) {
			if err := f.checkPlace(translationsOf(table)); err != nil {
				return err
			}
			if err := f.addIndexes(db, table); err != nil {
				return err
			}
		}
		if keepsHistory(table) {
			if err := historyOf(table).create(db); err != nil {
				return err
			}
		}
		return table.Dialect.PrepareLocks(db, table.Name)
	})
}

func (f *slugField) addIndexes(db *gorm.DB, table pipeline.Table) error {
	if !hasIndex(table.Schema, f.Field, f.scope) {
		if err := addIndex(db, table, "slug", append([]*schema.Field{f.Field}, f.scope...)); err != nil {
			return err
		}
	}
	if f.parent != nil && !hasIndex(table.Schema, f.parent.holding[0], f.parent.holding) {
		return addIndex(db, table, "slug_parent", f.parent.holding)
	}
	return nil
}

func addIndex(db *gorm.DB, table pipeline.Table, purpose string, fields []*schema.Field) error {
	name := dialect.Identifier("idx", meta.BareName(table.Name), fields[0].DBName, "for", purpose)
	return table.Dialect.CreateIndex(db, dialect.Index{Table: table.Name, Name: name, Fields: fields})
}

// hasIndex reports whether the model declares an index of all rows that serves
// a lookup of the field, together with the others.
func hasIndex(model *schema.Schema, field *schema.Field, others []*schema.Field) bool {
	serves := func(fields []*schema.Field) bool {
		i := slices.IndexFunc(fields, func(f *schema.Field) bool { return f == field || !slices.Contains(others, f) })
		return i >= 0 && fields[i] == field
	}
	if field.Unique || serves(model.PrimaryFields) {
		return true
	}
	return slices.ContainsFunc(model.ParseIndexes(), func(index *schema.Index) bool {
		fields := make([]*schema.Field, len(index.Fields))
		for i, option := range index.Fields {
			if option.Expression == "" {
				fields[i] = option.Field
			}
		}
		return index.Where == "" && (index.Class == "" || index.Class == "UNIQUE") && serves(fields)
	})
}
