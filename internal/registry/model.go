package registry

import (
	"cmp"
	"slices"
	"sync"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Model is what all registered behaviors have to say of one model.
type Model struct {
	// Rules are in the order of their behaviors.
	Rules []Rules
	// Err is the model's ErrInvalidTag, if any.
	Err error
	// Liveness is nil for a model that cannot be soft-deleted.
	Liveness Liveness
	// Localizer is nil for a model without translations.
	Localizer Localizer
	// ReachesTagged reports whether a write on the model can reach a tagged one.
	ReachesTagged func() bool

	meta *meta.Model
	// describeRelated has the Registry look at the models that this one relates to.
	describeRelated func()
	parts           func() []*schema.Schema
	// inert lists the tags of the model whose behavior is not registered.
	inert  []string
	warned sync.Once
}

// Tagged reports whether any behavior has a say in the model.
func (m *Model) Tagged() bool { return len(m.Rules) > 0 || m.Err != nil }

// Expires reports whether a row can stop being live with no write.
func (m *Model) Expires() bool { return m.Liveness != nil && m.Liveness.Expires() }

// RulesOf returns the table's Rules of a type or interface, or the zero T.
func RulesOf[T any](table Table) (found T) {
	for _, rules := range table.Rules {
		if match, ok := rules.(T); ok {
			return match
		}
	}
	return found
}

func describe(s *schema.Schema, behaviors []Behavior) *Model {
	m := &Model{meta: &meta.Model{Schema: s}, Liveness: DeletedAtOf(s)}
	var owned, deciding []*schema.Field
	var uniques []meta.Unique
	var lockTableMaker string
	for _, behavior := range behaviors {
		rules, err := behavior.Describe(s)
		if err != nil {
			return &Model{meta: m.meta, Err: err}
		}
		if rules == nil {
			continue
		}
		m.Rules, owned = append(m.Rules, rules), append(owned, rules.Owned()...)
		if liveness, ok := rules.(Liveness); ok {
			m.Liveness = liveness
		}
		if localizer, ok := rules.(Localizer); ok {
			m.Localizer = localizer
		}
		if decider, ok := rules.(Decider); ok {
			deciding = append(deciding, decider.Deciding()...)
		}
		if keeper, ok := rules.(UniqueKeeper); ok {
			uniques = append(uniques, keeper.Uniques()...)
		}
		if _, ok := rules.(LockTaker); ok {
			lockTableMaker = cmp.Or(lockTableMaker, behavior.Name())
		}
	}
	if m.Tagged() {
		m.meta = meta.NewModel(s, owned, uniques)
		m.meta.LockTableMaker = lockTableMaker
		if m.Liveness != nil && slices.ContainsFunc(m.Rules, isLister) {
			// Whether a row is live says whether it is in its list.
			deciding = append(deciding, m.Liveness.Markers()...)
		}
		for _, name := range s.DBNames {
			if field := s.FieldsByDBName[name]; !field.PrimaryKey && slices.Contains(deciding, field) {
				m.meta.Deciding = append(m.meta.Deciding, field)
			}
		}
	}
	return m
}

func isLister(rules Rules) bool {
	_, lists := rules.(Lister)
	return lists
}
