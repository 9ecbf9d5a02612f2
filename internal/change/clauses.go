package change

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// rewritten are the clauses that a write may change. A statement can be used
// twice, so they are put back afterwards.
var rewritten = [...]string{"WHERE", "SET", "VALUES", "ON CONFLICT", "RETURNING", "ORDER BY", "LIMIT", "UPDATE", "DELETE"}

type savedClause struct {
	name   string
	clause clause.Clause
}

func (w *Write) saveClauses() {
	for _, name := range rewritten {
		if c, present := w.stmt.Clauses[name]; present {
			w.saved = append(w.saved, savedClause{name, c})
		}
	}
}

// Close puts the statement's clauses back as the caller left them.
func (w *Write) Close() {
	for _, name := range rewritten {
		delete(w.stmt.Clauses, name)
	}
	for _, saved := range w.saved {
		w.stmt.Clauses[saved.name] = saved.clause
	}
}

// conditions is the WHERE of an update or delete, filters included.
func (w *Write) conditions() []clause.Expression {
	switch {
	case w.likeGORM && w.Kind == Delete:
		return Narrow(GroupLikeGORM(slices.Concat(w.where, w.byKey)), w.filters...)
	case w.likeGORM:
		return slices.Concat(Narrow(GroupLikeGORM(w.where), w.filters...), w.byKey)
	case len(w.filters) == 0, w.Kind == Delete:
		// GORM's own soft delete binds the key to the last Or of a delete, but
		// to all of an update's conditions.
		return Narrow(slices.Concat(w.where, w.byKey), w.filters...)
	}
	return Narrow(w.where, slices.Concat(w.byKey, w.filters)...)
}

// hasKeyList reports whether the write's one condition is a list of keys from Table.In.
func (w *Write) hasKeyList() bool {
	if len(w.where) != 1 {
		return false
	}
	_, ok := w.where[0].(keyList)
	return ok
}

// CheckConditions refuses an update or delete of every row, as GORM does.
func (w *Write) CheckConditions() error {
	if w.Kind != Create && len(w.where)+len(w.byKey) == 0 && !w.stmt.AllowGlobalUpdate {
		return gorm.ErrMissingWhereClause
	}
	return nil
}

// applyForeignClauses lets field types of other plugins, such as a version for
// optimistic locking, adjust the statement as they would without this library.
// gorm.DeletedAt's part is played by the pipeline.
func (w *Write) applyForeignClauses(clauses []clause.Interface) {
	for _, c := range clauses {
		if !isGormSoftDelete(c) {
			w.stmt.AddClause(c)
		}
	}
}

func isGormSoftDelete(c clause.Interface) bool {
	switch c.(type) {
	case gorm.SoftDeleteUpdateClause, gorm.SoftDeleteDeleteClause:
		return true
	}
	return false
}

// builds reports whether the database's form of this statement has the clause,
// and the caller gave it.
func (w *Write) builds(name string) bool {
	return w.stmt.Clauses[name].Expression != nil && slices.Contains(w.stmt.BuildClauses, name)
}
