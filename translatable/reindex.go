package translatable

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Reindex works out again what each locale shows for the model's indexed fields. Call
// it after SQL that bypassed the plugin. It does nothing for a model without any.
//
// Each chunk of rows is a transaction of its own, so it can run beside other
// writers, and be run again after an error. No hooks run and no stamps move.
func Reindex(db *gorm.DB, model any) error {
	const chunk = "1000"
	w, err := wholeTableOf(db, model)
	if err != nil || len(w.indexed) == 0 {
		return err
	}
	key := sqltext.List(meta.Columns(clause.CurrentTable, w.table.Key()))
	next := store.Query{Table: w.table, Fields: w.table.Key(), Where: w.conditions, Tail: clause.Expr{SQL: "ORDER BY ? LIMIT " + chunk, Vars: []any{key}}}
	for {
		var keys []change.Tuple
		err := w.call.Transact(w.table, func(tx *store.Tx) (err error) {
			if keys, err = tx.Select(next); err != nil || len(keys) == 0 {
				return err
			}
			return w.reindex(tx, keys)
		})
		if err != nil || len(keys) == 0 {
			return err
		}
		next.Where = append(slices.Clip(w.conditions), clause.Expr{SQL: "(?) > (?)", Vars: []any{key, sqltext.List(keys[len(keys)-1])}})
	}
}

// reindex also removes the rows of locales that are no longer among the Locales.
func (w wholeTable) reindex(tx *store.Tx, keys []change.Tuple) error {
	held, err := w.hold(tx, keys)
	if err != nil {
		return err
	}
	if err := w.renewIndex(tx, w.table, held); err != nil {
		return err
	}
	t := w.tableOf(w.table.Name)
	_, err = tx.Exec(w.table, clause.Expr{
		SQL:  "DELETE FROM ? WHERE ? AND ? NOT IN ?",
		Vars: []any{clause.Table{Name: t.index}, t.ownerIn(tx.Dialect, held), clause.Column{Name: t.Locale}, w.locales.allowed[1:]},
	})
	return err
}
