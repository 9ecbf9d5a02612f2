package store

import (
	"fmt"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// A statement's count comes free, and on a table that does not interfere it proves that the
// statement did what it says. Only on one that does are the rows read again.

// Interferes reports whether the database may do something else to a table than a statement says.
func (tx *Tx) Interferes(table registry.Table) (bool, error) {
	if err := tx.ReadColumns(table); err != nil {
		return false, err
	}
	stored := tx.Columns.Known(table.Table)
	if stored == nil || tx.DB.DryRun {
		return false, nil
	}
	return stored.Interferes || slices.ContainsFunc(stored.Columns, func(column dialect.StoredColumn) bool {
		return column.SetOnUpdate && slices.Contains(table.Deciding, table.Schema.FieldsByDBName[column.Name])
	}), nil
}

// sideInterferes is Interferes for a side table.
func (tx *Tx) sideInterferes(of registry.Table, side string) (bool, error) {
	if stored := tx.Columns.KnownByName(side); stored != nil || tx.DB.DryRun {
		return stored != nil && stored.Interferes, nil
	}
	stored, err := tx.ReadTableAgain(of, side)
	return stored.Interferes, err
}

// errNewInterference says that a table has come to interfere since the catalog was asked.
var errNewInterference = fmt.Errorf("a trigger or policy was added while the program ran (try the write again): %w",
	meta.ErrUnsupported)

// explainCount looks into a count that is not as expected, where the rows were not read
// beforehand. Unless the table now interferes, the statement has reached every row that
// it matches, and the cause is harmless: a list with old gaps, say.
func (tx *Tx) explainCount(of registry.Table, table string, wanted, affected int64) error {
	if wanted == affected || tx.DB.DryRun {
		return nil
	}
	stored, err := tx.ReadTableAgain(of, table)
	if err != nil || !stored.Interferes {
		return err
	}
	return fmt.Errorf("%s: a statement should reach %d rows of %s, but has reached %d: %w",
		of.Schema.Name, wanted, table, affected, errNewInterference)
}

// watchedRows are rows of one model's table, with what their Deciding columns must hold when the Tx next verifies.
type watchedRows struct {
	expected
	// byKey has the place of each row, by the ID of its key.
	byKey map[string]int
}

func (tx *Tx) watchedOf(table registry.Table) *watchedRows {
	i := slices.IndexFunc(tx.watched, func(w *watchedRows) bool {
		return w.table == table.Name && w.of.Schema == table.Schema
	})
	if i < 0 {
		e := expected{of: table, table: table.Name, by: columnsOf(table.Key()), compared: columnsOf(table.Deciding)}
		i, tx.watched = len(tx.watched), append(tx.watched, &watchedRows{e, map[string]int{}})
	}
	return tx.watched[i]
}

// watch reads the Deciding columns of rows that are about to be written, which must keep what no
// statement assigns. It returns the keys of the rows whose columns hold one of the tuples.
func (tx *Tx) watch(table registry.Table, by []*schema.Field, tuples []change.Tuple, where ...clause.Expression) ([]change.Tuple, error) {
	n := len(table.Key())
	rows, err := tx.SelectIn(Query{Table: table, Fields: slices.Concat(table.Key(), table.Deciding), Where: where, Reading: Latest}, by, tuples)
	watched := tx.watchedOf(table)
	for _, row := range rows {
		if _, known := watched.byKey[row[:n].ID()]; !known {
			watched.row(row[:n]).values = row[n:]
		}
	}
	return change.Leading(rows, n), err
}

// row returns what is expected of a row. At first that is only that it is there.
func (w *watchedRows) row(key change.Tuple) *expectedRow {
	i, known := w.byKey[key.ID()]
	if !known {
		i, w.byKey[key.ID()] = len(w.rows), len(w.rows)
		w.rows = append(w.rows, expectedRow{key: key, values: slices.Repeat(change.Tuple{change.Unknown()}, len(w.compared.kinds))})
	}
	return &w.rows[i]
}

// assign says that a statement gives a row a value. It passes over a column that is not Deciding.
func (w *watchedRows) assign(key change.Tuple, field *schema.Field, value change.Value) {
	if i := slices.Index(w.compared.kinds, field); i >= 0 {
		w.row(key).values[i] = value
	}
}

// verify compares the watched rows. A shift's rows wait for it until the write's own
// statement has run, as a trigger of that one may move them again.
func (tx *Tx) verify() error {
	all := tx.watched
	tx.watched = nil
	for _, watched := range all {
		if err := tx.compare(watched.expected); err != nil {
			return err
		}
	}
	return nil
}

// requireHeld refuses a write of the library's own that a policy lets see more rows than it
// lets lock. A locking read leaves those out with no error, and so would a cascade.
func (tx *Tx) requireHeld(table registry.Table, conditions []clause.Expression) error {
	if interferes, err := tx.Interferes(table); !interferes || err != nil || !tx.dialect.Locks().PoliciesHideFromLocks() {
		return err
	}
	key, where := sqltext.List(meta.Columns(clause.CurrentTable, table.Key())), change.All(conditions...)
	missed, err := tx.Query(table, table.Key(), clause.Expr{
		SQL:  "SELECT ? FROM ? WHERE ? EXCEPT SELECT * FROM (SELECT ? FROM ? WHERE ?" + tx.suffix(ForUpdate) + ") held LIMIT 1",
		Vars: []any{key, table, where, key, table, where},
	})
	if err != nil || len(missed) == 0 {
		return err
	}
	return expected{of: table, table: table.Name, by: columnsOf(table.Key())}.refusal(missed[0], "should change, but would not have")
}

// isOwnWrite reports whether a behavior has chosen the rows of a write, and so relies on all of them.
func (tx *Tx) isOwnWrite(request *change.Request) bool { return tx.unit.internal || request.HasList() }
