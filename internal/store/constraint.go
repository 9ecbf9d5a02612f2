package store

import (
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/registry"
)

type columnID struct{ table, column string }

// IsChecked reports whether a CHECK constraint names a field's column. It asks the catalog once
// for each gorm.DB, and never in a dry run.
func (tx *Tx) IsChecked(table registry.Table, field *schema.Field) (bool, error) {
	if known, isKnown := tx.checked.Load(columnID{table.Name, field.DBName}); isKnown || tx.DB.DryRun {
		return known == true, nil
	}
	return tx.ReadChecksAgain(table, field)
}

// ReadChecksAgain is IsChecked that always asks.
func (tx *Tx) ReadChecksAgain(table registry.Table, field *schema.Field) (bool, error) {
	if err := tx.reserve(table); err != nil {
		return false, err
	}
	checked, err := tx.dialect.Catalog().IsChecked(tx.conn(table), table.Name, field.DBName)
	if err == nil {
		tx.checked.Store(columnID{table.Name, field.DBName}, checked)
	}
	return checked, err
}
