package sluggable

import (
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Migrate checks the models' tags, and adds the history tables, the lock
// table, and an index on each slug and parent key that has none. Call it
// after AutoMigrate. It can be run again at will, and drops nothing.
//
// It also makes the models known, so that a renamed parent finds its children.
func Migrate(db *gorm.DB, models ...any) error {
	return pipeline.Migrate[*rules](db, behaviorName, models, func(db *gorm.DB, table registry.Table) error {
		for _, f := range slugsOf(table) {
			if err := f.checkPlace(translationsOf(table)); err != nil {
				return err
			}
			if err := f.addIndexes(db, table); err != nil {
				return err
			}
		}
		if keepsHistory(table) {
			return historyOf(table).create(db)
		}
		return nil
	})
}

func (f *slugField) addIndexes(db *gorm.DB, table registry.Table) error {
	if err := ensureIndex(db, table, "slug", append([]*schema.Field{f.Field}, f.scope...)); err != nil || f.parent == nil {
		return err
	}
	return ensureIndex(db, table, "slug_parent", f.parent.holding)
}

// ensureIndex adds an index on the fields, unless the table has one of all rows
// in which nothing but the others comes before the first.
func ensureIndex(db *gorm.DB, table registry.Table, purpose string, fields []*schema.Field) error {
	stored, err := table.Dialect.Catalog().Indexes(dialect.Conn{DB: db}, table.Name)
	if err != nil {
		return err
	}
	foreign := func(column string) bool {
		return !slices.ContainsFunc(fields, func(f *schema.Field) bool { return strings.EqualFold(f.DBName, column) })
	}
	for _, index := range stored {
		if i := slices.Index(index.Columns, strings.ToLower(fields[0].DBName)); i >= 0 && !index.Partial && !slices.ContainsFunc(index.Columns[:i], foreign) {
			return nil
		}
	}
	name := dialect.Identifier("idx", meta.BareName(table.Name), fields[0].DBName, "for", purpose)
	return table.Dialect.Catalog().CreateIndex(db, dialect.Index{Table: table.Name, Name: name, Fields: fields})
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}
