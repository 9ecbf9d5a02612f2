// Package switches has the per-call settings that are passed to db.Clauses.
package switches

import (
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Switch is a per-call setting, named by its value. It lives in the statement's
// Settings, which GORM hands on to preloads and saved associations, and to
// nothing else.
type Switch[T any] string

const (
	// Locale is the locale of a statement, whatever its context says. "" is the
	// default locale.
	Locale Switch[string] = "behaviors:locale"
	// NotUpdateColumn keeps an update that skips hooks from counting as UpdateColumn.
	NotUpdateColumn Switch[bool] = "behaviors:not_update_column"
)

// Is returns the clause that sets the switch.
func (s Switch[T]) Is(value T) Modifier {
	return func(stmt *gorm.Statement) { stmt.Settings.Store(string(s), value) }
}

// Get returns the switch's value on a statement.
func (s Switch[T]) Get(db *gorm.DB) (T, bool) {
	stored, _ := db.Statement.Settings.Load(string(s))
	value, ok := stored.(T)
	return value, ok
}

// Modifier is a clause that adjusts the statement and writes no SQL.
type Modifier func(*gorm.Statement)

// ModifyStatement implements gorm.StatementModifier.
func (m Modifier) ModifyStatement(stmt *gorm.Statement) { m(stmt) }

// Name and MergeClause make it a clause.Interface, which is all that gorm.io/gen takes.
func (Modifier) Name() string { return "behaviors:switch" }

// MergeClause is reached only where the clause is mistaken for a value.
func (m Modifier) MergeClause(c *clause.Clause) { c.Expression = m }

// Build is reached only where the clause is mistaken for a condition.
func (Modifier) Build(b clause.Builder) {
	_ = b.AddError(errNotACondition)
}

var errNotACondition = fmt.Errorf("behaviors: a switch was used as a condition (pass it to Clauses): %w",
	meta.ErrUnsupported)
