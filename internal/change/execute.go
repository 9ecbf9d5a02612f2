package change

import (
	"database/sql/driver"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Execute runs the write as the behaviors have adjusted it. run is GORM's own
// callback for the verb, which is handed finished SQL.
func (w *Write) Execute(run func(*gorm.DB)) error {
	if w.fault != nil {
		return w.fault
	}
	e := executor{Write: w, run: run}
	var err error
	switch {
	case w.Kind == Create:
		err = e.create()
	case w.Removes():
		err = e.delete()
	default:
		err = e.update()
	}
	if result := w.stmt.Result; result != nil && (result.Result == nil || e.statements != 1) {
		result.Result = driver.RowsAffected(w.Affected)
	}
	return err
}

// Report gives the caller the count of affected rows.
func (w *Write) Report() error {
	w.stmt.RowsAffected = w.Affected
	if w.stmt.Result != nil {
		w.stmt.Result.RowsAffected = w.Affected
	}
	return w.fault
}

type executor struct {
	*Write
	run        func(*gorm.DB)
	statements int
	began      time.Time
	// keepsToKey is what forceKey adds to the conditions.
	keepsToKey []clause.Expression
}

// statement builds and runs one statement from the clauses as they stand.
func (e *executor) statement(clauses []string) (int64, error) {
	stmt := e.stmt
	if e.statements > 0 {
		// GORM logs only the last statement of a callback.
		sql, vars, rows := stmt.SQL.String(), stmt.Vars, stmt.RowsAffected
		stmt.Logger.Trace(stmt.Context, e.began, func() (string, int64) {
			if filter, ok := stmt.Logger.(gorm.ParamsFilter); ok {
				sql, vars = filter.ParamsFilter(stmt.Context, sql, vars...)
			}
			return stmt.Explain(sql, vars...), rows
		}, nil)
		stmt.SQL.Reset()
		stmt.Vars = nil
	}
	e.statements, e.began = e.statements+1, time.Now()
	stmt.RowsAffected = 0
	stmt.SQL.Grow(dialect.ShortStatement)
	stmt.Build(clauses...)
	if stmt.Error == nil {
		e.run(stmt.DB)
	}
	return stmt.RowsAffected, stmt.Error
}

func (e *executor) update() error {
	e.stmt.AddClauseIfNotExists(clause.Update{})
	clauses := e.stmt.Callback().Update().Clauses
	active := e.Active()
	whole, varying := e.assignments(active)
	return e.overRows(len(e.Table.Key())+varying*e.Table.CaseVars(), func(rows []*Row) (int64, error) {
		set := whole
		if len(rows) < len(active) {
			set, _ = e.assignments(rows)
		}
		if len(set) == 0 {
			return 0, nil
		}
		e.stmt.AddClause(set)
		return e.statement(clauses)
	})
}

func (e *executor) delete() error {
	e.stmt.AddClauseIfNotExists(clause.Delete{})
	e.stmt.AddClauseIfNotExists(clause.From{})
	return e.overRows(len(e.Table.Key()), func([]*Row) (int64, error) { return e.statement(e.stmt.BuildClauses) })
}

// overRows runs an update or delete. Where rows were read it names them by
// key, so that it writes exactly the rows that the behaviors have seen.
func (e *executor) overRows(varsPerRow int, write func([]*Row) (int64, error)) error {
	if !e.loaded {
		if e.hasKeyList() {
			defer e.forceKey()()
		}
		SetConditions(e.stmt, Narrow(e.conditions(), e.keepsToKey...))
		affected, err := write(e.Active())
		e.Affected += affected
		return err
	}
	delete(e.stmt.Clauses, "ORDER BY")
	delete(e.stmt.Clauses, "LIMIT")
	rows := e.Active()
	chunks := KeyChunks(e.Table.Dialect, rows, len(e.Table.Key()), varsPerRow)
	if len(chunks) > 1 && e.builds("RETURNING") {
		return e.Unsupported("RETURNING for %d rows (narrow the write, or read them afterwards)", len(rows))
	}
	if len(rows) > 1 {
		defer e.forceKey()()
	}
	for _, chunk := range chunks {
		SetConditions(e.stmt, append([]clause.Expression{e.Table.In(e.Table.Key(), Keys(chunk)...)}, e.keepsToKey...))
		if _, err := write(chunk); err != nil {
			return err
		}
	}
	// The rows are locked, so all were reached. MySQL would count only those
	// that changed, and Save takes none for a missing row.
	e.Affected += int64(len(rows))
	return nil
}

// forceKey keeps a write of several rows on the primary key's index.
func (e *executor) forceKey() (restore func()) {
	stmt, hint := e.stmt, e.columns.ByKey(e.Table)
	table := stmt.TableExpr
	callersHint := stmt.Clauses["UPDATE"].AfterExpression != nil || stmt.Clauses["FROM"].AfterExpression != nil
	if hint != "" && !callersHint && !e.builds("RETURNING") {
		stmt.TableExpr = &clause.Expr{SQL: "?" + hint, Vars: []any{e.aliasedTable()}}
		if e.Removes() {
			// Only the form DELETE t FROM t takes a hint.
			target := stmt.Table
			if target == meta.BareName(e.Table.Name) {
				target = e.Table.Name
			}
			stmt.AddClause(clause.Delete{Modifier: stmt.Quote(target)})
			e.keepsToKey = e.columns.NoScan(e.Table)
		}
	}
	return func() { stmt.TableExpr = table }
}

// CheckDelete refuses a delete that another plugin would rewrite unseen.
func (w *Write) CheckDelete() error {
	foreign := slices.ContainsFunc(w.Table.Schema.DeleteClauses, func(c clause.Interface) bool { return !isGormSoftDelete(c) })
	if w.Kind == Delete && foreign && !w.stmt.Unscoped {
		return w.Unsupported("another plugin's soft delete (use gorm.DeletedAt or the softdelete package)")
	}
	return nil
}

// MayFailMidway reports whether Execute can fail after a statement has run.
func (w *Write) MayFailMidway() bool {
	widest := len(w.Table.Schema.DBNames) * (1 + w.Table.CaseVars())
	return len(w.Rows) > w.Table.Dialect.KeysPerStatement(len(w.Table.Key()), widest) || w.everyRow && w.upsert != nil && len(w.Rows) > 1 ||
		len(w.Rows) > 1 && w.countedKey() != nil && (w.everyRow || len(w.apartByKey(w.Active())) > 1)
}
