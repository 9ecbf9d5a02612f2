package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/lock"
)

// TakesLocks reports whether there is any point in naming locks. There is none in a
// dry run, or on a database with a single writer.
func (tx *Tx) TakesLocks() bool { return tx.locker != nil && tx.unit != nil && !tx.DB.DryRun }

// Lock waits for the last locks of a write.
//
// If a lock has shown the snapshot to be stale, reads must lock from here on.
// That locks gaps too, and two holders of one gap deadlock when both insert, so
// such transactions take turns.
func (tx *Tx) Lock(s *lock.Set) error {
	if err := tx.lockInOrder(s); err != nil || tx.locks.snapshot != dialect.Stale || tx.locks.snapshotIsStale() {
		return err
	}
	tx.locks.readsLock = true
	return tx.TakeTurn(s.Table(), "gaps")
}

// TakeTurn waits for a lock that guards no data, and only makes its takers take turns.
func (tx *Tx) TakeTurn(table change.Table, name string) error {
	if err := tx.unit.Begin(); err != nil || !tx.TakesLocks() {
		return err
	}
	return explainMissingLockTable(table, tx.locker.TakeTurn(conn{DB: tx.DB}, table.Name, lock.Turn(table, name)))
}

func (tx *Tx) lockInOrder(s *lock.Set) error {
	if !tx.TakesLocks() {
		return nil
	}
	tx.locks.subjects = append(tx.locks.subjects, s.Subjects()...)
	for step := range s.InOrder() {
		if err := cmp.Or(tx.lockNames(s.Table(), step.Names), tx.lockParents(step.Parents)); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) lockParents(p lock.Parents) error {
	if len(p.Keys) == 0 {
		return nil
	}
	held, keys := &tx.locks, change.KeySet{}
	for _, key := range p.Keys {
		if !held.hasRow(p, key) {
			keys.Add(key)
		}
	}
	if held.rows == nil {
		held.rows = map[string]bool{}
	}
	for id := range keys {
		held.rows[p.ID()+id] = !p.Shared
	}
	p.Keys = keys.Sorted()
	return tx.lockRows(p)
}

func (tx *Tx) lockNames(table change.Table, names []dialect.LockID) error {
	names = slices.DeleteFunc(slices.Clone(names), tx.locks.hasName)
	if len(names) == 0 {
		return nil
	}
	if err := tx.unit.Begin(); err != nil {
		return err
	}
	snapshot, err := tx.locker.Lock(conn{DB: tx.DB}, table.Name, names, tx.unit.BegunByCaller())
	if err != nil {
		return explainMissingLockTable(table, err)
	}
	tx.locks.names, tx.locks.snapshot = append(tx.locks.names, names), max(tx.locks.snapshot, snapshot)
	return nil
}

func explainMissingLockTable(table change.Table, err error) error {
	if errors.Is(err, dialect.ErrNoLockTable) {
		return NeedsMigrate(table.LockTableMaker, table, err)
	}
	return err
}

// NeedsMigrate is the error for something that the maker's Migrate has yet to create.
func NeedsMigrate(maker string, table change.Table, cause error) error {
	return fmt.Errorf("%s: %s: call %[1]s.Migrate(db, &%[2]s{}) first: %[3]w", maker, table.Schema.Name, cause)
}

// ReadThenLock calls read, and takes the locks that it returns. It reports whether the rows
// must be read again, because a lock has shown that the read saw an old snapshot.
func (tx *Tx) ReadThenLock(read func() (*lock.Set, error)) (outdated bool, err error) {
	wasStale := tx.locks.snapshotIsStale()
	rest, err := read()
	if err == nil {
		err = tx.Lock(rest)
	}
	return err == nil && wasStale != tx.locks.snapshotIsStale(), err
}

// AddSideLocks asks for the locks that guard what side tables store about the rows. Only a
// named lock tells a later writer that its snapshot is stale, where the database itself does not.
func (tx *Tx) AddSideLocks(locks *lock.Set, keys func() []change.Tuple) {
	if tx.LocksSideRowsByName() {
		locks.AddRows(keys()...)
	}
}

// LocksSideRowsByName reports whether AddSideLocks needs the keys of the rows.
func (tx *Tx) LocksSideRowsByName() bool { return tx.dialect.Locks().KeepsSnapshot() }

// ForgetLocks frees the memory of locks that will not be asked for again. The transaction keeps them.
func (tx *Tx) ForgetLocks() { tx.locks.forget() }
