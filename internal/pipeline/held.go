package pipeline

import (
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// ParentHolder is Rules whose Guard locks rows of other models.
type ParentHolder interface {
	HeldParents() []*schema.Schema
}

// noteHeldParents records the other tables whose rows a write of the model locks first.
func (e *Engine) noteHeldParents(s *schema.Schema, m *Model) {
	var parents []*schema.Schema
	for _, rules := range m.rules {
		if holder, ok := rules.(ParentHolder); ok {
			parents = append(parents, holder.HeldParents()...)
		}
	}
	if e.Dialect.ForeignKeyLock() != "" {
		for _, relation := range meta.ParentKeys(s) {
			_, referred := meta.ForeignKey(relation)
			parents = append(parents, referred[0].Schema)
		}
	}
	for _, parent := range parents {
		if parent.Table != s.Table {
			e.heldParents.Store(parent.Table, true)
		}
	}
}

// IsHeldAsParent reports whether writers of another table lock rows of this
// one, in the order of their keys and without its named locks. It knows the
// models that have been used or migrated, and those that the table's relates to.
func (e *Engine) IsHeldAsParent(table Table) bool {
	if e.Dialect.SingleWriter() {
		return false
	}
	table.describeRelated()
	_, held := e.heldParents.Load(table.Name)
	return held
}
