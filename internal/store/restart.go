package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

const (
	// restartsForRaces is how often a call, with all that it sets off, starts again after it has lost to
	// another writer.
	restartsForRaces = 40
	longestPause     = 16 * time.Millisecond
)

// restarts counts how often some work has started again.
type restarts struct{ done, most int }

// repeat is the one loop that starts work again. undo takes the work back and returns
// nil, or returns the error to end with. From the second restart on there is a pause, of a
// random length that doubles, so that two writers do not meet again at once.
func (r *restarts) repeat(ctx context.Context, work func() error, undo func(cause error) error) error {
	for {
		err := work()
		if err == nil || r.done >= r.most {
			return err
		}
		if err := undo(err); err != nil {
			return err
		}
		if r.done++; r.done == 1 {
			continue
		}
		select {
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(rand.N(min(100*time.Microsecond<<min(r.done, 10), longestPause))):
		}
	}
}

// hasLostRace reports whether a statement has failed because of another writer. The order of
// locks cannot rule out a deadlock over those that InnoDB takes by itself, or those of a
// caller's transaction. Nor can it keep a row from changing under a statement that has a subquery,
// or a migration from changing a column under a prepared statement.
func hasLostRace(err error) bool {
	return dialect.IsDeadlock(err) || dialect.IsChangedRow(err) || dialect.IsStalePlan(err)
}

// Work is what a Unit runs.
type Work struct {
	Do func() error
	// Reset, if set, readies the statement for another Do.
	Reset func()
	// IsAlone reports whether a transaction of the library's has had no other work than this.
	// It is nil for a helper, whose transaction is all its own.
	IsAlone func() bool
	// Once is set for work that cannot run a second time.
	Once bool
}

// Run does the work. It starts again after a lost race, where the rollback of the transaction
// loses nothing else, and after the work has relied on an answer of the catalog that is out of date.
func (u *Unit) Run(work Work) error {
	do := func() error {
		u.watched = nil
		if err := work.Do(); err != nil {
			return err
		}
		return u.verify()
	}
	if work.Once {
		return u.locks.explain(do())
	}
	u.isAlone = work.IsAlone
	published := len(u.Undo)
	return u.locks.explain(u.restarts.repeat(u.DB.Statement.Context, do, func(cause error) error {
		var goBack func() error
		switch {
		case (hasLostRace(cause) || errors.Is(cause, errNewInterference)) && u.began && (work.IsAlone == nil || work.IsAlone()):
			goBack = u.beginAgain
		case (u.indexesMayHaveChanged(cause) || errors.Is(cause, errNewInterference) && u.hasStart()) && len(u.Undo) == published:
			goBack = u.backToStart
		default:
			return cause
		}
		if work.Reset != nil {
			work.Reset()
		}
		if err := goBack(); err != nil {
			return errors.Join(cause, err)
		}
		return nil
	}))
}

// RunWhole runs a statement of GORM's, which begins its own transaction, again after a lost
// race. That repeats its hooks and callbacks too, which a write cannot do from within.
func (d *Database) RunWhole(db *gorm.DB, statement func(*gorm.DB) error) error {
	if _, within := db.Statement.ConnPool.(gorm.TxCommitter); within {
		return statement(db)
	}
	allowed := &restarts{most: restartsForRaces}
	ctx := context.WithValue(db.Statement.Context, restartsKey{}, allowed)
	return allowed.repeat(ctx, func() error { return statement(db.WithContext(ctx)) }, func(cause error) error {
		if hasLostRace(cause) {
			return nil
		}
		return cause
	})
}

// restartsKey is how RunWhole shares its count with the Units of its statement.
type restartsKey struct{}

// beginAgain undoes all work of a Unit that has begun its transaction, and begins another.
// That goes through the pool, which may set the transaction up, as with a tenant's search path.
func (u *Unit) beginAgain() error {
	_ = u.shared.pool.(gorm.TxCommitter).Rollback() // The database may have done so already.
	u.Undo.Run()
	u.locks.forget()
	u.dropSavepoints()
	u.DB.Statement.ConnPool, u.shared, u.began, u.savepoint, u.restarted = u.pool, nil, false, "", nil
	return u.Begin()
}

// owner returns the Unit that has begun the transaction, if that is this one or a
// helper whose FirstWrite this is, and if it has had no other work. Else it is nil.
func (u *Unit) owner() *Unit {
	owner := u
	if first, _ := FirstWrite.Get(u.DB); first && u.internal {
		owner = u.outer
	}
	if !owner.began || u.isAlone == nil || !u.isAlone() {
		return nil
	}
	return owner
}

func (u *Unit) hasStart() bool { return u.restarted != nil || u.savepoint != "" }

// markStart notes where backToStart goes back to. The start of a transaction needs no savepoint.
func (u *Unit) markStart() error {
	if err := u.Begin(); err != nil || u.hasStart() {
		return err
	}
	if u.restarted = u.owner(); u.restarted != nil {
		return nil
	}
	return u.setSavepoint()
}

// canStartAgain reports whether markStart would still cover all that a write has done.
func (u *Unit) canStartAgain() bool {
	// Such a Unit sets its savepoint before it first writes.
	savesFirst := !u.began && !u.internal && u.enclosure == ""
	return u.isAlone != nil && (u.hasStart() || savesFirst || u.owner() != nil)
}

// backToStart undoes all since markStart. All locks are then taken again, whether or not the rollback has freed them.
func (u *Unit) backToStart() error {
	u.locks.forget()
	owner := u.restarted
	if owner == nil {
		return u.rollBackToSavepoint()
	}
	if err := owner.beginAgain(); err != nil {
		return err
	}
	u.restarted = owner
	if u != owner {
		u.shared, u.DB.Statement.ConnPool = owner.shared, owner.shared.pool
	}
	return nil
}
