package store

import (
	"database/sql/driver"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Write runs the caller's statement as the behaviors have adjusted its rows, and returns how many
// it has affected. run is GORM's own callback for the verb, which is handed finished SQL.
func (tx *Tx) Write(table registry.Table, rows *change.Rows, run func(*gorm.DB)) (int64, error) {
	if err := rows.Fault(); err != nil {
		return 0, err
	}
	check, err := tx.checkOf(table, rows)
	if err != nil {
		return 0, err
	}
	w := &writer{tx: tx, table: table, rows: rows, check: check, stmt: tx.DB.Statement, run: run}
	write := w.update
	if rows.Kind == change.Create {
		write = w.insert
	} else if rows.Removes() {
		write = w.delete
	}
	long := !tx.DB.DryRun && rows.HasLongCase()
	if long || w.mayFailAfterwards() {
		if err := tx.unit.Atomic(); err != nil {
			return 0, err
		}
	}
	if long {
		err = tx.dialect.WithoutJIT(conn{DB: tx.DB}, write)
	} else {
		err = write()
	}
	if err == nil {
		err = check.finish(w.reached)
	}
	if err == nil {
		err = tx.verify()
	}
	if result := w.stmt.Result; result != nil && (result.Result == nil || w.statements != 1) {
		result.Result = driver.RowsAffected(w.affected)
	}
	return w.affected, err
}

// writer is one call of Write.
type writer struct {
	tx    *Tx
	table registry.Table
	rows  *change.Rows
	stmt  *gorm.Statement
	run   func(*gorm.DB)
	// check is nil for a write with nothing to compare.
	check *writeCheck

	statements int
	began      time.Time
	// reached is what the database has counted, and affected what the caller is told.
	reached, affected int64
}

// mayFailAfterwards reports whether the write can still be refused once its statement has run.
// One statement with nothing after it is atomic as it is.
func (w *writer) mayFailAfterwards() bool {
	_, isUpsert := w.rows.Conflict()
	return len(w.rows.All()) > 1 && w.rows.RequiresEveryRow() && (isUpsert || w.rows.CountedKey() != nil)
}

// inTurn writes the parts one after the other, all or none.
func inTurn[T any](tx *Tx, parts []T, write func(T) error) (err error) {
	if len(parts) > 1 {
		err = tx.unit.Atomic()
	}
	for i := 0; i < len(parts) && err == nil; i++ {
		err = write(parts[i])
	}
	return err
}

// statement builds and runs one statement from the clauses as they stand.
func (w *writer) statement(clauses []string, run func(*gorm.DB)) (int64, error) {
	stmt := w.stmt
	if w.statements > 0 {
		// GORM logs only the last statement of a callback.
		sql, vars, rows := stmt.SQL.String(), stmt.Vars, stmt.RowsAffected
		stmt.Logger.Trace(stmt.Context, w.began, func() (string, int64) {
			if filter, ok := stmt.Logger.(gorm.ParamsFilter); ok {
				sql, vars = filter.ParamsFilter(stmt.Context, sql, vars...)
			}
			return stmt.Explain(sql, vars...), rows
		}, nil)
		stmt.SQL.Reset()
		stmt.Vars = nil
	}
	w.statements, w.began = w.statements+1, time.Now()
	stmt.RowsAffected = 0
	stmt.SQL.Grow(shortStatement)
	stmt.Build(clauses...)
	if stmt.Error == nil {
		w.send(run)
	}
	w.reached += stmt.RowsAffected
	return stmt.RowsAffected, stmt.Error
}

func (w *writer) update() error {
	w.stmt.AddClauseIfNotExists(clause.Update{})
	clauses := w.stmt.Callback().Update().Clauses
	active := w.rows.Active()
	whole, varying := w.rows.Assignments(active)
	return w.overRows(len(w.table.Key())+varying*w.table.CaseVars(), func(rows []*change.Row) (int64, error) {
		set := whole
		if len(rows) < len(active) {
			set, _ = w.rows.Assignments(rows)
		}
		if len(set) == 0 {
			return 0, nil
		}
		w.stmt.AddClause(set)
		affected, err := w.statement(clauses, w.showingStored(rows))
		w.check.counted(rows, affected)
		return affected, err
	})
}

func (w *writer) delete() error {
	w.stmt.AddClauseIfNotExists(clause.Delete{})
	w.stmt.AddClauseIfNotExists(clause.From{})
	return w.overRows(len(w.table.Key()), func(rows []*change.Row) (int64, error) {
		affected, err := w.statement(w.stmt.BuildClauses, w.run)
		w.check.counted(rows, affected)
		return affected, err
	})
}

// overRows runs an update or delete. Where rows were read it names them by
// key, so that it writes exactly the rows that the behaviors have seen.
func (w *writer) overRows(varsPerRow int, write func([]*change.Row) (int64, error)) error {
	defer func(table *clause.Expr) { w.stmt.TableExpr = table }(w.stmt.TableExpr)
	rows := w.rows.Active()
	if !w.rows.WereRead() {
		noScan := w.keepToKey(w.rows.HasKeyList())
		return inTurn(w.tx, w.tx.split(w.table, w.rows.Conditions()), func(conditions []clause.Expression) error {
			change.SetConditions(w.stmt, change.Narrow(conditions, noScan...))
			affected, err := write(rows)
			w.affected += affected
			return err
		})
	}
	delete(w.stmt.Clauses, "ORDER BY")
	delete(w.stmt.Clauses, "LIMIT")
	key := w.table.Key()
	all := keyParts(w.tx, rows, len(key), varsPerRow)
	if len(all) > 1 && w.rows.Builds("RETURNING") {
		return w.rows.Unsupported("RETURNING for %d rows (narrow the write, or read them afterwards)", len(rows))
	}
	noScan := w.keepToKey(len(rows) > 1)
	err := inTurn(w.tx, all, func(part []*change.Row) error {
		change.SetConditions(w.stmt, append([]clause.Expression{w.table.In(key, change.Keys(part)...)}, noScan...))
		_, err := write(part)
		return err
	})
	if err == nil {
		// MySQL would count only the rows that changed, and Save takes none for a missing row.
		w.affected = int64(len(rows))
	}
	return err
}

// keepToKey keeps a write of several keys on the primary key's index. It returns the conditions that this takes.
func (w *writer) keepToKey(severalKeys bool) []clause.Expression {
	stmt, hint := w.stmt, w.tx.byKey(w.table)
	callersHint := stmt.Clauses["UPDATE"].AfterExpression != nil || stmt.Clauses["FROM"].AfterExpression != nil
	if !severalKeys || hint == "" || callersHint || w.rows.Builds("RETURNING") {
		return nil
	}
	stmt.TableExpr = &clause.Expr{SQL: "?" + hint, Vars: []any{aliased(w.table, stmt.Table)}}
	if !w.rows.Removes() {
		return nil
	}
	// Only the form DELETE t FROM t takes a hint.
	target := stmt.Table
	if target == meta.BareName(w.table.Name) {
		target = w.table.Name
	}
	stmt.AddClause(clause.Delete{Modifier: stmt.Quote(target)})
	return w.tx.noScan(w.table)
}
