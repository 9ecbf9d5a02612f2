package pipeline

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// write is one decoded statement on its way through the steps.
type write struct {
	*change.Plan
	// rows are the proposed ones until reader, which is nil until the write first reads, replaces them.
	rows   *change.Rows
	reader *store.Reader
	// affected is the count that the caller gets.
	affected int64
	unit     *store.Unit
	table    registry.Table
	// visible is what the behaviors see of it.
	visible Write

	// steps are in the order of their behaviors, and loaders in that of planning.
	steps, loaders []*Step
	sideTables     bool
	// isEmpty is set for an update in which the caller has set nothing.
	isEmpty              bool
	after, last, ifNoRow []func() error
	// markers is scratch space for looksLive.
	markers change.Tuple
}

func (w *write) All() []*change.Row                  { return w.rows.All() }
func (w *write) Active() []*change.Row               { return w.rows.Active() }
func (w *write) InAllLocales() []*change.Row         { return w.rows.InAllLocales() }
func (w *write) Edited(fields ...*schema.Field) bool { return w.rows.Edited(fields...) }

func (w *write) Do(work func() error)       { w.after = append(w.after, work) }
func (w *write) DoLast(work func() error)   { w.last = append(w.last, work) }
func (w *write) IfNoRow(check func() error) { w.ifNoRow = append(w.ifNoRow, check) }
func (w *write) RowsAffected() *int64       { return &w.affected }

// NeedSideTables says that the write reads or changes what other tables store
// about its stored rows. Reads of that are current if they are UnderLock.
func (w *write) NeedSideTables() { w.sideTables = true }

// NeedHeldRows says that the write changes side tables by its rows' keys, and so must know
// and hold those rows. An update of one struct does both without a read.
func (w *write) NeedHeldRows() {
	if w.Kind != change.Update || !w.Single() || w.Assigns(w.Table.Key()...) || w.unit.LocksSideRowsByName() {
		w.Need()
	}
}

// AffectsLiveness reports whether the write can make a row leave or return.
func (w *write) AffectsLiveness() bool {
	return w.Kind == change.Delete || w.table.Liveness != nil && w.Assigns(w.table.Liveness.Markers()...)
}

// EditedLiveness reports whether a behavior has set a marker of any row.
func (w *write) EditedLiveness() bool {
	return w.table.Liveness != nil && w.Edited(w.table.Liveness.Markers()...)
}

// WasLive reports whether the row was stored, and not deleted, before the write.
func (w *write) WasLive(row *change.Row) bool { return row.Exists() && w.looksLive(row.Old) }

// IsLive reports whether the row is stored, and not deleted, after the write.
func (w *write) IsLive(row *change.Row) bool { return !w.Removes() && w.looksLive(row.New) }

func (w *write) looksLive(value func(*schema.Field) change.Value) bool {
	live := w.table.Liveness
	if live == nil {
		return true
	}
	w.markers = w.markers.Refill(live.Markers(), value)
	return live.IsLive(w.unit.DB, w.markers)
}

func (w *write) hasLocksBefore() bool {
	return slices.ContainsFunc(w.steps, func(s *Step) bool { return s.LocksBefore != nil })
}

func (w *write) hasLocksAfter() bool {
	return slices.ContainsFunc(w.steps, func(s *Step) bool { return s.LocksAfter != nil })
}

// runEach runs one function of each step that has it.
func runEach(steps []*Step, part func(*Step) func() error) error {
	for _, step := range steps {
		if run := part(step); run != nil {
			if err := run(); err != nil {
				return err
			}
		}
	}
	return nil
}
