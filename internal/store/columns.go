package store

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// ReadColumns has the Tx's Columns know the table. It asks the catalog once for
// each gorm.DB, and never in a dry run.
func (tx *Tx) ReadColumns(table registry.Table) error {
	if tx.Columns.Known(table.Table) != nil || tx.DB.DryRun {
		return nil
	}
	if tx.unit != nil && tx.unit.Begun() {
		if err := tx.reserve(table); err != nil {
			return err
		}
	}
	if stored := tx.Columns.KnownByName(table.Name); stored != nil { // Another model of the table has asked.
		return tx.keepColumns(table, stored)
	}
	_, err := tx.ReadColumnsAgain(table)
	return err
}

// ReadColumnsAgain asks the catalog about a table. It keeps no answer about a missing one.
func (tx *Tx) ReadColumnsAgain(table registry.Table) (dialect.StoredTable, error) {
	stored, err := tx.dialect.Catalog().Table(tx.conn(table), table.Name)
	if err != nil || !stored.Exists() {
		return stored, err
	}
	return stored, tx.keepColumns(table, &stored)
}

func (tx *Tx) keepColumns(table registry.Table, stored *dialect.StoredTable) error {
	return tx.Columns.Keep(table.Table, stored, func() (dialect.Zones, error) { return tx.dialect.Types().Zones(tx.conn(table)) })
}

// byKey is dialect.StoredTable.ByKey, or "" for a table that has not been read.
func (tx *Tx) byKey(table registry.Table) string {
	if stored := tx.Columns.Known(table.Table); stored != nil {
		return stored.ByKey(table.Schema.PrimaryFieldDBNames)
	}
	return ""
}

// noScan is dialect.StoredTable.NoScan, or nil for a table that has not been read.
func (tx *Tx) noScan(table registry.Table) []clause.Expression {
	if stored := tx.Columns.Known(table.Table); stored != nil {
		return stored.NoScan(table.Schema)
	}
	return nil
}
