package softdelete

import (
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// Migrate checks the tags of the models, and of all that they cascade to, and
// adds an index for each unique key. Call it after AutoMigrate. With nothing to
// do it only reads.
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
	// A table of another name can have its indexes, though no cascade can start from it.
	reached, err := reachOf(c.Models, c.Models.TableNamed(r.model, r.model.Table))
	c.Fail(err)
	for i := 0; i < len(reached) && len(r.cascades) > 0; i++ {
		c.NeedsTransactions(reached[i].Name)
	}
	for _, field := range r.Markers() {
		c.Fills(field)
		c.UpdatesOnDelete(field)
	}
	if r.at.Field != nil && r.at.Unit == 0 {
		c.ComparesTimes()
	}
	if r.at.Field != nil && r.noTime().IsNull() {
		c.LeavesNull(r.at.Field, "live rows")
	}
	if r.by != nil && meta.IsNullable(r.by) {
		c.LeavesNull(r.by, "live rows")
	}
	c.Reads(r.Owned()...)
	for _, key := range r.uniques {
		c.Index(migrate.Index{
			Name: indexName(c.Table.Name, key.Fields), Columns: meta.ColumnNames(key.Fields), Unique: true, LiveOnly: true,
			Duplicates: func(err error) error {
				return fmt.Errorf("live rows share a %s (delete or change them first): %w: %w",
					namesOf(key), ErrConflict, err)
			},
		})
	}
}
