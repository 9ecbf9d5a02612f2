package lock

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// Retry runs work, and runs it again after it has lost to another writer, for as long
// as restart can undo it. The order of locks cannot rule out a deadlock over those that
// InnoDB takes by itself, or those of a caller's transaction. Nor can it keep a row from
// changing under a caller's statement that has a subquery.
func Retry(work func() error, restart func() bool) error {
	const mostTries = 100
	err := work()
	for try := 1; try < mostTries && (dialect.IsDeadlock(err) || dialect.IsChangedRow(err)) && restart(); try++ {
		err = work()
	}
	return err
}

// mostSubjects is how many an error names.
const mostSubjects = 3

// deadlockError is the database's error, with what the write was locking.
type deadlockError struct {
	cause           error
	subject, wayOut string
}

func (e deadlockError) Unwrap() error { return e.cause }

func (e deadlockError) Error() string {
	return "behaviors: a deadlock over " + e.subject + " (" + e.wayOut + ", or retry the transaction): " + e.cause.Error()
}

// Explain adds to a deadlock what the write was locking, and the way out. It
// leaves other errors as they are.
func (h *Holder) Explain(err error) error {
	if len(h.subjects) == 0 || !dialect.IsDeadlock(err) || errors.As(err, new(deadlockError)) {
		return err
	}
	var names []string
	explained := deadlockError{cause: err}
	for _, subject := range h.subjects[max(0, len(h.subjects)-2*mostSubjects):] {
		name, wayOut := subject.Describe()
		if explained.wayOut = cmp.Or(explained.wayOut, wayOut); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	explained.subject = strings.Join(names, " or ")
	return explained
}
