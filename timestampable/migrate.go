package timestampable

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// Migrate checks the models' tags and the types of their stamps. The behavior
// needs no table or index.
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
	for _, relation := range r.touches {
		parent, err := c.Models.Related(c.Table, relation.FieldSchema)
		c.Fail(err)
		c.NeedsTransactions(c.Table.Name)
		c.NeedsTransactions(parent.Name)
	}
	for _, s := range r.stamps {
		c.FillsWithTime(s.TimeField)
		if len(s.values) > 0 && meta.IsNullable(s.Field) && !s.HasDefaultValue {
			c.LeavesNull(s.Field, "rows that have not had the value")
		}
		c.Watches("watched by on:change", s.watched...)
	}
}
