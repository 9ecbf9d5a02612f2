package translatable

import (
	"fmt"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// What a locale shows is worked out from several rows, so no index of theirs has it.
// For the indexed fields a table holds it, and each write that holds a row renews it.

func (r *rules) indexOf(t translationTable) dialect.TranslationIndex {
	x := dialect.TranslationIndex{Translations: t.TranslationTable, Name: t.index, Chains: r.locales.chains()}
	for _, f := range r.indexed {
		column := dialect.IndexedColumn{Name: f.DBName}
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
	if upserts := w.Kind == change.Create && w.Asked.Alters(); upserts || assigned && !wr.knowsItsKey() {
		w.Plan.Need()
	}
	return true
}

// knowsItsKey reports whether the write is an update of one struct, which holds its row
// without a read. On MySQL it needs a named lock too, which only a row that is read gets.
func (wr *writing) knowsItsKey() bool {
	w := wr.w
	return w.Kind == change.Update && w.Asked.Single() && !w.Asked.Assigns(w.Table.Key()...) && !w.Tx.Dialect.Locks().KeepsSnapshot()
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
		keys, translated := make([]change.Tuple, len(rows)), lock.NewSet(w.Table.Table)
		for i, row := range rows {
			if keys[i] = row.News(w.Table.Key()); !keys[i].Complete() {
				return r.errNoKey()
			}
			if !row.Exists() && row.Locale != "" {
				translated.AddRows(keys[i])
			}
		}
		if err := lockTranslations(w.Tx, translated); err != nil {
			return err
		}
		return r.renewIndex(w.Tx, w.Table, change.Distinct(keys))
	}
}

// lockTranslations takes the rows' named locks where only those tell a later
// writer that its snapshot lacks their translations.
func lockTranslations(tx *store.Tx, rows *lock.Set) error {
	if !tx.Dialect.Locks().KeepsSnapshot() {
		return nil
	}
	return tx.Lock(rows)
}

func (r *rules) errNoKey() error {
	return fmt.Errorf("translatable: %s: the database did not return the new row's key (set it before Create): %w", r.model.Name, ErrUnsupported)
}

// renewIndex stores what each locale shows for rows that the Tx holds.
func (r *rules) renewIndex(tx *store.Tx, table registry.Table, keys []change.Tuple) error {
	if len(r.indexed) == 0 {
		return nil
	}
	x, sql := r.indexOf(r.tableOf(table.Name)), table.Dialect.Translations()
	for _, chunk := range change.KeyChunks(table.Dialect, keys, len(table.Key()), len(table.Key())) {
		sources := []clause.Expression{sql.Shown(x, table.Dialect.In(table.Name, x.OwnerKey(), change.Cells(chunk)))}
		var err error
		if tx.SearchesLockGaps() && !tx.Locks.SnapshotIsStale() {
			sources, err = r.readShown(tx, table, sources[0], len(chunk)*len(x.Chains))
		}
		for i := 0; i < len(sources) && err == nil; i++ {
			_, err = tx.Exec(table, sql.StoreShown(x, sources[i]))
		}
		if err != nil {
			return r.explain(err)
		}
	}
	return nil
}

// readShown turns the query into lists of values. As a part of an INSERT it would
// lock the gaps of missing translations, which lie between those of other writers.
// It stays a query where the snapshot lacks some of the expected rows.
func (r *rules) readShown(tx *store.Tx, table registry.Table, query clause.Expression, expected int) ([]clause.Expression, error) {
	fields := slices.Concat(table.Key(), []*schema.Field{textColumn(localeColumn)}, columnsOf(r.indexed))
	rows, err := tx.Query(table, fields, query)
	if err != nil || len(rows) < expected {
		return []clause.Expression{query}, err
	}
	var lists []clause.Expression
	for _, chunk := range change.Chunks(table.Dialect, rows, len(fields)) {
		lists = append(lists, clause.Expr{SQL: "VALUES ?", Vars: []any{sqltext.List(change.Cells(chunk))}})
	}
	return lists, nil
}

func columnsOf(fields []*field) []*schema.Field {
	columns := make([]*schema.Field, len(fields))
	for i, f := range fields {
		columns[i] = f.Field
	}
	return columns
}
