package store

import (
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// parts splits items so that each part fits one statement, where an item binds so many values.
func parts[T any](tx *Tx, items []T, varsEach int) [][]T {
	return slices.Collect(slices.Chunk(items, tx.dialect.RowsPerStatement(varsEach)))
}

// keyParts is parts for a statement that locks or writes rows by a key of so many columns, and must reach no others.
func keyParts[T any](tx *Tx, items []T, columns, varsEach int) [][]T {
	return slices.Collect(slices.Chunk(items, tx.dialect.KeysPerStatement(columns, varsEach)))
}

// keysBesideConditions is how many keys of so many columns leave half of a statement to other conditions.
func (tx *Tx) keysBesideConditions(columns int) int {
	return tx.dialect.KeysPerStatement(columns, 2*columns)
}

// split returns the conditions once for each part of a list from Table.In that is too
// long for one statement. Together the parts find the same rows.
func (tx *Tx) split(table registry.Table, conditions []clause.Expression) [][]clause.Expression {
	for i, condition := range conditions {
		in, isList := condition.(change.In)
		if !isList || len(in.Tuples) <= tx.keysBesideConditions(len(in.Fields)) {
			continue
		}
		var all [][]clause.Expression
		for part := range slices.Chunk(in.Tuples, tx.keysBesideConditions(len(in.Fields))) {
			all = append(all, slices.Concat(conditions[:i], []clause.Expression{table.In(in.Fields, part...)}, conditions[i+1:]))
		}
		return all
	}
	return [][]clause.Expression{conditions}
}

// InParts calls write for as many of the items at a time as fit one statement, where an item
// has so many values. It is for a table without tags, whose writes GORM runs by itself.
func InParts[T any](tx *Tx, items []T, valuesEach int, write func([]T) error) error {
	for _, part := range parts(tx, items, valuesEach) {
		if err := write(part); err != nil {
			return err
		}
	}
	return nil
}

// FitsOneStatement reports whether the conditions have no list that must be split.
func (tx *Tx) FitsOneStatement(table registry.Table, conditions []clause.Expression) bool {
	return len(tx.split(table, conditions)) == 1
}
