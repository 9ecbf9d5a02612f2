package pipeline

import (
	"sync"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Model is what all registered behaviors have to say of one model.
type Model struct {
	// Liveness is nil for a model that cannot be soft-deleted.
	Liveness Liveness
	// Localizer is nil for a model without translations.
	Localizer Localizer

	meta    *meta.Model
	rules   [behaviors]Rules
	readers []Reader
	tagged  bool
	err     error
	// involved reports whether a write on the model can reach a tagged one.
	involved func() bool
	// describeRelated has the Engine look at the models that this one relates to.
	describeRelated func()
}

// Rules returns a behavior's description of the model, or nil.
func (m *Model) Rules(name Name) Rules {
	if _, standIn := m.rules[name].(gormDeletedAt); standIn {
		return nil
	}
	return m.rules[name]
}

// Expires reports whether a row can stop being live with no write.
func (m *Model) Expires() bool { return m.Liveness != nil && m.Liveness.Expires() }

func (e *Engine) model(s *schema.Schema) *Model {
	return e.models.Get(s, e.describe)
}

func (e *Engine) describe(s *schema.Schema) *Model {
	m := &Model{}
	m.involved = sync.OnceValue(func() bool { return e.reachesTagged(s, map[*schema.Schema]bool{}) })
	m.describeRelated = sync.OnceFunc(func() {
		for _, relation := range meta.Relations(s) {
			e.model(relation.FieldSchema)
		}
	})
	for name, behavior := range e.behaviors {
		if behavior != nil && m.err == nil {
			m.rules[name], m.err = behavior.Describe(s)
			m.tagged = m.tagged || m.rules[name] != nil || m.err != nil
		}
	}
	if m.err != nil || !m.tagged {
		m.rules, m.meta = [behaviors]Rules{}, &meta.Model{Schema: s}
		m.Liveness, _ = standInFor(s).(Liveness)
		return m
	}
	if m.rules[SoftDelete] == nil {
		m.rules[SoftDelete] = standInFor(s)
	}
	if rules := m.rules[SoftDelete]; rules != nil {
		m.Liveness = rules.(Liveness)
	}
	m.Localizer, _ = m.rules[Translatable].(Localizer)

	var owned []*schema.Field
	var uniques []meta.Unique
	for _, rules := range m.rules {
		if rules != nil {
			owned = append(owned, rules.Owned()...)
		}
		if keeper, ok := rules.(UniqueKeeper); ok {
			uniques = append(uniques, keeper.Uniques()...)
		}
		if reader, ok := rules.(Reader); ok {
			m.readers = append(m.readers, reader)
		}
	}
	m.meta = meta.NewModel(s, owned, uniques)
	e.noteHeldParents(s, m)
	return m
}

func (e *Engine) reachesTagged(s *schema.Schema, seen map[*schema.Schema]bool) bool {
	if s == nil || seen[s] {
		return false
	}
	seen[s] = true
	if e.model(s).tagged {
		return true
	}
	for _, relation := range meta.Relations(s) {
		if e.reachesTagged(relation.FieldSchema, seen) || e.reachesTagged(relation.JoinTable, seen) {
			return true
		}
	}
	return false
}
