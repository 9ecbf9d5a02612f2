package transaction

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"sync"

	"gorm.io/gorm"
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
