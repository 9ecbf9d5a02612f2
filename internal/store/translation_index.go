package store

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// TranslationIndex is the table of what each locale shows for some columns, and IndexedColumn one of those.
type (
	TranslationIndex = dialect.TranslationIndex
	IndexedColumn    = dialect.IndexedColumn
)

// RenewIndex stores what each locale shows for rows that the Tx holds. fields follows the index's columns.
func (t Translations) RenewIndex(x TranslationIndex, fields []*schema.Field, owners []change.Tuple) error {
	d := t.tx.dialect
	for _, part := range keyParts(t.tx, owners, len(t.Key), len(t.Key)) {
		sources := []clause.Expression{d.Translations().Shown(x, d.In(t.Of, x.OwnerKey(), change.Cells(part)))}
		var err error
		if t.tx.searchesLockGaps() && !t.tx.locks.snapshotIsStale() {
			sources, err = t.readShown(sources[0], fields, len(part)*len(x.Chains))
		}
		for i := 0; i < len(sources) && err == nil; i++ {
			_, err = t.exec(d.Translations().StoreShown(x, sources[i]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readShown turns the query into lists of values. As a part of an INSERT it would
// lock the gaps of missing translations, which lie between those of other writers.
// It stays a query where the snapshot lacks some of the expected rows.
func (t Translations) readShown(query clause.Expression, indexed []*schema.Field, expected int) ([]clause.Expression, error) {
	fields := slices.Concat(t.of.Key(), []*schema.Field{meta.TextColumn(t.table.Locale)}, indexed)
	rows, err := t.tx.Query(t.of, fields, query)
	if err != nil || len(rows) < expected {
		return []clause.Expression{query}, t.explain(err)
	}
	var lists []clause.Expression
	for _, part := range parts(t.tx, rows, len(fields)) {
		lists = append(lists, clause.Expr{SQL: "VALUES ?", Vars: []any{sqltext.List(change.Cells(part))}})
	}
	return lists, nil
}
