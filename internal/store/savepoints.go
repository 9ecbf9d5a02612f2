package store

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"sync"

	"gorm.io/gorm"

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

func (u *Unit) rollBackToSavepoint() error { return u.control("ROLLBACK TO SAVEPOINT " + u.savepoint) }

func (u *Unit) dropSavepoints() {
	if u.named > 0 {
		u.savepoints.drop(dialect.Unprepared(u.shared.pool), u.named)
		u.named = 0
	}
}

func (u *Unit) release() error { return u.control("RELEASE SAVEPOINT " + u.savepoint) }

// control runs a savepoint statement, even when the context is cancelled.
func (u *Unit) control(statement string) error { return conn{DB: u.DB}.Uncancelled().Run(statement) }
