package store

import (
	"context"
	"math/rand/v2"
	"reflect"
	"strconv"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// savepoints names them by how many a transaction has open, so that statistics
// on statements group them. MySQL would replace an open one of the same name.
type savepoints struct {
	mu   sync.Mutex
	open map[gorm.ConnPool]int
}

// add returns the name of a new one.
func (s *savepoints) add(tx gorm.ConnPool) string {
	if !reflect.ValueOf(tx).Comparable() {
		return "behaviors_" + strconv.FormatUint(rand.Uint64(), 36)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.open == nil {
		s.open = map[gorm.ConnPool]int{}
	}
	s.open[tx]++
	return "behaviors_" + strconv.Itoa(s.open[tx])
}

// drop is for the last n that were added.
func (s *savepoints) drop(tx gorm.ConnPool, n int) {
	if !reflect.ValueOf(tx).Comparable() {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.open[tx] -= n; s.open[tx] <= 0 {
		delete(s.open, tx)
	}
}

// setSavepoint sets the one that a failure goes back to, unless there is one.
func (u *Unit) setSavepoint() error {
	if err := u.Begin(); err != nil || u.savepoint != "" || u.DB.DryRun {
		return err
	}
	name := u.savepoints.add(dialect.Unprepared(u.shared.pool))
	u.named++
	err := u.control("SAVEPOINT " + name)
	if err == nil {
		u.savepoint = name
	}
	return err
}

// owner returns the Unit that has begun the transaction, if that is this one or a
// helper whose FirstWrite this is, and if it has had no other work. Else it is nil.
func (u *Unit) owner() *Unit {
	owner := u
	if first, _ := FirstWrite.Get(u.DB); first && u.internal {
		owner = u.outer
	}
	if !owner.began || u.IsAlone == nil || !u.IsAlone() {
		return nil
	}
	return owner
}

func (u *Unit) hasStart() bool { return u.restarted != nil || u.savepoint != "" }

// MarkStart implements lock.Transaction. The start of a transaction needs no savepoint.
func (u *Unit) MarkStart() error {
	if err := u.Begin(); err != nil || u.hasStart() {
		return err
	}
	if u.restarted = u.owner(); u.restarted != nil {
		return nil
	}
	return u.setSavepoint()
}

// canStartAgain reports whether MarkStart would still cover all that a write has done.
func (u *Unit) canStartAgain() bool {
	// Such a Unit sets its savepoint before it first writes.
	savesFirst := !u.began && !u.internal && u.enclosure == ""
	return u.IsAlone != nil && (u.hasStart() || savesFirst || u.owner() != nil)
}

// BackToStart implements lock.Transaction. Another transaction is begun through the
// pool, which may set it up, as with a tenant's search path.
func (u *Unit) BackToStart() error {
	owner := u.restarted
	if owner == nil {
		return u.rollBackToSavepoint()
	}
	owner.Restart()
	if err := owner.Begin(); err != nil {
		return err
	}
	u.restarted = owner
	if u != owner {
		u.shared, u.DB.Statement.ConnPool = owner.shared, owner.shared.pool
	}
	return nil
}

func (u *Unit) rollBackToSavepoint() error { return u.control("ROLLBACK TO SAVEPOINT " + u.savepoint) }

func (u *Unit) dropSavepoints() {
	if u.named > 0 {
		u.savepoints.drop(dialect.Unprepared(u.shared.pool), u.named)
		u.named = 0
	}
}

func (u *Unit) release() error { return u.control("RELEASE SAVEPOINT " + u.savepoint) }

// control runs a savepoint statement, even when the context is cancelled.
func (u *Unit) control(statement string) error {
	stmt := u.DB.Statement
	defer func(ctx context.Context) { stmt.Context = ctx }(stmt.Context)
	stmt.Context = context.WithoutCancel(stmt.Context)
	_, err := dialect.Conn{DB: u.DB}.Exec(clause.Expr{SQL: statement})
	return err
}
