package pipeline

import (
	"reflect"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Planner is registry.Rules that have a say in writes.
type Planner interface {
	// Plan looks at a write before any statement runs, and asks for the
	// columns that it needs. It returns nil when it has nothing more to do.
	Plan(*Write) (*Step, error)
}

// Step is one behavior's part in one write. Any of its functions may be nil.
//
// The rows may be read more than once, and each read starts them afresh. So
// only Apply may write, or keep state.
type Step struct {
	// Loaded runs after each read of the rows, and once on a plain create.
	Loaded func() error
	// LocksBefore names the locks that come before the rows, as last Loaded.
	LocksBefore func(*lock.Set) error
	// Held runs once those locks and the rows are held.
	Held func() error
	// LocksAfter names the locks that come after the rows.
	LocksAfter func(*lock.Set) error
	// Apply runs with all locks held. It adjusts the rows, makes room for them,
	// and may leave work for After.
	Apply func() error
}

// ChildLocker is registry.Rules whose writes take a named lock to give a row
// certain values, such as a parent's key.
type ChildLocker interface {
	// LockChildren asks for those locks, if the columns have any.
	LockChildren(locks *lock.Set, columns []*schema.Field, values []change.Tuple)
}

// Appender is registry.Rules that keep rows in lists, as another behavior's write may use them.
type Appender interface {
	// Append moves the live rows that have the keys to the ends of their lists, in that order.
	Append(tx *store.Tx, table registry.Table, keys []change.Tuple) error
}

// Write is all that a behavior works with.
type Write struct {
	Kind  change.Kind
	Table registry.Table
	// DB is the caller's statement, with its context and switches.
	DB    *gorm.DB
	Tx    *store.Tx
	Asked Request
	Plan  Plan
	Rows  Rows
	After FollowUp
}

// Request is what the caller asked for. Package change describes its methods, and
// most of those below.
type Request interface {
	IsSave() bool
	IsUpdateColumn() bool
	UpdatesAll() bool
	Single() bool
	Alters() bool
	Removes() bool
	AffectsLiveness() bool
	Assigns(...*schema.Field) bool
	Assigned() []*schema.Field
	Assignment(*schema.Field) (change.Value, change.Origin)
	Omits(*schema.Field) bool
	Structs() []reflect.Value
	Unsupported(format string, args ...any) error
}

// Plan is what the write reads, and how its statement differs from the caller's.
type Plan interface {
	Need(...*schema.Field)
	Want(...*schema.Field)
	Compare(...*schema.Field)
	Trust(...*schema.Field)
	ReadBeside(*schema.Field, clause.Expression)
	NeedSideTables()
	NeedHeldRows()
	HasRows() bool
	ReadThrough(func(locking bool) clause.Expression)
	Filter(clause.Expression)
	FilterUnindexed(clause.Expression)
	FilterLikeGORM(clause.Expression)
	Assign(*schema.Field, change.Value)
	MaySet(...*schema.Field)
	TakeExtra(*schema.Field) change.Extra
	Drop(*schema.Field)
	Soften()
	RequireEveryRow()
	CanCompute(*schema.Field) bool
}

// Rows are the rows of the write, as last read.
type Rows interface {
	All() []*change.Row
	Active() []*change.Row
	InAllLocales() []*change.Row
	WasLive(*change.Row) bool
	IsLive(*change.Row) bool
	Edited(...*schema.Field) bool
	EditedLiveness() bool
	MustBeLockedTogether() bool
	Reread() error
}

// FollowUp is work for when the statement has run, new rows have their keys and
// the caller's structs are up to date. It is dropped in a dry run.
type FollowUp interface {
	Do(work func() error)
	// DoLast is for work that must see what all other work has stored.
	DoLast(work func() error)
	// IfNoRow is for a statement that affected none. Unlike Do it costs no
	// savepoint, so it must not write.
	IfNoRow(check func() error)
	// RowsAffected points at the count that the caller gets.
	RowsAffected() *int64
}
