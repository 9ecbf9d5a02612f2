package store

import (
	"regexp"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// ReadColumns has the Tx's Columns know the table. It asks the catalog once for
// each gorm.DB, and never in a dry run.
func (tx *Tx) ReadColumns(table registry.Table) error {
	if tx.Columns.Known(table.Table) != nil || tx.DB.DryRun {
		return nil
	}
	if stored := tx.Columns.KnownByName(table.Name); stored != nil { // Another model of the table has asked.
		return tx.keepColumns(table, stored)
	}
	_, err := tx.ReadTableAgain(table, table.Name)
	return err
}

// ReadTableAgain asks the catalog about a model's table, or one that belongs to it. It keeps no answer about
// a missing one.
func (tx *Tx) ReadTableAgain(of registry.Table, table string) (dialect.StoredTable, error) {
	if tx.unit != nil && tx.unit.Begun() {
		if err := tx.reserve(of); err != nil {
			return dialect.StoredTable{}, err
		}
	}
	stored, err := tx.dialect.Catalog().Table(tx.conn(of), table)
	if err != nil || !stored.Exists() {
		return stored, err
	}
	tx.bytesPerStatement.Store(int64(tx.dialect.BytesPerStatement(stored)))
	if table == of.Name {
		return stored, tx.keepColumns(of, &stored)
	}
	tx.Columns.KeepByName(table, &stored)
	return stored, nil
}

// column returns a field's column as the catalog has it. It is zero before ReadColumns.
func (tx *Tx) column(table registry.Table, field *schema.Field) dialect.StoredColumn {
	if stored := tx.Columns.Known(table.Table); stored != nil {
		column, _ := stored.Column(field.DBName)
		return column
	}
	return dialect.StoredColumn{}
}

// changesTriggersOrDefaults matches DDL that the catalog's earlier answers may not outlast.
var changesTriggersOrDefaults = regexp.MustCompile(
	`(?is)^\s*((CREATE|DROP|DO)\b.*\b(TRIGGER|POLICY|RULE)|ALTER\b.*\b(TRIGGER|SECURITY|DEFAULT|CHECK))\b`)

// NoteSchemaChange is a callback for after each Exec. It has the catalog asked again after the application's DDL.
func (d *Database) NoteSchemaChange(db *gorm.DB) {
	if own, _ := ownStatement.Get(db); !own && db.Error == nil && !db.DryRun && changesTriggersOrDefaults.MatchString(db.Statement.SQL.String()) {
		d.Columns.Forget()
		d.checked.Clear()
	}
}

func (tx *Tx) keepColumns(table registry.Table, stored *dialect.StoredTable) error {
	return tx.Columns.Keep(table.Table, stored, func() (dialect.Zones, error) {
		return tx.dialect.Types().Zones(tx.conn(table))
	})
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
