package store

import (
	"fmt"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Reading says how current a read must be.
type Reading int

const (
	// Snapshot may miss what was committed since the transaction began.
	Snapshot Reading = iota
	// UnderLock sees all that earlier holders of the Tx's named locks wrote.
	UnderLock
	// Latest sees all that is committed. Where searchesLockGaps it locks what it
	// reads, so use it by key.
	Latest
	// ForUpdate sees all that is committed, and holds the rows.
	ForUpdate
	// ForUpdateIfFree is ForUpdate that leaves out the rows that others hold.
	ForUpdateIfFree
	// AsParent is ForUpdate for a parent whose children the Tx goes on to write. It takes no
	// lock where that would also stop the holder of the children's list from adding a child.
	AsParent
	// Guarded is for rows that a named lock of the Tx guards. It sees the work of
	// the lock's earlier holders or fails, and locks no more than it must for that.
	Guarded
	// forShare holds the rows as a foreign key to them would.
	forShare
)

// searchesLockGaps reports whether the Tx may be reading an old snapshot, and a
// statement that gets past it also locks what lies beside the rows that it
// looks for. That is the caller's transaction on MySQL.
func (tx *Tx) searchesLockGaps() bool {
	return tx.dialect.Locks().KeepsSnapshot() && tx.unit != nil && tx.unit.BegunByCaller()
}

// suffix is what a SELECT ends in to read as asked. Each subquery and each
// part of a UNION needs its own.
func (tx *Tx) suffix(reading Reading) string {
	switch {
	case reading == AsParent && !tx.dialect.Locks().ForeignKeysLockParents(), reading == Guarded && tx.locks.snapshotIsUnchecked():
		return tx.dialect.Locks().ForUpdate("") // Above READ COMMITTED, PostgreSQL fails it for a row that has changed.
	case reading == forShare, reading == Latest && tx.searchesLockGaps(), reading == Guarded && tx.locks.snapshotIsStale():
		return tx.dialect.Locks().ForShare()
	case reading == ForUpdateIfFree:
		return tx.dialect.Locks().ForUpdate("") + tx.dialect.Locks().SkipLocked()
	case reading == ForUpdate, reading == UnderLock && tx.locks.snapshotIsStale():
		return tx.dialect.Locks().ForUpdate("")
	}
	return ""
}

// RequireLatest gives ErrUnsupported where reads may miss what other writers have stored, with
// no error. That is above READ COMMITTED, on a PostgreSQL table that was never migrated.
// unseen says what the behavior needs to see, to write the field.
func (tx *Tx) RequireLatest(behavior string, field *schema.Field, unseen string) error {
	if !tx.locks.snapshotIsUnchecked() {
		return nil
	}
	return fmt.Errorf("%s: %s.%s: at REPEATABLE READ or SERIALIZABLE a transaction cannot see %s (call %[1]s.Migrate first): %[5]w",
		behavior, field.Schema.Name, field.Name, unseen, meta.ErrUnsupported)
}
