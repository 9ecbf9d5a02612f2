package softdelete

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// appendsLinks reports whether the write adds many-to-many links on purpose.
// Association mode selects the relation by name, except under
// FullSaveAssociations, where it selects nothing. Save selects "*".
func (w write) appendsLinks() bool {
	return len(w.Table.Key()) > 0 && slices.ContainsFunc(w.savedWith(), func(relation *schema.Relationship) bool {
		_, upsert := w.Cause.Clauses["ON CONFLICT"]
		full := w.Cause.FullSaveAssociations && len(w.Cause.Selects) == 0 && !upsert
		return relation.JoinTable == w.Table.Schema && (full || slices.Contains(w.Cause.Selects, relation.Name))
	})
}

// reviveLinks restores the deleted links that keep the new ones from being inserted.
func (w write) reviveLinks() error {
	var keys []change.Tuple
	for _, row := range w.Rows {
		if w.wasDeleted(row) {
			keys = append(keys, row.Key())
		}
	}
	if len(keys) == 0 {
		return nil
	}
	// In an ordered relation each goes to the end, as an appended link does.
	var positions []*schema.Field
	parts := change.Chunks(w.Dialect, keys, len(w.Table.Key()))
	if sorted := w.Table.Rules(pipeline.Sortable); sorted != nil {
		positions, parts = sorted.Owned(), slices.Collect(slices.Chunk(keys, 1))
	}
	w.After(func() error {
		for _, part := range parts {
			set := w.r.placeholder()
			for _, field := range positions {
				set = append(set, clause.Assignment{Column: clause.Column{Name: field.DBName}, Value: -1})
			}
			links := w.Through(w.Table).Where(w.Table.In(w.Table.Key(), part...))
			if err := links.Clauses(set, ownPlan.is(new(restoring).plan)).Updates(map[string]any{}).Error; err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}
