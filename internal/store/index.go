package store

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// indexesOf asks the catalog, as the model cannot tell of an index from a hand-written
// migration. An earlier answer serves a write that can start again, should that
// prove out of date.
func (tx *Tx) indexesOf(table string) (indexes []dialect.StoredIndex, err error) {
	if indexes, asked := tx.usedIndexes[table]; asked {
		return indexes, nil
	}
	known, isKnown := tx.indexes.Load(table)
	// Without a lock table, a unique index may be all that guards a write.
	if isKnown && tx.TakesLocks() && !tx.locks.snapshotIsUnchecked() && tx.unit.canStartAgain() {
		indexes, tx.reliesOnIndexes = known.([]dialect.StoredIndex), true
		err = tx.unit.markStart()
	} else {
		indexes, err = tx.dialect.Catalog().Indexes(conn{DB: tx.DB}, table)
	}
	if err != nil {
		return nil, err
	}
	if !tx.reliesOnIndexes {
		tx.indexes.Store(table, indexes)
	}
	if tx.usedIndexes == nil {
		tx.usedIndexes = map[string][]dialect.StoredIndex{}
	}
	tx.usedIndexes[table] = indexes
	return indexes, nil
}

// ForgetIndexes has the catalog asked again.
func (d *Database) ForgetIndexes() { d.indexes.Clear() }

// indexesMayHaveChanged reports whether the Tx may have failed for an index that was
// added or dropped since it was asked about. It then forgets them.
func (tx *Tx) indexesMayHaveChanged(failure error) bool {
	if !tx.reliesOnIndexes || !dialect.IsDuplicate(failure) && !dialect.IsMissingIndex(failure) {
		return false
	}
	tx.usedIndexes, tx.reliesOnIndexes = nil, false
	tx.ForgetIndexes()
	return true
}

// byIndex is what follows a table's name, and its alias, in a search by the
// columns that locks what it passes. It keeps to the index that starts with the
// most of them, as a scan would lock the rows of other writers.
func (tx *Tx) byIndex(table string, columns ...string) (clause.Expression, error) {
	indexes, err := tx.indexesOf(table)
	best, most := "", 0
	for _, index := range indexes {
		n := 0
		for n < len(index.Columns) && slices.ContainsFunc(columns, func(c string) bool { return strings.EqualFold(c, index.Columns[n]) }) {
			n++
		}
		if n > most && slices.Contains(index.Columns[:n], strings.ToLower(columns[0])) {
			best, most = index.Name, n
		}
	}
	return tx.dialect.Locks().ByIndex(best), err
}

// byIndexIfStale is ByIndex for a search that is UnderLock.
func (tx *Tx) byIndexIfStale(table string, columns ...string) (clause.Expression, error) {
	if !tx.locks.snapshotIsStale() {
		return clause.Expr{}, nil
	}
	return tx.byIndex(table, columns...)
}
