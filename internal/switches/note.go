package switches

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// Note is a setting for one statement alone. It lies among the clauses, which
// GORM does not hand on to preloads as it does a Switch.
type Note[T any] string

type noted[T any] struct{ value T }

func (noted[T]) Build(clause.Builder) {}

// Is returns the clause that sets the note.
func (n Note[T]) Is(value T) Modifier {
	return func(stmt *gorm.Statement) { stmt.Clauses[string(n)] = clause.Clause{Expression: noted[T]{value}} }
}

// Get returns the note's value on a statement.
func (n Note[T]) Get(db *gorm.DB) (T, bool) {
	found, ok := db.Statement.Clauses[string(n)].Expression.(noted[T])
	return found.value, ok
}
