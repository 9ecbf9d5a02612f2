package translatable

import (
	"fmt"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// What a locale shows is worked out from several rows, so no index of theirs has it.
// For the indexed fields a table holds it, and each write that holds a row renews it.

func (r *rules) indexOf(t translationTable) store.TranslationIndex {
	x := store.TranslationIndex{Translations: t.TranslationTable, Name: t.index, Chains: r.locales.chains()}
	for _, f := range r.indexed {
		column := store.IndexedColumn{Name: f.DBName}
		if !f.fallsBack {
			column.Missing = f.zeroSQL
		}
		x.Columns = append(x.Columns, column)
	}
	return x
}

// planIndex reports whether the write may have to renew the table.
func (wr *writing) planIndex() bool {
	w := wr.w
	if len(wr.indexed) == 0 || w.Kind == change.Delete {
		return false
	}
	columns := columnsOf(wr.indexed)
	assigned := w.Asked.Assigns(columns...)
	if assigned || slices.ContainsFunc(columns, w.Table.Owns) {
		w.Plan.NeedSideTables()
	}
	if assigned || w.Kind == change.Create && w.Asked.Alters() {
		w.Plan.NeedHeldRows()
	}
	return true
}

// renewal returns nil for a write that sets no indexed field.
func (wr *writing) renewal() func() error {
	if len(wr.indexed) == 0 || wr.w.Kind == change.Delete {
		return nil
	}
	r, w, columns := wr.rules, wr.w, columnsOf(wr.indexed)
	if !w.Plan.HasRows() {
		if !w.Asked.Assigns(columns...) {
			return nil
		}
		return func() error {
			if *w.After.RowsAffected() == 0 {
				return nil
			}
			return r.renewIndex(w.Tx, w.Table, []change.Tuple{change.TupleOf(w.DB.Statement.Context, w.Table.Key(), w.Asked.Structs()[0])})
		}
	}
	var rows []*change.Row
	for _, row := range w.Rows.InAllLocales() {
		if !row.Exists() || slices.ContainsFunc(columns, row.Written) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return func() error {
		keys := make([]change.Tuple, len(rows))
		var translated []change.Tuple
		for i, row := range rows {
			if keys[i] = row.News(w.Table.Key()); !keys[i].Complete() {
				return r.errNoKey()
			}
			if !row.Exists() && row.Locale != "" {
				translated = append(translated, keys[i])
			}
		}
		if err := r.storeOf(w.Tx, w.Table).Lock(translated); err != nil {
			return err
		}
		return r.renewIndex(w.Tx, w.Table, change.Distinct(keys))
	}
}

func (r *rules) errNoKey() error {
	return fmt.Errorf("translatable: %s: the database did not return the new row's key (set it before Create): %w",
		r.model.Name, ErrUnsupported)
}

// renewIndex stores what each locale shows for rows that the Tx holds.
func (r *rules) renewIndex(tx *store.Tx, table registry.Table, keys []change.Tuple) error {
	if len(r.indexed) == 0 {
		return nil
	}
	return r.storeOf(tx, table).RenewIndex(r.indexOf(r.tableOf(table.Name)), columnsOf(r.indexed), keys)
}

func columnsOf(fields []*field) []*schema.Field {
	columns := make([]*schema.Field, len(fields))
	for i, f := range fields {
		columns[i] = f.Field
	}
	return columns
}
