package store

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Reader reads the stored rows of one write, as often as their locks take.
type Reader struct {
	tx     *Tx
	table  registry.Table
	search *change.Search
	// last is the result of the last read, and before the first the proposed rows.
	last *change.Rows
	// found, once KeepFound has set it, has the IDs of the only keys that count.
	found    map[string]bool
	children Children
	assigned []*assignedExpression
	// keepsResults is set once the rows are held for good, and the results of their expressions must stay.
	keepsResults bool
}

// Children says that a write looks for the rows that refer to certain parents. Its zero value says no such thing.
type Children struct {
	// Columns hold the parents' keys.
	Columns []*schema.Field
	// Locked is set where the write takes a named lock that every writer of such rows takes too.
	Locked bool
}

// Reader returns one for the write that has these rows before any read.
func (tx *Tx) Reader(table registry.Table, proposed *change.Rows, children Children) (*Reader, error) {
	search, err := proposed.Search()
	if err == nil {
		err = tx.reserve(table)
	}
	if err != nil {
		return nil, err
	}
	r := &Reader{tx: tx, table: table, search: search, last: proposed, children: children}
	for _, e := range search.Assigned {
		r.assigned = append(r.assigned, r.judge(e))
	}
	return r, nil
}

// rowLocking is how a Reader reads.
type rowLocking int

const (
	// peek takes no lock. What it reads may be out of date.
	peek rowLocking = iota
	// hold holds the rows until the transaction ends.
	hold
	// holdFound is hold, but only for the rows that the last read found. On
	// MySQL a wider search would lock gaps, and wait for rows that it passes.
	holdFound
)

// Peek reads the rows without a lock.
func (r *Reader) Peek() (*change.Rows, error) {
	err := r.read(peek, nil)
	return r.last, err
}

// Hold reads the rows, and holds them until the transaction ends.
func (r *Reader) Hold() (*change.Rows, error) {
	read := r.lockWhileFinding
	if r.findsFirst() {
		read = r.findThenLock
	}
	err := read()
	if err == nil && r.tx.isOwnWrite(r.last.Request) && r.search.View == nil && r.last.Kind != change.Create {
		for _, conditions := range r.tx.split(r.table, r.search.Conditions) {
			err = cmp.Or(err, r.tx.requireHeld(r.table, conditions))
		}
	}
	return r.last, err
}

// KeepResults has later reads keep the results of the expressions, for rows that stay held.
func (r *Reader) KeepResults() { r.keepsResults = true }

// KeepFound has later reads pass over rows that the last one did not find, as
// if those had come to match after the write. With a LIMIT, others must be able
// to take a row's place.
func (r *Reader) KeepFound() {
	if r.last.Limited() {
		return
	}
	r.found = make(map[string]bool, len(r.last.All()))
	for _, row := range r.last.All() {
		r.found[row.Key().ID()] = true
	}
}

// findsFirst reports whether rows are found without a lock and then locked
// by key. MySQL's own search locks the rows and gaps that it passes, and an index
// entry before its row, against the order of a write by key.
func (r *Reader) findsFirst() bool {
	creates := r.last.Kind == change.Create
	if r.tx.searchesLockGaps() {
		// The snapshot may lack rows, unless a named lock has shown otherwise.
		return !r.tx.locks.snapshotIsStale() && (creates || r.children.Locked)
	}
	return r.tx.dialect.Locks().KeepsSnapshot() && !r.last.Single() && !r.last.Limited() &&
		(!creates || r.hasSubquery())
}

func (r *Reader) lockWhileFinding() error {
	hint, err := r.searchHint()
	if err != nil {
		return err
	}
	// A statement that has waited for its rows still sees other tables as they
	// were before, so a derived table is read again once the rows are held.
	if r.search.View != nil && r.tx.TakesLocks() {
		if err := r.read(hold, hint); err != nil {
			return err
		}
	}
	return r.read(hold, hint)
}

func (r *Reader) findThenLock() error {
	if err := r.read(peek, nil); err != nil {
		return err
	}
	// A statement with a subquery must not be the one that waits. It would see other
	// tables as they were before, and snapshot isolation would fail it at any level.
	if r.hasSubquery() {
		keys := change.KeySet{}
		for _, row := range change.Existing(r.last.All()) {
			keys.Add(row.Key())
		}
		if err := r.tx.lockRows(lock.Parents{Table: r.table.Table, Columns: r.table.Key(), Keys: keys.Sorted()}); err != nil {
			return err
		}
	}
	return r.read(holdFound, nil)
}

// hasSubquery reports whether a read may read further rows, to judge those of the write.
func (r *Reader) hasSubquery() bool {
	conflict, _ := r.last.Conflict()
	parts := slices.Concat(r.search.Conditions, conflict.Where.Exprs)
	for _, assigned := range r.search.Assigned {
		parts = append(parts, clause.Expr{SQL: "?", Vars: []any{assigned.SQL}})
	}
	return r.search.View != nil || strings.Contains(strings.ToUpper(r.conn().Text(change.All(parts...))), "SELECT")
}

// read replaces the last rows. hint, if not nil, follows the name of the table.
func (r *Reader) read(locking rowLocking, hint clause.Expression) error {
	q := rowQuery{Search: r.search, tx: r.tx, table: r.table, locking: locking, hint: hint, assigned: r.due()}
	// A subquery beside a locking read would see an old snapshot on MySQL.
	if locking != peek && !r.tx.dialect.Locks().KeepsSnapshot() {
		q.beside = r.search.Beside
	}
	read := r.readMatching
	if r.last.Kind == change.Create {
		read = r.readConflicts
	}
	rows, err := read(q)
	if errors.Is(err, errLacksResult) {
		q.assigned = r.search.Assigned
		rows, err = read(q)
	}
	if err == nil {
		r.last = rows
	}
	return err
}

// errLacksResult says that a read has found a row for which an expression that was not due has no result.
var errLacksResult = errors.New("a row lacks the result of an expression")

func (r *Reader) readMatching(q rowQuery) (*change.Rows, error) {
	var all []change.Found
	for _, conditions := range r.tx.split(r.table, r.search.Conditions) {
		err := r.conn().Query(q.matching(conditions, r.last.All()), q.scan(nil, func(found change.Found, _ change.Tuple) error {
			if r.found != nil && !r.found[found.Columns[:len(r.table.Key())].ID()] {
				return nil
			}
			if !r.complete(&found) {
				return errLacksResult
			}
			all = append(all, found)
			return nil
		}))
		if err != nil {
			return nil, err
		}
	}
	rows := r.last.Stored(all)
	return rows, rows.BindStructs(r.tx.Equality(r.table))
}

// conn is for the caller's SQL, which may have an alias for the table.
func (r *Reader) conn() conn { return conn{DB: r.tx.DB, Alias: r.search.Alias, Schema: r.table.Schema} }
