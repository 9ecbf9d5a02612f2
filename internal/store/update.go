package store

import (
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// UpdateIn gives values to the rows whose columns hold one of the tuples, unseen by any behavior or hook.
func (tx *Tx) UpdateIn(table registry.Table, values []change.Result, by []*schema.Field, tuples []change.Tuple, where ...clause.Expression) error {
	var set clause.Set
	var fields []*schema.Field
	var wanted change.Tuple
	for _, v := range values {
		set = append(set, clause.Assignment{Column: clause.Column{Name: v.Field.DBName}, Value: v.Value})
		fields, wanted = append(fields, v.Field), append(wanted, v.Value)
	}
	var keys []change.Tuple
	interferes, err := tx.Interferes(table)
	if interferes && len(table.Key()) > 0 {
		keys, err = tx.watch(table, by, tuples, where...)
	}
	if err != nil {
		return err
	}
	affected, err := tx.updateIn(table, set, by, tuples, where...)
	if err == nil {
		err = tx.verify()
	}
	if err != nil || affected >= int64(len(keys)) || !tx.dialect.Inserts().CountsUnchangedRows() {
		return err
	}
	e := expected{of: table, table: table.Name, by: columnsOf(table.Key()), compared: columnsOf(fields)}
	for _, key := range keys {
		e.rows = append(e.rows, expectedRow{key: key, values: wanted})
	}
	return tx.compare(e)
}

// updateIn runs that update, in as many statements as the bind limit takes.
func (tx *Tx) updateIn(table registry.Table, set clause.Set, by []*schema.Field, tuples []change.Tuple, where ...clause.Expression) (int64, error) {
	hint, err := tx.byColumns(table, by, len(tuples))
	if err != nil {
		return 0, err
	}
	var total int64
	for _, part := range keyParts(tx, tuples, len(by), len(by)) {
		conditions := change.Narrow(where, table.In(by, part...))
		affected, err := tx.exec(table, clause.Expr{
			SQL:  "UPDATE ?? SET ? WHERE ?",
			Vars: []any{table, hint, sqltext.Func(set.Build), change.All(conditions...)},
		})
		if total += affected; err != nil {
			return total, err
		}
	}
	return total, nil
}
