package dbtest

import (
	"errors"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Writers runs work in n goroutines at once, and fails the test if any fails.
func Writers(t testing.TB, n int, work func(writer int) error) {
	t.Helper()
	errs := make([]error, n)
	start := make(chan struct{})
	var group sync.WaitGroup
	for writer := range n {
		group.Go(func() {
			<-start
			errs[writer] = work(writer)
		})
	}
	close(start)
	group.Wait()
	require.NoError(t, errors.Join(errs...))
}
