package pipeline

import (
	"database/sql/driver"
	"fmt"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

type callback = func(*gorm.DB)

// run is one write, from top to bottom. gormCallback is GORM's own for the verb.
func run(unit *store.Unit, kind change.Kind, gormCallback callback) error {
	w, err := decode(unit, kind)
	if err != nil {
		return err
	}
	defer w.Close()
	if err := w.plan(); err != nil {
		return err
	}
	if w.isEmpty {
		return nil
	}
	if len(w.steps) == 0 && w.PlainDelete() && unit.FitsOneStatement(w.table, w.Conditions()) {
		gormCallback(unit.DB)
		return unit.DB.Error
	}
	if err := w.lock(); err != nil {
		return err
	}
	if err := w.apply(); err != nil {
		return err
	}
	if err := w.execute(gormCallback); err != nil || unit.DB.DryRun {
		return err
	}
	if err := w.rows.Publish(&unit.Undo, w.affected, unit.Equality(w.table)); err != nil {
		return err
	}
	if err := w.followUp(); err != nil {
		return err
	}
	return w.report()
}

// decode turns the statement, in whichever form, into one view of its rows.
func decode(unit *store.Unit, kind change.Kind) (*write, error) {
	stmt := unit.DB.Statement
	name, named := meta.TableName(stmt)
	if !named {
		return nil, fmt.Errorf("%s: a write to the table expression %q (name one table): %w",
			stmt.Schema.Name, stmt.TableExpr.SQL, meta.ErrUnsupported)
	}
	table := unit.Models.TableNamed(stmt.Schema, name)
	unit.Columns = unit.Database.Columns.For(table.Table)
	// What such a column makes of the time of the write depends on the connection.
	if slices.ContainsFunc(table.Owned, unit.Columns.DropsZone) {
		if err := unit.ReadColumns(table); err != nil {
			return nil, err
		}
	}
	fullUpdate, _ := switches.NotUpdateColumn.Get(unit.DB)
	decoded, err := change.Decode(unit.DB, kind, table.Table, unit.Columns, stmt.SkipHooks && !fullUpdate)
	if err != nil {
		return nil, err
	}
	w := &write{Plan: decoded.Plan(), unit: unit, table: table}
	w.rows = w.Proposed()
	w.visible = Write{Kind: kind, Table: table, DB: unit.DB, Tx: &unit.Tx, Asked: w, Plan: w, Rows: w, After: w}
	return w, nil
}

// plan asks each behavior for its Step. A Localizer goes first, as it says what
// the stored rows look like, and may find more to write than GORM does.
func (w *write) plan() error {
	command, _ := commanded.Get(w.unit.DB)
	if command != nil && w.Kind == change.Update {
		command.prepare(w.Plan)
	}
	var few [8]*Step
	planned := slices.Grow(few[:0], len(w.table.Rules))[:len(w.table.Rules)]
	ask := func(localizers bool) (err error) {
		for i := 0; i < len(planned) && err == nil; i++ {
			planner, plans := w.table.Rules[i].(Planner)
			if _, localizes := planner.(registry.Localizer); !plans || localizes != localizers {
				continue
			}
			if planned[i], err = command.planOf(planner)(&w.visible); planned[i] != nil && planned[i].Loaded != nil {
				w.loaders = append(w.loaders, planned[i])
			}
		}
		return err
	}
	err := ask(true)
	if w.isEmpty = w.Empty(); err != nil || w.isEmpty {
		return err
	}
	if err := w.CheckConditions(); err != nil {
		return err
	}
	w.planDeletedAt()
	if err := ask(false); err != nil {
		return err
	}
	w.steps = slices.Clone(slices.DeleteFunc(planned, func(s *Step) bool { return s == nil }))
	reads, err := w.unit.MustReadRows(w.table, w.Plan)
	if reads {
		w.Need()
	}
	if w.Kind != change.Create || w.NeedsLoad() {
		w.Want(w.table.Owned...)
	}
	if w.table.Liveness != nil {
		w.Want(w.table.Liveness.Markers()...)
	}
	return err
}

// planDeletedAt does to the write what a gorm.DeletedAt that no behavior has
// taken over would, so that the behaviors see rows leave.
func (w *write) planDeletedAt() {
	live, ok := w.table.Liveness.(registry.DeletedAt)
	if !ok || w.Kind == change.Create || w.unit.DB.Statement.Unscoped {
		return
	}
	w.FilterUnindexed(live.Live(w.unit.DB, clause.CurrentTable))
	if field := live.Markers()[0]; w.Kind == change.Delete {
		w.Soften()
		w.Assign(field, w.unit.Columns.Instant(meta.TimeField{Field: field}, w.unit.Now()))
	}
}

// lock reads the stored rows, and ends with them and all their locks held.
func (w *write) lock() error {
	if err := w.CheckDelete(); err != nil {
		return err
	}
	switch {
	case w.unit.DB.DryRun:
		w.rows = w.rows.InDryRun()
		locks, err := w.look()
		if err != nil {
			return err
		}
		return w.held(locks)
	case w.HasRows():
		return w.lockAll()
	}
	return nil
}

// apply has the behaviors adjust the rows.
func (w *write) apply() error { return runEach(w.steps, func(s *Step) func() error { return s.Apply }) }

// execute runs the caller's statement, as adjusted.
func (w *write) execute(gormCallback callback) error {
	unit := w.unit
	w.after = append(w.after, w.last...)
	if len(w.after) > 0 || w.locksNewKeys() {
		w.RequireEveryRow()
	}
	s := w.table.Schema
	hooked := !unit.DB.Statement.SkipHooks && (s.AfterSave || s.AfterCreate || s.AfterUpdate || s.AfterDelete)
	if len(w.after) > 0 || hooked && unit.Begun() {
		if err := unit.Atomic(); err != nil {
			return err
		}
	}
	affected, err := unit.Write(w.table, w.rows, gormCallback)
	w.affected += affected
	return err
}

// followUp does the work that the behaviors have left.
func (w *write) followUp() error {
	if w.affected == 0 {
		w.after = slices.Concat(w.ifNoRow, w.after)
	}
	for _, work := range w.after {
		if err := work(); err != nil {
			return err
		}
	}
	return nil
}

// report gives the caller the count of affected rows.
func (w *write) report() error {
	stmt := w.unit.DB.Statement
	stmt.RowsAffected = w.affected
	if result := stmt.Result; result != nil {
		result.RowsAffected = w.affected
		if _, counted := result.Result.(driver.RowsAffected); counted {
			result.Result = driver.RowsAffected(w.affected)
		}
	}
	return w.rows.Fault()
}
