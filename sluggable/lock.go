package sluggable

import (
	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

func (s *slugging) nameLocks(locks *pipeline.Locks) {
	if s.inTree() {
		// Also where no slug changes: the write may go on to save children.
		locks.Add(s.treeLock())
		return
	}
	for _, row := range s.w.Active() {
		// A transaction that keeps its snapshot learns only from a named lock
		// that it has missed some of the row's history.
		if s.history && row.Exists() && s.w.Dialect.KeepsSnapshot() && (s.intents[row] != nil || s.readsSnapshot()) {
			locks.Add(s.DBName + " history " + row.Key().ID())
		}
		if !s.unique && s.parent == nil {
			continue
		}
		if s.outdatesOtherLocales(row) {
			locks.AddWhole() // Their slugs are not known yet.
		}
		for in := s.intents[row]; in != nil; in = in.ifStale {
			s.nameLock(locks, in)
		}
		if s.readsSnapshot() && row.Exists() && s.parent == nil {
			s.nameLikelyLocks(locks, row)
		}
	}
}

func (s *slugging) nameLock(locks *pipeline.Locks, in *intent) {
	if in == nil || in.action != build {
		return
	}
	dir, known := s.dirOf(in.row)
	switch {
	case known && locks.Whole():
	case known:
		locks.Add(s.lockName(in.row.News(s.scope), s.stemOf(in, dir)))
	case s.parents.held:
		// The row went to another parent meanwhile. The slug's lock is not known yet.
		locks.Add(s.DBName + " parent " + in.row.News(s.parent.holding).ID())
		locks.GuardAgain()
	}
}

// readsSnapshot reports whether a look at the rows may be long out of date, as
// in the caller's transaction on MySQL.
func (s *slugging) readsSnapshot() bool { return s.w.Suffix(pipeline.Latest) != "" }

// nameLikelyLocks names what the caller's values would need if the stored ones
// turn out to differ. Such a transaction cannot give its locks back, so one
// taken later would be out of order.
func (s *slugging) nameLikelyLocks(locks *pipeline.Locks, row *change.Row) {
	if s.w.Assigns(s.sources...) || s.w.Assigns(s.scope...) {
		s.nameLock(locks, s.fromSources(row))
	}
	given, _ := row.Given(s.Field)
	s.nameLock(locks, s.byHand(row, given.Text()))
}
