package transaction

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

// ownsTransaction reports whether the Unit has begun it, or is the FirstWrite of a helper that has.
func (u *Unit) ownsTransaction() bool {
	first, _ := FirstWrite.Get(u.DB)
	return u.began || first && u.internal && u.outer.began
}

// MarkStart implements lock.Transaction. The start of a transaction needs no savepoint.
func (u *Unit) MarkStart() error {
	if err := u.Begin(); err != nil || u.startsTransaction || u.savepoint != "" {
		return err
	}
	if u.startsTransaction = u.IsAlone != nil && u.ownsTransaction() && u.IsAlone(); u.startsTransaction {
		return nil
	}
	return u.setSavepoint()
}

// canStartAgain reports whether a write has a start to go back to, or has not
// yet written anything.
func (u *Unit) canStartAgain() bool {
	return u.IsAlone != nil && (u.savepoint != "" || u.startsTransaction || u.ownsTransaction() && u.IsAlone() || !u.began && !u.internal && u.enclosure == "")
}

// BackToStart implements lock.Transaction.
func (u *Unit) BackToStart() error {
	if u.startsTransaction {
		return u.control("ROLLBACK AND CHAIN")
	}
	return u.rollBackToSavepoint()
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
