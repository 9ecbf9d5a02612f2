package pipeline

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// shareParents takes the locks that the database would take on the rows' parents
// later, and so out of order. It covers the foreign keys that a behavior reads,
// as those lead its indexes.
func (w *Write) shareParents() error {
	// A create outside any list is left to its two statements. It only meets a
	// writer of its parent that adds the same slug at the same time.
	if w.Dialect.ForeignKeyLock() == "" || !w.Alters() && w.steps[Sortable] == nil {
		return nil
	}
	return w.ShareParents(w.Table, func(holding []*schema.Field) []change.Tuple {
		if slices.ContainsFunc(holding, func(field *schema.Field) bool { return !w.Wants(field) }) {
			return nil
		}
		if w.has(func(s *Step) bool { return s.LocksTree }) && w.leadsToOwnTable(holding) {
			return nil
		}
		var keys []change.Tuple
		for _, row := range w.Active() {
			keys = append(keys, row.Olds(holding), row.News(holding))
		}
		return keys
	})
}

func (w *Write) leadsToOwnTable(holding []*schema.Field) bool {
	return slices.ContainsFunc(w.Table.Schema.Relationships.BelongsTo, func(relation *schema.Relationship) bool {
		own, _ := meta.ForeignKey(relation)
		return relation.FieldSchema.ModelType == w.Table.Schema.ModelType && slices.Equal(own, holding)
	})
}

// ShareParents locks parents of a table's rows as their foreign keys would, where
// that could hold up a writer of the parent. Call it before Lock. keysIn gives
// the values in the columns of one foreign key.
func (tx *Tx) ShareParents(table Table, keysIn func(holding []*schema.Field) []change.Tuple) error {
	if tx.Dialect.ForeignKeyLock() == "" {
		return nil
	}
	for _, relation := range meta.ParentKeys(table.Schema) {
		holding, referred := meta.ForeignKey(relation)
		for i, field := range holding {
			// A link model's relations still have the fields of GORM's own link type.
			holding[i] = table.Schema.FieldsByDBName[field.DBName]
		}
		if slices.Contains(holding, nil) {
			continue
		}
		keys := change.KeySet{}
		for _, key := range keysIn(holding) {
			keys.Add(key)
		}
		parent := tx.table(tx.model(referred[0].Schema), referred[0].Schema.Table)
		if _, err := tx.SelectIn(Query{Table: parent, Fields: referred, Reading: asForeignKey}, referred, keys.Sorted()); err != nil {
			return err
		}
	}
	return nil
}
