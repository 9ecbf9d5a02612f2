package dbtest

import (
	"sync"
	"time"
)

// Instants for tests to set the clock to. It starts at T1.
var (
	T1 = time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)
	T2 = T1.Add(time.Hour)
	T3 = T2.Add(time.Hour)
	T4 = T3.Add(time.Hour)
)

// Clock is a clock that tests move by hand.
type Clock struct {
	mu  sync.Mutex
	now time.Time
}

// Now returns the time that was last set.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// Set moves the clock.
func (c *Clock) Set(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = now
}
