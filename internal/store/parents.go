package store

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// lockRows holds the rows, in the order of their columns.
func (tx *Tx) lockRows(p lock.Parents) error {
	query := Query{Table: tx.Models.TableNamed(p.Table.Schema, p.Table.Name), Fields: p.Columns, Reading: ForUpdate}
	if p.Shared {
		query.Reading = forShare
	}
	_, err := tx.SelectIn(query, p.Columns, p.Keys)
	return err
}

// LockedForeignKeys lists the foreign keys among a table's columns whose parents
// the database locks when an index entry with those columns changes.
func (tx *Tx) LockedForeignKeys(table registry.Table, columns []*schema.Field) []*schema.Relationship {
	if !tx.dialect.Locks().ForeignKeysLockParents() || len(columns) == 0 {
		return nil
	}
	return slices.DeleteFunc(meta.ParentKeys(table.Schema), func(relation *schema.Relationship) bool {
		holding, _ := meta.ForeignKey(relation)
		return slices.ContainsFunc(holding, func(field *schema.Field) bool { return indexOfColumn(columns, field) < 0 })
	})
}

// ShareParents asks for those parents, which the database would lock later, and
// so out of order. rows returns the values that rows have or get in the columns.
func (tx *Tx) ShareParents(locks *lock.Set, table registry.Table, columns []*schema.Field, rows func() []change.Tuple) {
	for _, relation := range tx.LockedForeignKeys(table, columns) {
		holding, referred := meta.ForeignKey(relation)
		var keys []change.Tuple
		for _, row := range rows() {
			keys = append(keys, change.Tuple{}.Refill(holding, func(field *schema.Field) change.Value { return row[indexOfColumn(columns, field)] }))
		}
		parent, _ := tx.Models.Related(table, referred[0].Schema) // Its tags are of no matter here.
		for i, field := range referred {
			referred[i] = parent.Schema.FieldsByDBName[field.DBName]
		}
		locks.AddParents(lock.Parents{Table: parent.Table, Columns: referred, Keys: keys, Shared: true})
	}
}

// indexOfColumn goes by name, as a link model's relations still have the fields
// of GORM's own link type.
func indexOfColumn(columns []*schema.Field, field *schema.Field) int {
	return slices.IndexFunc(columns, func(column *schema.Field) bool { return column.DBName == field.DBName })
}

// KeepLocksOfChildren leaves those named locks that a search for children can take before
// its rows. That is all of them where the parent, which is held, keeps its children's writers away.
func (tx *Tx) KeepLocksOfChildren(locks *lock.Set) {
	if !tx.dialect.Locks().ForeignKeysLockParents() {
		locks.DropAfterRows()
	}
}
