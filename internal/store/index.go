package store

import (
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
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
	var best []string
	most := 0
	for _, index := range indexes {
		n := 0
		for n < len(index.Columns) && slices.ContainsFunc(columns, func(c string) bool { return strings.EqualFold(c, index.Columns[n]) }) {
			n++
		}
		if n > most && index.ServesSearches() && slices.Contains(index.Columns[:n], strings.ToLower(columns[0])) {
			best, most = []string{index.Name}, n
		}
	}
	return tx.dialect.Locks().ByIndex(best...), err
}

// byIndexIfStale is ByIndex for a search that is UnderLock.
func (tx *Tx) byIndexIfStale(table string, columns ...string) (clause.Expression, error) {
	if !tx.locks.snapshotIsStale() {
		return clause.Expr{}, nil
	}
	return tx.byIndex(table, columns...)
}

// byColumns is byIndex for a statement that locks or writes the rows whose columns hold one of so many tuples.
func (tx *Tx) byColumns(table registry.Table, columns []*schema.Field, tuples int) (clause.Expression, error) {
	switch {
	case slices.Equal(columns, table.Key()):
		return clause.Expr{SQL: tx.byKey(table)}, nil
	case tuples > 1 && tx.dialect.Locks().ScansWait():
		return tx.byIndex(table.Name, meta.ColumnNames(columns)...)
	}
	return clause.Expr{}, nil
}

var sqlWords = regexp.MustCompile("`[^`]+`|[\\pL\\pN_$]+")

// searchHint is byIndex for a Reader that locks rows as it finds them, or nil. At READ COMMITTED a plain
// UPDATE passes over the held rows that it does not match, but a locking read that scans waits for them.
// So a search by the caller's conditions goes through any index that serves them. The primary key counts only
// if they name it, as a scan of it would serve the order of the rows.
func (r *Reader) searchHint() (clause.Expression, error) {
	switch {
	case !r.tx.searchesLockGaps():
		return nil, nil
	case r.children.Columns != nil:
		return r.tx.byIndex(r.table.Name, meta.ColumnNames(r.children.Columns)...)
	case r.last.Kind == change.Create, r.last.Single(), r.last.Limited(), r.search.ByKeys, r.search.View != nil:
		return nil, nil
	case !r.tx.unit.canStartAgain(): // Each such write would have to ask the catalog.
		return nil, nil
	}
	words := sqlWords.FindAllString(strings.ToLower(r.conn().Text(change.All(r.search.Conditions...))), -1)
	indexes, err := r.tx.indexesOf(r.table.Name)
	var names []string
	for _, index := range indexes {
		first := index.Columns[0]
		isNamed := slices.Contains(words, first) || slices.Contains(words, "`"+first+"`")
		if !index.Ignored && (isNamed || index.Name != "PRIMARY") {
			names = append(names, index.Name)
		}
	}
	return r.tx.dialect.Locks().ByIndex(names...), err
}
