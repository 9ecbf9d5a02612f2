package registry

import (
	"cmp"
	"slices"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Registry has the behaviors of one gorm.DB, and describes each model once.
type Registry struct {
	db        *gorm.DB
	dialect   dialect.Dialect
	behaviors []Behavior
	models    meta.Cache[Model]
	// heldParents has the names of the tables that are IsHeldAsParent.
	heldParents sync.Map
	// ownSchemas has the results of ownSchema.
	ownSchemas sync.Map
}

// New returns an empty Registry.
func New(db *gorm.DB, d dialect.Dialect) *Registry { return &Registry{db: db, dialect: d} }

// Add registers a behavior, in place of one of the same name.
func (r *Registry) Add(added Behavior) {
	r.behaviors = append(slices.DeleteFunc(r.behaviors, func(b Behavior) bool { return b.Name() == added.Name() }), added)
	slices.SortFunc(r.behaviors, func(a, b Behavior) int {
		return cmp.Or(cmp.Compare(a.Order(), b.Order()), cmp.Compare(a.Name(), b.Name()))
	})
	r.models.Clear()
}

// Behavior returns what was registered under the name, or nil.
func (r *Registry) Behavior(name string) Behavior {
	if i := slices.IndexFunc(r.behaviors, func(b Behavior) bool { return b.Name() == name }); i >= 0 {
		return r.behaviors[i]
	}
	return nil
}

// Table is a stored table and the description of its model.
type Table struct {
	change.Table
	*Model
}

// Table returns a model's own table, or its ErrInvalidTag.
func (r *Registry) Table(s *schema.Schema) (Table, error) {
	table := r.TableNamed(s, s.Table)
	return table, table.Err
}

// TableNamed returns a table that is used with the model. Its Err may be set.
func (r *Registry) TableNamed(s *schema.Schema, name string) Table {
	m := r.Model(s)
	return Table{change.NewTable(m.meta, name, r.dialect), m}
}

// Model returns the description of a model.
func (r *Registry) Model(s *schema.Schema) *Model { return r.models.Get(s, r.describe) }

func (r *Registry) describe(s *schema.Schema) *Model {
	m := describe(s, r.behaviors)
	m.parts = sync.OnceValue(func() []*schema.Schema { return r.partsOf(s) })
	m.inert = r.inertTags(s)
	m.ReachesTagged = sync.OnceValue(func() bool { return r.reachesTagged(s, map[*schema.Schema]bool{}) })
	m.describeRelated = sync.OnceFunc(func() {
		for _, relation := range meta.Relations(s) {
			r.Model(relation.FieldSchema)
		}
	})
	if m.Tagged() {
		r.noteHeldParents(s, m)
	}
	return m
}

func (r *Registry) reachesTagged(s *schema.Schema, seen map[*schema.Schema]bool) bool {
	if s == nil || seen[s] {
		return false
	}
	seen[s] = true
	return r.Model(s).Tagged() || slices.ContainsFunc(meta.Relations(s), func(relation *schema.Relationship) bool {
		return r.reachesTagged(relation.FieldSchema, seen) || r.reachesTagged(relation.JoinTable, seen)
	})
}

// noteHeldParents records the other tables whose rows a write of the model locks first.
func (r *Registry) noteHeldParents(s *schema.Schema, m *Model) {
	var parents []*schema.Schema
	for _, rules := range m.Rules {
		if holder, ok := rules.(ParentHolder); ok {
			parents = append(parents, holder.HeldParents()...)
		}
	}
	if r.dialect.Locks().ForeignKeysLockParents() {
		for _, relation := range meta.ParentKeys(s) {
			_, referred := meta.ForeignKey(relation)
			parents = append(parents, referred[0].Schema)
		}
	}
	for _, parent := range parents {
		if parent = r.ownSchema(parent); parent.Table != s.Table {
			r.heldParents.Store(meta.BareName(parent.Table), true)
		}
	}
}

// IsHeldAsParent reports whether writers of another table lock rows of this
// one, in the order of their keys and without its named locks. It knows the
// models that have been used or migrated, and those that the table's relates to.
func (r *Registry) IsHeldAsParent(table Table) bool {
	table.describeRelated()
	_, held := r.heldParents.Load(meta.BareName(table.Name))
	return held
}
