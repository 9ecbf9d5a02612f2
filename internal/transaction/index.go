package transaction

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Indexes asks the catalog, once for each write that needs to know. The model
// cannot tell of an index from a hand-written migration, and an answer that was
// kept would miss one added since.
func (tx *Tx) Indexes(table string) ([]dialect.StoredIndex, error) {
	if indexes, asked := tx.indexes[table]; asked {
		return indexes, nil
	}
	indexes, err := tx.Dialect.Catalog().Indexes(dialect.Conn{DB: tx.DB}, table)
	if err != nil {
		return nil, err
	}
	if tx.indexes == nil {
		tx.indexes = map[string][]dialect.StoredIndex{}
	}
	tx.indexes[table] = indexes
	return indexes, nil
}

// ByIndex is what follows a table's name, and its alias, in a search by the
// columns that locks what it passes. It keeps to the index that starts with the
// most of them, as a scan would lock the rows of other writers.
func (tx *Tx) ByIndex(table string, columns ...string) (clause.Expression, error) {
	indexes, err := tx.Indexes(table)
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
	return tx.Dialect.Locks().ByIndex(best), err
}

// ByIndexIfStale is ByIndex for a search that is UnderLock.
func (tx *Tx) ByIndexIfStale(table string, columns ...string) (clause.Expression, error) {
	if !tx.Locks.SnapshotIsStale() {
		return clause.Expr{}, nil
	}
	return tx.ByIndex(table, columns...)
}
