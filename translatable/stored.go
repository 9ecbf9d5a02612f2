package translatable

import (
	"context"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// storedRow is a row's translated fields in all locales. Each tuple follows rules.fields.
type storedRow struct {
	key          change.Tuple
	own          change.Tuple
	translations map[string]change.Tuple
}

// querier runs a query with a result column for each field.
type querier func(fields []*schema.Field, query clause.Expr) ([]change.Tuple, error)

func inTransaction(tx *store.Tx, table registry.Table) querier {
	return func(fields []*schema.Field, query clause.Expr) ([]change.Tuple, error) {
		query.SQL += tx.Suffix(store.UnderLock)
		return tx.Query(table, fields, query)
	}
}

func onConnection(db *gorm.DB, table registry.Table) querier {
	return func(fields []*schema.Field, query clause.Expr) ([]change.Tuple, error) {
		return store.Read(db, meta.BareName(table.Name), fields, query)
	}
}

const ownerAlias, translationAlias = "owner_row", "translation_row"

// readStored returns what each key has stored, or nil where its row is gone. The
// keys must be spelt as the database hands them back, but for a single one.
func (r *rules) readStored(run querier, table registry.Table, keys []change.Tuple) ([]*storedRow, error) {
	byKey := make(map[string]*storedRow, len(keys))
	for _, chunk := range change.Chunks(table.Dialect, change.Distinct(slices.Clone(keys)), len(table.Key())) {
		rows, err := r.readFrom(run, table, table, table.Dialect.In(table.Name, meta.Columns(ownerAlias, table.Key()), change.Cells(chunk)))
		if err != nil {
			return nil, err
		}
		if len(keys) == 1 && len(rows) == 1 {
			return rows, nil
		}
		for _, row := range rows {
			byKey[row.key.ID()] = row
		}
	}
	found := make([]*storedRow, len(keys))
	for i, key := range keys {
		found[i] = byKey[key.ID()]
	}
	return found, nil
}

// readFrom reads the rows of source, which is the table or a query on it, with their translations.
func (r *rules) readFrom(run querier, table registry.Table, source, where clause.Expression) ([]*storedRow, error) {
	t := r.tableOf(table.Name)
	own, translation := slices.Concat(table.Key(), r.columns), append([]*schema.Field{textColumn(t.Locale)}, r.columns...)
	rows, err := run(slices.Concat(own, translation), clause.Expr{
		SQL: "SELECT ? FROM ? " + ownerAlias + " LEFT JOIN ? " + translationAlias + " ON ? WHERE ?",
		Vars: []any{
			sqltext.List(append(meta.Columns(ownerAlias, own), meta.Columns(translationAlias, translation)...)),
			source, t, change.All(t.OwnedBy(translationAlias, ownerAlias)...), where,
		},
	})
	var found []*storedRow
	byKey, n := map[string]*storedRow{}, len(table.Key())
	for _, row := range rows {
		id := row[:n].ID()
		if byKey[id] == nil {
			byKey[id] = &storedRow{key: row[:n], own: row[n:len(own)], translations: map[string]change.Tuple{}}
			found = append(found, byKey[id])
		}
		if locale := row[len(own)]; !locale.IsNull() {
			byKey[id].translations[locale.Text()] = row[len(own)+1:]
		}
	}
	return found, r.explain(err)
}

// translationsIn returns a row as All does.
func (r *rules) translationsIn(ctx context.Context, row *storedRow) (all Translations, err error) {
	all = Translations{}
	for locale, stored := range row.translations {
		values, err := r.goValues(ctx, stored)
		if err != nil {
			return nil, err
		}
		if len(values) > 0 {
			all[locale] = values
		}
	}
	all[r.locales.standard], err = r.goValues(ctx, row.own)
	return all, err
}
