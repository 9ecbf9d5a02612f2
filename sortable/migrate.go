package sortable

import (
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Migrate checks the models' tags and gives each position an index on its group
// and itself, unless the table has one. It also adds the lock table,
// without which no list can be written on MySQL. Call it after AutoMigrate.
func Migrate(db *gorm.DB, models ...any) error {
	return pipeline.Migrate[*rules](db, behaviorName, models, func(db *gorm.DB, table registry.Table) error {
		for _, r := range rulesOf(table).rankings {
			if err := r.createIndexes(db, table); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *ranking) createIndexes(db *gorm.DB, table registry.Table) error {
	stored, err := table.Dialect.Catalog().Indexes(dialect.Conn{DB: db}, table.Name)
	if err != nil {
		return err
	}
	plain := dialect.Index{Table: table.Name, Fields: r.columns()}
	// The group is in the name, so that a change of it gets a new index.
	words := append([]string{meta.BareName(table.Name)}, meta.ColumnNames(plain.Fields)...)
	plain.Name = dialect.Identifier(append([]string{"sort"}, words...)...)
	if r.unique {
		unique := plain
		unique.Name, unique.Unique = dialect.Identifier(append([]string{"sort_unique"}, words...)...), true
		if table.Liveness != nil {
			unique.Live = table.Liveness.Unmarked(db)
		}
		if !slices.ContainsFunc(stored, func(index dialect.StoredIndex) bool { return r.isGuardedBy(index) && r.isServedBy(index) }) {
			err = table.Dialect.Catalog().CreateIndex(db, unique)
		}
		if dialect.IsDuplicate(err) {
			return fmt.Errorf("%s has duplicates (call sortable.Repair, then Migrate again): %w", r.field.Name, err)
		}
		// Scheduled rows are in their lists, but not in the unique index.
		if err != nil || !table.Expires() {
			return err
		}
	}
	if slices.ContainsFunc(stored, r.isServedBy) {
		return nil
	}
	return table.Dialect.Catalog().CreateIndex(db, plain)
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}
