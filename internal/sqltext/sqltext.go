// Package sqltext builds the pieces of a statement that are the same on every database.
package sqltext

import "gorm.io/gorm/clause"

// Func is a piece of a statement that writes itself.
type Func func(clause.Builder)

// Build implements clause.Expression.
func (s Func) Build(b clause.Builder) { s(b) }

// Write adds literal SQL to a statement, whose buffer cannot fail.
func Write(b clause.Builder, sql string) {
	_, _ = b.WriteString(sql)
}

// List writes the items, which are columns, expressions or values to bind,
// with commas between them.
func List[T any](items []T) clause.Expression {
	return Func(func(b clause.Builder) {
		for i, item := range items {
			if i > 0 {
				Write(b, ",")
			}
			b.AddVar(b, item)
		}
	})
}
