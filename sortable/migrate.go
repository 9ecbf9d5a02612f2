package sortable

import (
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// Migrate checks the models' tags and gives each position an index on its group
// and itself, unless the table has one. It also adds the lock table, without
// which no list can be written on MySQL. Call it after AutoMigrate. With nothing
// to do it only reads.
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
	for _, ranking := range r.rankings {
		c.Fills(ranking.field)
		c.UpdatesOnDelete(ranking.field)
		if ranking.numbering == (sparse{}) {
			c.Needs64Bits(ranking.field, "a sparse list")
			c.ReadsChecks(ranking.field)
		}
		c.Watches("a group", ranking.group...)
		ranking.compareIndexes(c)
	}
}

func (r *ranking) compareIndexes(c *migrate.Comparison) {
	duplicates := func(err error) error {
		return fmt.Errorf("%s has duplicates (call sortable.Repair, then Migrate again): %w", r.field.Name, err)
	}
	c.DeclaredUniques(r.field, duplicates)
	// The group is in the name, so that a change of it gets a new index.
	columns := meta.ColumnNames(r.columns())
	name := func(kind string) string {
		return meta.Identifier(append([]string{kind, meta.BareName(c.Table.Name)}, columns...)...)
	}
	if r.unique {
		c.Index(migrate.Index{
			Name: name("sort_unique"), Columns: columns, Unique: true, LiveOnly: true, Duplicates: duplicates,
			Also: func(index migrate.StoredIndex) bool {
				return index.Unique && len(index.Columns) == len(columns) && r.isServedBy(index)
			},
		})
	}
	// Scheduled rows are in their lists, but not in the unique index.
	if !r.unique || c.Table.Expires() {
		c.Index(migrate.Index{Name: name("sort"), Columns: columns, Also: r.isServedBy})
	}
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}
