package translatable

import (
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Migrate checks the models' tags and gives each translatable one its translation
// table. Call it after each AutoMigrate: it adds the columns and indexes of newly
// tagged fields, and follows changes of their types. It fills the table of the
// indexed fields, also for a new locale or fallback. With nothing to do it only reads.
func Migrate(db *gorm.DB, models ...any) error { return migrate.Run[*rules](db, behaviorName, models) }

// MigrationSQL returns the statements that Migrate would run now, and runs none.
// Each is complete, and has no placeholder.
func MigrationSQL(db *gorm.DB, models ...any) ([]string, error) {
	return migrate.SQL[*rules](db, behaviorName, models)
}

// Check only reads, and returns nil when the behavior is ready for the models. It
// gives ErrSchema with every problem and its fix, and ErrNotRegistered where a model
// has the tag and db lacks the plugin. It makes the models known as Migrate does.
func Check(db *gorm.DB, models ...any) error { return migrate.Check[*rules](db, behaviorName, models) }

// Compare implements migrate.Comparer. Types are copied from the stored table, since
// the model's may differ, and a foreign key needs the very same.
func (r *rules) Compare(c *migrate.Comparison) {
	t := r.tableOf(c.Table.Name)
	r.layouts.Delete(c.Table.Name)
	c.Watches("translated", r.columns...)
	values, ok := c.Copied(r.columns...)
	if !ok {
		return
	}
	locale := migrate.Varchar(t.Locale, localeSize)
	if !c.SideTable(migrate.SideTable{SideTable: t.SideTable, Required: []store.Column{locale}, Optional: values, ForeignKey: true}) {
		return
	}
	for _, f := range r.fields {
		// The value comes first, so that a slug is found across locales. No index is
		// unique, since a row may have one slug in several.
		name := meta.Identifier("idx", meta.BareName(t.Name), f.DBName)
		index := migrate.Index{Table: t.Name, Name: name, Columns: []string{f.DBName, t.Locale}}
		if c.Table.Owns(f.Field) {
			c.Index(index)
		} else if f.hasIndex {
			c.CopiedIndex(index)
		}
	}
	if len(r.indexed) > 0 {
		r.compareIndexTable(c, t, locale, values)
	}
	if c.IsMet() {
		r.keepLayout(c.Table, c.Stored.Columns)
	}
}

// compareIndexTable wants the table of the indexed fields. values are the columns of all fields.
func (r *rules) compareIndexTable(c *migrate.Comparison, t translationTable, locale store.Column, values []store.Column) {
	x, side := r.indexOf(t), migrate.SideTable{SideTable: t.indexTable(), Required: []store.Column{locale}, ForeignKey: true}
	for _, f := range r.indexed {
		side.Optional = append(side.Optional, values[slices.Index(r.fields, f)])
	}
	if !c.SideTable(side) {
		return
	}
	c.IndexIsCurrent(x, side.Optional)
	for _, f := range r.indexed {
		c.Index(migrate.Index{Table: t.index, Name: meta.Identifier("idx", meta.BareName(t.index), f.DBName), Columns: append([]string{t.Locale, f.DBName}, t.Owner...)})
	}
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}
