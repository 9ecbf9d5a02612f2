package softdelete

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// appendsLinks reports whether the write adds many-to-many links on purpose.
// Association mode selects the relation by name, except under
// FullSaveAssociations, where it selects nothing. Save selects "*".
func (w write) appendsLinks() bool {
	return len(w.Table.Key()) > 0 && slices.ContainsFunc(w.savedWith(), func(relation *schema.Relationship) bool {
		_, upsert := w.Tx.Cause.Clauses["ON CONFLICT"]
		full := w.Tx.Cause.FullSaveAssociations && len(w.Tx.Cause.Selects) == 0 && !upsert
		return relation.JoinTable == w.Table.Schema && (full || slices.Contains(w.Tx.Cause.Selects, relation.Name))
	})
}

// reviveLinks restores the deleted links that keep the new ones from being inserted.
func (w write) reviveLinks() error {
	var keys []change.Tuple
	for _, row := range w.Rows.All() {
		if w.wasDeleted(row) {
			keys = append(keys, row.Key())
		}
	}
	if len(keys) == 0 {
		return nil
	}
	// In an ordered relation each goes to the end, as an appended link does.
	restore := w.r.command(new(restoring).plan)
	parts := [][]change.Tuple{keys}
	if sorted := registry.RulesOf[registry.Lister](w.Table); sorted != nil {
		restore.Values, parts = map[string]any{}, slices.Collect(slices.Chunk(keys, 1))
		for _, field := range sorted.Positions() {
			restore.Values[field.DBName] = -1
		}
	}
	w.After.Do(func() error {
		for _, part := range parts {
			links := w.Tx.Internal(w.Table).Where(w.Table.In(w.Table.Key(), part...))
			if err := restore.Update(links).Error; err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}
