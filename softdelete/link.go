package softdelete

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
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
// In an ordered relation they go to the end, in their turn among the new ones.
func (w write) reviveLinks() error {
	first := slices.IndexFunc(w.Rows.All(), w.wasDeleted)
	if first < 0 {
		return nil
	}
	var deleted []change.Tuple
	var appended []*change.Row
	for _, row := range w.Rows.All()[first:] {
		if w.wasDeleted(row) {
			deleted = append(deleted, row.Key())
		}
		if w.wasDeleted(row) || !row.Exists() && w.Rows.IsLive(row) {
			appended = append(appended, row)
		}
	}
	w.After.Do(func() error {
		links := w.Tx.Internal(w.Table).Where(w.Table.In(w.Table.Key(), deleted...))
		err := w.r.command(new(restoring).plan).Update(links).Error
		lists := registry.RulesOf[pipeline.Appender](w.Table)
		if err != nil || lists == nil {
			return err
		}
		return lists.Append(w.Tx, w.Table, change.Distinct(change.Keys(appended)))
	})
	return nil
}
