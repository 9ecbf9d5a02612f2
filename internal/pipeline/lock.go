package pipeline

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Locks is a set of named locks within one table.
type Locks struct {
	names map[string]bool
	// whole takes the place of more names than most.
	whole bool
	most  int
	// alters is set where stored rows are changed under the locks.
	alters bool
	// astray is set where a row has a parent that Guard did not hold. A lenient
	// set covers that too.
	astray, lenient bool
	// asker is the behavior whose Migrate prepares the locks.
	asker, current Name
}

func (tx *Tx) noLocks() *Locks {
	return &Locks{most: tx.Dialect.MostNames(tx.shared != nil && tx.shared.foreign)}
}

// Add asks for a lock. Start the name with the column that it is about. Values
// that the database takes for equal must give the same name.
func (l *Locks) Add(name string) {
	if l.whole || len(l.names) >= l.most && !l.names[name] {
		l.AddWhole()
		return
	}
	if l.names == nil {
		l.names = map[string]bool{}
	}
	l.names[name], l.asker = true, l.current
}

// Whole reports whether all locks are asked for, so that no name need be made.
func (l *Locks) Whole() bool { return l.whole }

// AddWhole asks for all locks of the table.
func (l *Locks) AddWhole() { l.whole, l.asker = true, l.current }

// GuardAgain says that a row has gone to another parent since Guard ran. The
// write starts again, as that parent would now be held out of order.
func (l *Locks) GuardAgain() { l.astray = true }

func (l *Locks) empty() bool { return !l.whole && len(l.names) == 0 }

func (l *Locks) covers(other *Locks) bool {
	if other.astray && !l.lenient {
		return false
	}
	if l.whole || other.whole {
		return l.whole
	}
	for name := range other.names {
		if !l.names[name] {
			return false
		}
	}
	return true
}

func (l *Locks) merge(other *Locks) {
	for name := range other.names {
		l.Add(name)
	}
	l.whole, l.asker = l.whole || other.whole, other.asker
}

// Lock takes named locks for a helper of the behavior, or with no names all
// locks of the table. Take a table's locks in one call, before its rows.
func (tx *Tx) Lock(behavior Name, table Table, names ...string) error {
	locks := tx.noLocks()
	locks.current = behavior
	for _, name := range names {
		locks.Add(name)
	}
	if len(names) == 0 {
		locks.AddWhole()
	}
	_, err := tx.lock(table, locks, false)
	return err
}

func (tx *Tx) lock(table Table, locks *Locks, noWait bool) (granted bool, err error) {
	if locks.empty() || tx.DB.DryRun {
		return true, nil
	}
	if err := tx.reserve(table); err != nil {
		return false, err
	}
	grant, err := tx.Dialect.Lock(tx.conn(table), dialect.LockRequest{
		Table: table.Name, Names: slices.Collect(maps.Keys(locks.names)), Whole: locks.whole,
		Foreign: tx.shared.foreign, First: !tx.shared.foreign && !tx.shared.locking, NoWait: noWait, Alters: locks.alters,
	})
	tx.shared.locking = true
	if errors.Is(err, dialect.ErrNoLockRows) {
		err = fmt.Errorf("%s: %s: call %s.Migrate(db, &%s{}) first: %w", locks.asker, table.Schema.Name, locks.asker, table.Schema.Name, err)
	}
	if err != nil || grant.Refused {
		return false, err
	}
	locks.whole = grant.Whole
	tx.locked, tx.sight = true, max(tx.sight, grant.Sight)
	return true, nil
}

// Frozen reports whether reads may miss what earlier holders of the locks
// wrote, with no way to read it: PostgreSQL above READ COMMITTED. Only a unique
// index can then catch a clash.
func (tx *Tx) Frozen() bool { return tx.sight == dialect.Frozen }
