package store

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// ReadColumns has the Tx's Columns know the table. It asks the catalog once for
// each gorm.DB, and never in a dry run.
func (tx *Tx) ReadColumns(table registry.Table) error {
	if tx.Columns.Known(table.Table) != nil || tx.DB.DryRun {
		return nil
	}
	if tx.unit.Begun() {
		if err := tx.unit.Reserve(table.Table); err != nil {
			return err
		}
	}
	return tx.Columns.Learn(tx.conn(table), table.Table)
}

// Matcher returns a change.Matcher for columns of a table, which knows the tuples.
func (tx *Tx) Matcher(table registry.Table, fields []*schema.Field, tuples ...[]change.Tuple) (*change.Matcher, error) {
	m := tx.Columns.Matcher(tx.conn(table), table.Table, fields)
	if err := tx.ReadColumns(table); err != nil {
		return nil, err
	}
	return m, m.Add(slices.Concat(tuples...)...)
}

// AsFound returns each of the keys as one of the rows that were found by them spells
// it, in its first columns. A key of no row gives nil.
func (tx *Tx) AsFound(table registry.Table, columns []*schema.Field, keys, rows []change.Tuple) ([]change.Tuple, error) {
	found := change.Leading(rows, len(columns))
	same, err := tx.Matcher(table, columns, found, keys)
	if err != nil {
		return nil, err
	}
	byID, stored := make(map[string]change.Tuple, len(found)), make([]change.Tuple, len(keys))
	for _, key := range found {
		byID[same.ID(key)] = key
	}
	for i, key := range keys {
		stored[i] = byID[same.ID(key)]
	}
	return stored, nil
}
