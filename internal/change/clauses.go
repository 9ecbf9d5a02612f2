package change

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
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

// Conditions returns the parts of a statement's WHERE.
func Conditions(stmt *gorm.Statement) []clause.Expression {
	switch expression := stmt.Clauses["WHERE"].Expression.(type) {
	case nil:
		return nil
	case clause.Where:
		return expression.Exprs
	default:
		return []clause.Expression{expression}
	}
}

// SetConditions replaces a statement's WHERE.
func SetConditions(stmt *gorm.Statement, conditions []clause.Expression) {
	if len(conditions) == 0 {
		delete(stmt.Clauses, "WHERE")
		return
	}
	c := stmt.Clauses["WHERE"]
	c.Name, c.Expression = "WHERE", clause.Where{Exprs: conditions}
	stmt.Clauses["WHERE"] = c
}

// Narrow returns conditions that hold when the given ones and all the filters
// do. The given ones are put in brackets unless they cannot contain an OR.
func Narrow(conditions []clause.Expression, filters ...clause.Expression) []clause.Expression {
	if len(filters) == 0 {
		return conditions
	}
	if !slices.ContainsFunc(conditions, mayHoldOr) {
		return slices.Concat(conditions, filters)
	}
	bracketed := dialect.SQL(func(b clause.Builder) {
		dialect.Write(b, "(")
		All(conditions...).Build(b)
		dialect.Write(b, ")")
	})
	return append([]clause.Expression{bracketed}, filters...)
}

func mayHoldOr(condition clause.Expression) bool {
	switch c := condition.(type) {
	case clause.Eq, clause.Neq, clause.IN, clause.Gt, clause.Gte, clause.Lt, clause.Lte:
		return false
	case clause.AndConditions:
		return slices.ContainsFunc(c.Exprs, mayHoldOr)
	}
	return true
}

// All writes conditions as GORM does after WHERE. No conditions are true.
func All(conditions ...clause.Expression) clause.Expression {
	return dialect.SQL(func(b clause.Builder) {
		if len(conditions) == 0 {
			dialect.Write(b, "1=1")
			return
		}
		// Build reorders its slice, which other statements may share.
		clause.Where{Exprs: slices.Clone(conditions)}.Build(b)
	})
}

// conditions is the WHERE of an update or delete, filters included.
func (w *Write) conditions() []clause.Expression {
	switch {
	case len(w.filters) == 0, len(w.where) == 0 && !slices.ContainsFunc(w.byKey, mayHoldOr):
		return slices.Concat(w.where, w.byKey, w.filters)
	case w.Kind == Delete:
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

// Aliased writes an expression with clause.CurrentTable standing for alias.
func Aliased(alias string, expression clause.Expression) clause.Expression {
	return dialect.SQL(func(b clause.Builder) {
		if stmt, ok := b.(*gorm.Statement); ok {
			defer func(table string) { stmt.Table = table }(stmt.Table)
			stmt.Table = alias
		}
		expression.Build(b)
	})
}
