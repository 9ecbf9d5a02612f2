package store

import (
	"math"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// sized is something that a statement binds: a value, a key or a row.
type sized interface{ Bytes() int }

// parts splits items so that each part fits one statement, where an item binds so many values.
func parts[T sized](tx *Tx, items []T, varsEach int) [][]T {
	return partsOf(tx, items, tx.dialect.RowsPerStatement(varsEach), T.Bytes)
}

// keyParts is parts for a statement that locks or writes rows by a key of so many columns, and must reach no others.
func keyParts[T sized](tx *Tx, items []T, columns, varsEach int) [][]T {
	return partsOf(tx, items, tx.dialect.KeysPerStatement(columns, varsEach), T.Bytes)
}

// partsOf splits items into parts of at most so many, each within the bytes that the server takes.
// An item that is too large by itself gets a part of its own, and the server refuses it.
func partsOf[T any](tx *Tx, items []T, most int, bytesOf func(T) int) (all [][]T) {
	if len(items) == 1 {
		return [][]T{items}
	}
	most, mostBytes := tx.limited(most), int(tx.bytesPerStatement.Load())
	if tx.DB.DryRun { // It has not asked the server.
		mostBytes = math.MaxInt
	}
	for len(items) > 0 {
		n, bytes := 1, bytesOf(items[0])
		for ; n < min(most, len(items)); n++ {
			if bytes += bytesOf(items[n]); bytes > mostBytes {
				break
			}
		}
		all, items = append(all, items[:n:n]), items[n:]
	}
	return all
}

// LimitRows has every statement split after so many rows. It lets a test with few rows split as large writes do.
func (d *Database) LimitRows(most int) { d.mostRows = most }

func (d *Database) limited(rows int) int {
	if d.mostRows > 0 {
		return min(rows, d.mostRows)
	}
	return rows
}

// besideConditions splits keys of so many columns into parts that leave half of a statement to other conditions.
func besideConditions[T sized](tx *Tx, keys []T, columns int) [][]T {
	return keyParts(tx, keys, columns, 2*columns)
}

// split returns the conditions once for each part of a list from Table.In that is too
// long for one statement. Together the parts find the same rows.
func (tx *Tx) split(table registry.Table, conditions []clause.Expression) (all [][]clause.Expression) {
	for i, condition := range conditions {
		in, isList := condition.(change.In)
		if !isList || len(in.Tuples) < 2 {
			continue
		}
		if len(besideConditions(tx, in.Tuples, len(in.Fields))) == 1 {
			continue
		}
		for _, list := range besideConditions(tx, inOrder(in.Tuples), len(in.Fields)) {
			all = append(all, slices.Concat(conditions[:i], []clause.Expression{table.In(in.Fields, list...)}, conditions[i+1:]))
		}
		return all
	}
	return [][]clause.Expression{conditions}
}

// inOrder has each tuple once, so that no two parts of a list reach the same row. Its order is
// the same for every writer, and for whole numbers of up to nine digits it is that of the keys.
func inOrder(tuples []change.Tuple) []change.Tuple {
	set := make(change.KeySet, len(tuples))
	for _, tuple := range tuples {
		set[tuple.ID()] = tuple
	}
	return set.Sorted()
}

// InParts calls write for as many of the items at a time as one statement has placeholders for, where
// an item has so many values. It is for a table without tags, whose writes GORM runs by itself.
func InParts[T any](tx *Tx, items []T, valuesEach int, write func([]T) error) error {
	for part := range slices.Chunk(items, tx.limited(tx.dialect.RowsPerStatement(valuesEach))) {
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
