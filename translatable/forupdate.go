package translatable

import (
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// awaiting marks the run of a locking read that only waits for its locks.
const awaiting switches.Switch[bool] = "translatable:awaiting"

// lock has the caller's FOR UPDATE hold the stored rows, and show their latest
// translations.
func (r reading) lock(view *dialect.Overlay) error {
	locking, locks := r.stmt.Clauses["FOR"].Expression.(clause.Locking)
	if !locks {
		return nil
	}
	view.Use = dialect.Locking
	d := r.source.Table.Dialect
	if !d.Translations().LocksDerivedTables() {
		view.Suffix = lockingSuffix(r.stmt, locking)
	}
	if d.Translations().WaitsWithOldSnapshot() && r.source.Role == read.Main {
		return r.awaitLocks()
	}
	return nil
}

// lockingSuffix lets the driver spell the clause, since servers differ in that.
func lockingSuffix(stmt *gorm.Statement, locking clause.Locking) string {
	scratch := &gorm.Statement{DB: stmt.DB, Clauses: map[string]clause.Clause{}}
	scratch.AddClause(clause.Locking{Strength: locking.Strength, Options: locking.Options})
	scratch.Build("FOR")
	return " " + scratch.SQL.String()
}

// awaitLocks runs the statement once for its locks alone. The run that follows
// has nothing to wait for, so it sees what their last holder translated.
func (r reading) awaitLocks() error {
	_, within := r.stmt.ConnPool.(gorm.TxCommitter)
	if already, _ := awaiting.Get(r.query.DB); already || !within || r.query.DB.DryRun {
		return nil
	}
	rows, err := r.query.DB.Session(&gorm.Session{}).Clauses(awaiting.Is(true)).Rows()
	if err != nil {
		return err
	}
	for rows.Next() {
		// Each row is locked as it is fetched.
	}
	return errors.Join(rows.Err(), rows.Close())
}
