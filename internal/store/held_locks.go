package store

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/lock"
)

// heldLocks are the locks that one write or helper has taken, and what they have shown of its snapshot.
type heldLocks struct {
	// outer is that of the write that this one is nested in, or nil.
	outer *heldLocks
	// names has one sorted list for each statement.
	names [][]dialect.LockID
	// rows is true for a parent that is held, and false for one that is shared.
	rows     map[string]bool
	snapshot dialect.Snapshot
	// readsLock is set once reads may lock to get past a stale snapshot.
	readsLock bool
	// subjects are those of all locks that were asked for, the latest last.
	subjects []lock.Subject
	// finished has what Tx.Finish has noted under these locks.
	finished map[string]bool
}

// snapshotIsStale reports whether reads must lock to see what earlier holders of
// the locks wrote. It changes only in Lock.
func (h *heldLocks) snapshotIsStale() bool {
	return h != nil && (h.readsLock || h.outer.snapshotIsStale())
}

// snapshotIsUnchecked reports whether reads may miss what earlier holders of the
// locks wrote, with no error. Only a unique index can then catch a clash.
func (h *heldLocks) snapshotIsUnchecked() bool {
	return h != nil && (h.snapshot == dialect.Unchecked || h.outer.snapshotIsUnchecked())
}

func (h *heldLocks) hasName(id dialect.LockID) bool {
	return h != nil && (h.outer.hasName(id) || slices.ContainsFunc(h.names, func(names []dialect.LockID) bool {
		_, found := slices.BinarySearchFunc(names, id, lock.CompareNames)
		return found
	}))
}

func (h *heldLocks) hasRow(p lock.Parents, key change.Tuple) bool {
	if h == nil {
		return false
	}
	exclusive, held := h.rows[p.ID()+key.ID()]
	return held && (exclusive || p.Shared) || h.outer.hasRow(p, key)
}

func (h *heldLocks) hasAll(s *lock.Set) bool {
	for step := range s.InOrder() {
		lacksRow := slices.ContainsFunc(step.Parents.Keys, func(key change.Tuple) bool {
			return !h.hasRow(step.Parents, key)
		})
		if lacksRow || slices.ContainsFunc(step.Names, func(id dialect.LockID) bool { return !h.hasName(id) }) {
			return false
		}
	}
	return true
}

// forget is for after a rollback, and for locks that will not be asked for again.
func (h *heldLocks) forget() { *h = heldLocks{outer: h.outer, subjects: h.subjects} }

// handOver leaves the locks to the outer write, when a nested one has succeeded.
func (h *heldLocks) handOver() {
	o := h.outer
	o.names, o.subjects = append(o.names, h.names...), append(o.subjects, h.subjects...)
	o.snapshot, o.readsLock = max(o.snapshot, h.snapshot), o.readsLock || h.readsLock
	o.rows, o.finished = merged(o.rows, h.rows), merged(o.finished, h.finished)
}

func merged(into, from map[string]bool) map[string]bool {
	if into == nil {
		return from
	}
	maps.Copy(into, from)
	return into
}

// explain adds to a deadlock what the write was locking, and the way out. It leaves other errors as they are.
func (h *heldLocks) explain(err error) error {
	if len(h.subjects) == 0 || !dialect.IsDeadlock(err) || errors.As(err, new(deadlockError)) {
		return err
	}
	var names []string
	explained := deadlockError{cause: err}
	for _, subject := range h.subjects[max(0, len(h.subjects)-2*lock.MostSubjects):] {
		name, wayOut := subject.Describe()
		explained.wayOut = cmp.Or(explained.wayOut, wayOut)
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	explained.subject = strings.Join(names, " or ")
	return explained
}

// deadlockError is the database's error, with what the write was locking.
type deadlockError struct {
	cause           error
	subject, wayOut string
}

func (e deadlockError) Unwrap() error { return e.cause }

func (e deadlockError) Error() string {
	return "behaviors: a deadlock over " + e.subject + " (" + e.wayOut + ", or retry the transaction): " + e.cause.Error()
}
