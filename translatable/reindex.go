package translatable

import (
	"slices"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Reindex works out again what each locale shows for the model's indexed fields. Call
// it after SQL that bypassed the plugin. It does nothing for a model without any.
//
// Each chunk of rows is a transaction of its own, so it can run beside other
// writers, and be run again after an error. No hooks run and no stamps move.
func Reindex(db *gorm.DB, model any) error {
	const chunk = 1000
	w, err := wholeTableOf(db, model)
	if err != nil || len(w.indexed) == 0 {
		return err
	}
	next := func(tx *store.Tx, page pipeline.Page) ([]change.Tuple, error) {
		order := clause.Expr{SQL: "ORDER BY ? LIMIT " + strconv.Itoa(page.Size), Vars: []any{page.Key}}
		return tx.Select(store.Query{Table: w.table, Fields: w.table.Key(), Where: slices.Concat(w.conditions, page.After), Tail: order})
	}
	_, err = w.call.EachPage(w.table, chunk, next, func(tx *store.Tx, keys []change.Tuple) (int64, error) {
		return 0, w.reindex(tx, keys)
	})
	return err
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
	index := meta.TranslationTable{SideTable: w.tableOf(w.table.Name).indexTable(), Locale: localeColumn}
	return tx.Translations(w.table, index).KeepLocales(held, w.locales.allowed[1:])
}
