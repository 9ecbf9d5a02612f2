package admin

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/softdelete"
)

// A user has a right to a row through their role, or because the row is shared with
// them. This file answers that for a model, for a loaded row and for a query.

// mayAny reports whether the user can have the right to any of a model's rows.
func (r *request) mayAny(m *model, right Right) bool {
	return r.role.reach(m.name, right) != noRows || r.shared.any(m, right)
}

// mayAll reports whether they have it to every row.
func (r *request) mayAll(m *model, right Right) bool {
	return r.role.reach(m.name, right) == allRows
}

// may reports whether they have it to this row, which is loaded with its owner.
func (r *request) may(m *model, right Right, row record) bool {
	return r.mayByRole(m, right, row) || r.shared[m.name][row.id()]&right != 0
}

func (r *request) mayByRole(m *model, right Right, row record) bool {
	return r.mayAll(m, right) || r.role.reach(m.name, right) == ownRows && m.ownerOf(row) == r.user.ID
}

// ownerOf is the key of the owner's account, or 0.
func (m *model) ownerOf(row record) uint {
	if m.owner == nil {
		return 0
	}
	for _, holder := range m.owner.holders(row) {
		if id := holder.value(m.owner.field); id.CanUint() {
			return uint(id.Uint())
		}
	}
	return 0
}

// within narrows a query on a model to the rows that the user has the right to.
func (r *request) within(db *gorm.DB, m *model, right Right) *gorm.DB {
	if r.mayAll(m, right) {
		return db
	}
	return db.Where(r.granted(m, right))
}

// granted is the condition for the rows that the user has the right to as their owner or by a share.
func (r *request) granted(m *model, right Right) clause.Expression {
	var ways []clause.Expression
	if r.role.reach(m.name, right) == ownRows && m.owner != nil {
		related := r.db
		if r.fromTrash {
			related = related.Clauses(softdelete.WithDeleted()).Session(&gorm.Session{})
		}
		ways = append(ways, m.owner.reaches(related, clause.Eq{Column: own(m.owner.field), Value: r.user.ID}))
	}
	if r.shared.any(m, right) {
		ways = append(ways, among(m.key(), r.sharedRows(m, right)))
	}
	return anyOf(ways)
}

// seenThrough narrows a condition on a relation's rows. Where those are many and have rights
// of their own, which is where they have an owner, it leaves the ones that the user may list.
func (r *request) seenThrough(relation *schema.Relationship, where clause.Expression) clause.Expression {
	m := r.site.modelOf(relation.FieldSchema)
	if !toMany(relation) || m == nil || m.owner == nil || r.mayAll(m, List) {
		return where
	}
	return gorm.Expr("(?) AND ?", where, r.granted(m, List))
}

// reaches is the condition that a path leads, by rows that the user sees, to one that meets where.
func (r *request) reaches(p fieldPath, where clause.Expression) clause.Expression {
	for _, relation := range slices.Backward(p.relations) {
		where = linkedTo(r.db, relation, r.seenThrough(relation, where))
	}
	return where
}

// modelOf returns the first model that is registered for a schema, or nil.
func (s *Site) modelOf(of *schema.Schema) *model {
	if i := slices.IndexFunc(s.models, func(m *model) bool { return m.schema == of }); i >= 0 {
		return s.models[i]
	}
	return nil
}
