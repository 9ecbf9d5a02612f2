package pipeline

import (
	"fmt"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Write is a decoded write within its Tx: all that a behavior works with.
type Write struct {
	*change.Write
	*Tx
	Table Table

	steps  [behaviors]*Step
	after  []func() error
	last   []func() error
	missed []func() error
	// markers is scratch space for looksLive.
	markers change.Tuple
}

// After leaves work for when the statement has run, new rows have their keys
// and the caller's structs are up to date. It is dropped in a dry run.
func (w *Write) After(work func() error) { w.after = append(w.after, work) }

// AfterAll is After for work that must see what all other such work has stored.
func (w *Write) AfterAll(work func() error) { w.last = append(w.last, work) }

// Missed leaves a check for when the statement has affected no row. Unlike
// After it costs no savepoint, so it must not write.
func (w *Write) Missed(check func() error) { w.missed = append(w.missed, check) }

// Reread reads and holds the rows again, after the first Apply has run code of
// the caller's that may have changed them.
func (w *Write) Reread() error {
	_, err := w.hold(nil)
	return err
}

// AffectsLiveness reports whether the write can make a row leave or return.
func (w *Write) AffectsLiveness() bool {
	return w.Kind == change.Delete || w.Table.Liveness != nil && w.Assigns(w.Table.Liveness.Markers()...)
}

// EditedLiveness reports whether a behavior has set a marker of any row.
func (w *Write) EditedLiveness() bool {
	return w.Table.Liveness != nil && w.Edited(w.Table.Liveness.Markers()...)
}

// WasLive reports whether the row was stored, and not deleted, before the write.
func (w *Write) WasLive(row *change.Row) bool {
	return row.Exists() && w.looksLive(row.Old)
}

// IsLive reports whether the row is stored, and not deleted, after the write.
func (w *Write) IsLive(row *change.Row) bool {
	return !w.Removes() && w.looksLive(row.New)
}

func (w *Write) looksLive(value func(*schema.Field) change.Value) bool {
	live := w.Table.Liveness
	if live == nil {
		return true
	}
	w.markers = w.markers.Refill(live.Markers(), value)
	return live.IsLive(w.DB, w.markers)
}

// write takes the place of GORM's create, update or delete callback.
func (e *Engine) write(db *gorm.DB, kind change.Kind, inner callback) {
	tx := txOf(db)
	if tx == nil || db.Error != nil || !e.model(db.Statement.Schema).tagged {
		inner(db)
		return
	}
	// The write's own statement reports its error itself.
	if err := tx.write(kind, inner); err != nil && db.Error == nil {
		db.RowsAffected = 0
		_ = db.AddError(err)
	}
}

func (tx *Tx) write(kind change.Kind, inner callback) error {
	stmt := tx.DB.Statement
	name, named := meta.TableName(stmt)
	if !named {
		return fmt.Errorf("%s: a write to the table expression %q (name one table): %w", stmt.Schema.Name, stmt.TableExpr.SQL, meta.ErrUnsupported)
	}
	table := tx.table(tx.model(stmt.Schema), name)
	loud, _ := Loud.Get(tx.DB)
	decoded, err := change.Decode(tx.DB, kind, table.Table, tx.Precision, stmt.SkipHooks && !loud)
	if err != nil {
		return err
	}
	defer decoded.Close()
	w := &Write{Write: decoded, Tx: tx, Table: table}
	if changed, _ := Changed.Get(tx.DB); w.Empty() && !changed {
		return nil
	}
	if err := w.CheckConditions(); err != nil {
		return err
	}
	if err := w.plan(); err != nil {
		return err
	}
	if w.steps == [behaviors]*Step{} && w.PlainDelete() {
		inner(tx.DB)
		return nil
	}
	return w.run(inner)
}

func (w *Write) plan() (err error) {
	for _, name := range planOrder {
		if rules := w.Table.rules[name]; rules != nil && err == nil {
			w.steps[name], err = rules.Plan(w)
		}
	}
	if w.Kind != change.Create || w.NeedsLoad() {
		w.Want(w.Table.Owned...)
	}
	if w.Table.Liveness != nil {
		w.Want(w.Table.Liveness.Markers()...)
	}
	return err
}

func (w *Write) run(inner callback) error {
	if err := w.CheckDelete(); err != nil {
		return err
	}
	if err := w.settle(); err != nil {
		return err
	}
	for _, step := range w.steps {
		if step != nil && step.Apply != nil {
			if err := step.Apply(); err != nil {
				return err
			}
		}
	}
	if w.DB.DryRun {
		return w.Execute(inner)
	}
	w.after = append(w.after, w.last...)
	if err := w.execute(inner); err != nil {
		return err
	}
	if err := w.Publish(&w.undo); err != nil {
		return err
	}
	if w.Affected == 0 {
		w.after = slices.Concat(w.missed, w.after)
	}
	for _, work := range w.after {
		if err := work(); err != nil {
			return err
		}
	}
	return w.Report()
}

func (w *Write) execute(inner callback) error {
	exact := len(w.after) > 0 || w.locked
	if exact {
		w.RequireEveryRow()
	}
	// One statement with nothing after it is atomic as it is.
	s := w.Table.Schema
	hooked := !w.DB.Statement.SkipHooks && (s.AfterSave || s.AfterCreate || s.AfterUpdate || s.AfterDelete)
	if len(w.after) > 0 || w.MayFailMidway() || hooked && w.shared != nil {
		if err := w.atomic(); err != nil {
			return err
		}
	}
	if w.HasLongCase() {
		return w.Interpreted(func() error { return w.Execute(inner) })
	}
	return w.Execute(inner)
}
