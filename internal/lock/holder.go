package lock

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Transaction is where a Holder takes its locks.
type Transaction interface {
	// Conn begins the transaction, if need be.
	Conn() (dialect.Conn, error)
	BegunByCaller() bool
	// LockRows holds the rows, in the order of the columns.
	LockRows(Parents) error
	// MarkStart notes where BackToStart goes back to, giving up all locks taken since.
	MarkStart() error
	BackToStart() error
}

// Holder takes locks for one write or helper, and knows which it holds. On a
// database with a single writer, and in a dry run, it takes none.
type Holder struct {
	locker dialect.Locker
	tx     Transaction
	// outer is the Holder of the write that this one is nested in, or nil.
	outer *Holder

	// names has one sorted list for each statement.
	names [][]dialect.LockID
	// rows is true for a parent that is held, and false for one that is shared.
	rows map[string]bool
	// snapshot is what the locks have shown, and hasGaps is set once a stale one
	// may be read past.
	snapshot dialect.Snapshot
	hasGaps  bool
	// subjects are those of all that was asked for, the latest last.
	subjects []Subject
}

// NewHolder returns a Holder with no locks of its own. locker and outer may be nil.
func NewHolder(locker dialect.Locker, tx Transaction, outer *Holder) Holder {
	return Holder{locker: locker, tx: tx, outer: outer}
}

// TakesLocks reports whether there is any point in naming locks.
func (h *Holder) TakesLocks() bool { return h.locker != nil }

// SnapshotIsStale reports whether reads must lock to see what earlier holders of
// the locks wrote. It changes only in Take.
func (h *Holder) SnapshotIsStale() bool { return h != nil && (h.hasGaps || h.outer.SnapshotIsStale()) }

// SnapshotIsUnchecked reports whether reads may miss what earlier holders of the
// locks wrote, with no error. Only a unique index can then catch a clash.
func (h *Holder) SnapshotIsUnchecked() bool {
	return h != nil && (h.snapshot == dialect.Unchecked || h.outer.SnapshotIsUnchecked())
}

// Take waits for the last locks of a write.
//
// If a lock has shown the snapshot to be stale, reads must lock from here on.
// That locks gaps too, and two holders of one gap deadlock when both insert, so
// such transactions take turns.
func (h *Holder) Take(s *Set) error {
	if err := h.takeInOrder(s); err != nil || h.snapshot != dialect.Stale || h.SnapshotIsStale() {
		return err
	}
	h.hasGaps = true
	return h.TakeTurn(s.table, "gaps")
}

func (h *Holder) takeInOrder(s *Set) error {
	if !h.TakesLocks() {
		return nil
	}
	h.subjects = append(h.subjects, s.subjects...)
	slices.SortFunc(s.names, compareIDs)
	s.names = slices.Compact(s.names)
	names := slices.DeleteFunc(slices.Clone(s.names), h.holdsName)
	for _, parents := range s.sortedParents() {
		if parents.Table.Name == s.table.Name {
			trees, _ := slices.BinarySearchFunc(names, Tree+1, func(id dialect.LockID, next Stage) int { return id.Stage - int(next) })
			if err := h.takeNames(s.table, names[:trees]); err != nil {
				return err
			}
			names = names[trees:]
		}
		if err := h.takeParents(parents); err != nil {
			return err
		}
	}
	return h.takeNames(s.table, names)
}

func (h *Holder) takeParents(p Parents) error {
	keys := change.KeySet{}
	for _, key := range p.Keys {
		if !h.holdsRow(p, key) {
			keys.Add(key)
		}
	}
	if h.rows == nil {
		h.rows = map[string]bool{}
	}
	for id := range keys {
		h.rows[p.id()+id] = !p.Shared
	}
	p.Keys = keys.Sorted()
	return h.tx.LockRows(p)
}

func (h *Holder) takeNames(table change.Table, names []dialect.LockID) error {
	if len(names) == 0 {
		return nil
	}
	conn, err := h.tx.Conn()
	if err != nil {
		return err
	}
	snapshot, err := h.locker.Lock(conn, table.Name, names, h.tx.BegunByCaller())
	if err != nil {
		return explainMissingTable(table, err)
	}
	h.names, h.snapshot = append(h.names, names), max(h.snapshot, snapshot)
	return nil
}

// TakeTurn waits for a lock that guards no data, and only makes its takers take turns.
func (h *Holder) TakeTurn(table change.Table, name string) error {
	conn, err := h.tx.Conn()
	if err != nil || !h.TakesLocks() {
		return err
	}
	s := NewSet(table)
	s.Add(Tree, nil, "turn", name)
	return explainMissingTable(table, h.locker.TakeTurn(conn, table.Name, s.names[0]))
}

func explainMissingTable(table change.Table, err error) error {
	if errors.Is(err, dialect.ErrNoLockTable) {
		return fmt.Errorf("%s: %s: call %[1]s.Migrate(db, &%[2]s{}) first: %[3]w", table.LockTableMaker, table.Schema.Name, err)
	}
	return err
}

func (h *Holder) holdsName(id dialect.LockID) bool {
	return h != nil && (h.outer.holdsName(id) || slices.ContainsFunc(h.names, func(names []dialect.LockID) bool {
		_, found := slices.BinarySearchFunc(names, id, compareIDs)
		return found
	}))
}

func (h *Holder) holdsRow(p Parents, key change.Tuple) bool {
	if h == nil {
		return false
	}
	exclusive, held := h.rows[p.id()+key.ID()]
	return held && (exclusive || p.Shared) || h.outer.holdsRow(p, key)
}

func (h *Holder) holdsAll(s *Set) bool {
	for _, p := range s.parents {
		if slices.ContainsFunc(p.Keys, func(key change.Tuple) bool { return !h.holdsRow(p, key) }) {
			return false
		}
	}
	return !slices.ContainsFunc(s.names, func(id dialect.LockID) bool { return !h.holdsName(id) })
}

// Forget is for after a rollback, which has given the locks back, and for locks
// that will not be asked for again.
func (h *Holder) Forget() { h.names, h.rows, h.snapshot, h.hasGaps = nil, nil, dialect.Current, false }

// HandOver leaves the locks to the outer Holder, when a nested write has succeeded.
func (h *Holder) HandOver() {
	o := h.outer
	o.names, o.subjects, o.snapshot = append(o.names, h.names...), append(o.subjects, h.subjects...), max(o.snapshot, h.snapshot)
	o.hasGaps = o.hasGaps || h.hasGaps
	if o.rows == nil {
		o.rows = h.rows
	} else {
		maps.Copy(o.rows, h.rows)
	}
}
