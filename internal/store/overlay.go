package store

import (
	"database/sql"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// Overlay is a table with its translations laid over it.
type Overlay = dialect.Overlay

// OverlayColumn is one column of an Overlay.
type OverlayColumn = dialect.OverlayColumn

// These say how many rows of an Overlay a read needs. Package dialect describes them.
const (
	Paging        = dialect.Paging
	PagingByIndex = dialect.PagingByIndex
)

// Column is a column as the catalog has it.
type Column = dialect.StoredColumn

// ForWrite returns the Overlay's SELECT as a write's conditions are to see it, for Plan.ReadThrough.
func (tx *Tx) ForWrite(view Overlay, kind change.Kind) func(locking bool) clause.Expression {
	if kind == change.Create {
		view.Use = dialect.Locking
	}
	return func(locking bool) clause.Expression {
		view := view
		// Writers in the default locale take no named lock, so only a locking
		// read is sure to see their work.
		if locking && tx.searchesLockGaps() {
			view.Suffix, view.OwnersOnly = tx.suffix(ForUpdate), !tx.locks.snapshotIsStale()
		}
		return tx.dialect.Translations().Overlay(view)
	}
}

// ForRead returns the Overlay's SELECT for one of the application's reads. Under FOR UPDATE
// that holds the stored rows, and shows their latest translations. isMain is set for the
// statement's own model.
func (d *Database) ForRead(db *gorm.DB, view Overlay, isMain bool) (clause.Expression, error) {
	sql := d.dialect.Translations()
	locking, locks := db.Statement.Clauses["FOR"].Expression.(clause.Locking)
	if !locks {
		return sql.Overlay(view), nil
	}
	view.Use = dialect.Locking
	if !sql.LocksDerivedTables() {
		view.Suffix = lockingSuffix(db.Statement, locking)
	}
	if sql.WaitsWithOldSnapshot() && isMain {
		return sql.Overlay(view), awaitLocks(db)
	}
	return sql.Overlay(view), nil
}

// lockingSuffix lets the driver spell the clause, since servers differ in that.
func lockingSuffix(stmt *gorm.Statement, locking clause.Locking) string {
	scratch := &gorm.Statement{DB: stmt.DB, Clauses: map[string]clause.Clause{}}
	scratch.AddClause(clause.Locking{Strength: locking.Strength, Options: locking.Options})
	scratch.Build("FOR")
	return " " + scratch.SQL.String()
}

// awaiting marks the run of a locking read that only waits for its locks.
const awaiting switches.Switch[bool] = "behaviors:awaiting"

// awaitLocks runs the statement once for its locks alone. The run that follows
// has nothing to wait for, so it sees what their last holder translated.
func awaitLocks(db *gorm.DB) error {
	_, within := db.Statement.ConnPool.(gorm.TxCommitter)
	if already, _ := awaiting.Get(db); already || !within || db.DryRun {
		return nil
	}
	rows, err := db.Session(&gorm.Session{}).Clauses(awaiting.Is(true)).Rows()
	if err != nil {
		return err
	}
	return eachRow(rows, func(*sql.Rows) error { return nil }) // Each row is locked as it is fetched.
}

// GroupByKey returns the columns that a GROUP BY of an Overlay's key must name too, so that
// they can be selected. It casts those that cannot be grouped as they are. columns follows the view's.
func (d *Database) GroupByKey(view *Overlay, columns []Column, grouped []string) (more []string) {
	if !d.dialect.Translations().GroupsByKeyOfTablesOnly() {
		return nil
	}
	for i, column := range columns {
		if cast, ok := d.dialect.Types().Groupable(column.SQL); ok && !slices.Contains(grouped, column.Name) {
			view.Columns[i].Cast, more = cast, append(more, column.Name)
		}
	}
	return more
}

// SortKey is the SQL by which a value that an Overlay computes sorts as its column does, or "" where it needs none.
func (d *Database) SortKey(column Column, value string) string {
	return d.dialect.Types().SortKey(column, value)
}
