package sortable

import (
	"errors"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// crossingLock is taken by every shift in a model whose positions have different
// groups. Such a shift writes rows of the other positions' lists, any of them.
const crossingLock = "list crossing"

// look finds out what the rows, as just read, need locked.
func (o *ordering) look() (err error) {
	if o.w.DB.DryRun || o.table.Dialect.SingleWriter() {
		return nil
	}
	if err := o.readEntries(); err != nil {
		return err
	}
	o.markLists()
	// A caller's transaction that appended under one list's lock could deadlock
	// when it went on to shift, and wanted them all.
	moreMayFollow := o.tx.Suffix(pipeline.Latest) != ""
	switch locked := len(o.listsToLock()); {
	case o.mayShift(), locked > 0 && moreMayFollow:
		o.locksTable, err = o.shiftLocksTable()
	default:
		o.locksTable = locked > 1 && o.table.Dialect.LocksNeighbours() && o.declaresUnique()
	}
	return err
}

func (o *ordering) nameLocks(locks *pipeline.Locks) {
	if o.locksTable {
		locks.AddWhole()
		return
	}
	for _, l := range o.listsToLock() {
		locks.Add(l.lock)
	}
	if o.crossed && (o.holdsSeveral() || o.mayShift()) {
		locks.Add(crossingLock)
	}
}

func (o *ordering) listsToLock() []*list {
	if o.holdsSeveral() {
		return o.lists.all
	}
	return o.lists.where(isDisturbed)
}

// holdsSeveral reports whether the write holds one stored row while it waits for
// another, which a shift might take in the opposite order.
func (o *ordering) holdsSeveral() bool {
	held := 0
	for _, row := range o.w.Active() {
		if row.Exists() {
			held++
		}
	}
	return held > 1
}

// mayShift reports whether the write does more to its lists than append.
func (o *ordering) mayShift() bool {
	return o.command != nil || slices.ContainsFunc(o.entries, func(e entry) bool {
		if e.from == nil {
			return e.wish.made
		}
		return e.leaves() || e.joins() || e.asksToMove() || e.from.gapped
	})
}

// shiftLocksTable reports whether a shift needs all of the table's lists. Under
// a unique index MySQL locks the first entry of the next list, whose own writer
// may be waiting for this one.
func (s *store) shiftLocksTable() (bool, error) {
	if !s.table.Dialect.LocksNeighbours() || len(s.group) == 0 {
		return false, nil
	}
	return s.isGuarded()
}

// lockEveryList takes the lists' parents, which come first, and then the table.
func (s *store) lockEveryList() error {
	var readErr error
	err := s.tx.ShareParents(s.table, func(holding []*schema.Field) []change.Tuple {
		if readErr != nil || slices.ContainsFunc(holding, func(field *schema.Field) bool { return !slices.Contains(s.group, field) }) {
			return nil
		}
		var parents []change.Tuple
		parents, readErr = s.tx.Query(s.table, holding, clause.Expr{
			SQL: "SELECT DISTINCT ? FROM ?", Vars: []any{dialect.List(meta.Columns(clause.CurrentTable, holding)), s.table},
		})
		return parents
	})
	if err := errors.Join(readErr, err); err != nil {
		return err
	}
	return s.tx.Lock(pipeline.Sortable, s.table)
}
