package softdelete

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// note is a setting for one statement alone. It lies among the clauses, which
// GORM does not hand on to preloads as it does a switches.Switch.
type note[T any] string

type noted[T any] struct{ value T }

func (noted[T]) Build(clause.Builder) {}

func (n note[T]) is(value T) switches.Modifier {
	return func(stmt *gorm.Statement) { stmt.Clauses[string(n)] = clause.Clause{Expression: noted[T]{value}} }
}

func (n note[T]) get(db *gorm.DB) (T, bool) {
	found, ok := db.Statement.Clauses[string(n)].Expression.(noted[T])
	return found.value, ok
}
