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

// TranslationIndex is the table of what each locale shows for some columns.
type TranslationIndex = dialect.TranslationIndex

// IndexedColumn is one of those columns.
type IndexedColumn = dialect.IndexedColumn

// RenewIndex stores what each locale shows for rows that the Tx holds. fields follows the index's columns.
func (t Translations) RenewIndex(x TranslationIndex, fields []*schema.Field, owners []change.Tuple) error {
	d := t.tx.dialect
	for _, part := range keyParts(t.tx, owners, len(t.Key), len(t.Key)) {
		shown := d.Translations().Shown(x, d.In(t.Of, x.OwnerKey(), change.Cells(part)))
		sources, wanted, affected := []clause.Expression{shown}, len(part)*len(x.Chains), int64(0)
		var err error
		if t.tx.searchesLockGaps() && !t.tx.locks.snapshotIsStale() {
			sources, err = t.readShown(shown, fields, wanted)
		}
		for i := 0; i < len(sources) && err == nil; i++ {
			var n int64
			n, err = t.tx.exec(t.of, d.Translations().StoreShown(x, sources[i]))
			affected += n
		}
		if err == nil {
			err = t.compareIndex(x, fields, shown, affected < int64(wanted) && d.Inserts().CountsUnchangedRows())
		}
		if err != nil {
			return t.explain(err)
		}
	}
	return nil
}

// compareIndex compares the index with the rows of a query, if the statement fell short or the index interferes.
func (t Translations) compareIndex(x TranslationIndex, fields []*schema.Field, shown clause.Expression, short bool) error {
	if interferes, err := t.tx.sideInterferes(t.of, x.Name); err != nil || !interferes && !short {
		return err
	}
	locked := clause.Expr{SQL: "?" + t.tx.suffix(UnderLock), Vars: []any{shown}}
	rows, err := t.tx.Query(t.of, slices.Concat(t.of.Key(), t.locale().kinds, fields), locked)
	if err != nil {
		return err
	}
	e := t.expect(t.locale(), columnsOf(fields), rows, hasValues)
	e.table = x.Name
	return t.tx.compare(e)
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
