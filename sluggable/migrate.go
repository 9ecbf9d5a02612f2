package sluggable

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// Migrate checks the models' tags, and adds the history tables, the lock table,
// and an index on each slug and parent key that has none. Call it after
// AutoMigrate. With nothing to do it only reads.
//
// It also makes the models known, so that a renamed parent finds its children.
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

// Compare implements migrate.Comparer.
func (r *rules) Compare(c *migrate.Comparison) {
	for _, f := range r.slugs {
		c.Fail(f.checkPlace(translationsOf(c.Table)))
		c.Fills(f.Field)
		c.Reads(f.sources...)
		c.Watches("a slug's scope or parent key", f.place()...)
		c.DeclaredUniques(f.Field, func(err error) error {
			return fmt.Errorf("%s has duplicates (empty them and call sluggable.Backfill, then Migrate again): %w",
				f.Name, err)
		})
		wantIndex(c, "slug", append([]*schema.Field{f.Field}, f.scope...))
		if f.parent != nil {
			wantIndex(c, "slug_parent", f.parent.holding)
		}
	}
	if keepsHistory(c.Table) {
		historyOf(c.Table).compare(c)
	}
}

// wantIndex is content with any index of all rows in which nothing but the other
// fields comes before the first.
func wantIndex(c *migrate.Comparison, purpose string, fields []*schema.Field) {
	columns := meta.ColumnNames(fields)
	foreign := func(column string) bool {
		return !slices.ContainsFunc(columns, func(name string) bool { return strings.EqualFold(name, column) })
	}
	c.Index(migrate.Index{
		Name: meta.Identifier("idx", meta.BareName(c.Table.Name), columns[0], "for", purpose), Columns: columns,
		Also: func(index migrate.StoredIndex) bool {
			i := slices.Index(index.Columns, strings.ToLower(columns[0]))
			return i >= 0 && !index.IsPartial() && !slices.ContainsFunc(index.Columns[:i], foreign)
		},
	})
}

// compare gives the slugs the type and collation of the model's own, so that the two can be compared.
func (h history) compare(c *migrate.Comparison) {
	first, ok := c.Copied(slugsOf(h.of)[slices.IndexFunc(slugsOf(h.of), hasHistory)].Field)
	if !ok {
		return
	}
	// Text of any length outlasts a change of the slug's size.
	first[0].Name = entrySlug
	field := []migrate.Column{migrate.Varchar(entryField, 128)}
	if c.SideTable(migrate.SideTable{SideTable: h.SideTable, Serial: entryID, Required: field, Texts: first}) {
		c.Index(migrate.Index{Table: h.Name, Name: meta.Identifier("idx", meta.BareName(h.Name), "slug"), Columns: []string{entrySlug}})
		c.Index(migrate.Index{Table: h.Name, Name: meta.Identifier("idx", meta.BareName(h.Name), "owner"), Columns: h.Owner})
	}
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}
