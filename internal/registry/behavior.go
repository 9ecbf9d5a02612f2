// Package registry knows the behaviors of one gorm.DB, and what they say of each
// model. It is the only place where they meet: one's Rules implement an
// interface from here, and the others find that on the Model.
package registry

import (
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Behavior is the inside of a plugin.
type Behavior interface {
	// Name is the package's name, which is also its tag key.
	Name() string
	// Order is its place among those that adjust a write, whatever the order of
	// their registration. Each sees what those with a lower one decided.
	Order() int
	// Describe parses a model's tags. It returns nil for a model without the
	// behavior. It must not call the Registry.
	Describe(*schema.Schema) (Rules, error)
}

// Rules are one behavior's description of one model. They are shared between
// goroutines. They take part in writes as a pipeline.Planner, and in reads as a
// read.Reader.
type Rules interface {
	// Owned lists the columns that the behavior fills. The caller's struct
	// gets their stored values whenever the row is read.
	Owned() []*schema.Field
}

// Decider is Rules whose promise rests on what some columns hold. A write that leaves
// other values there than the library expects is refused.
type Decider interface {
	Deciding() []*schema.Field
}

// UniqueKeeper is Rules whose Migrate adds unique indexes, which upserts meet.
type UniqueKeeper interface {
	Uniques() []meta.Unique
}

// LockTaker is Rules that take named locks, and whose Migrate creates the lock table.
type LockTaker interface {
	TakesLocks()
}

// ParentHolder is Rules whose writes lock rows of other models first.
type ParentHolder interface {
	HeldParents() []*schema.Schema
}

// Lister is Rules that keep rows in lists.
type Lister interface {
	Positions() []*schema.Field
}

// Liveness says which rows of a soft-deletable model are live.
type Liveness interface {
	// Markers are the columns that decide it.
	Markers() []*schema.Field
	// Live is the condition that a row of the alias is live now. The alias may
	// be clause.CurrentTable.
	Live(db *gorm.DB, alias string) clause.Expression
	// IsLive is Live for a row whose Markers have these values.
	IsLive(db *gorm.DB, markers change.Tuple) bool
	// DeletionTime is the time that these values of the Markers hold, or else the zero time.
	DeletionTime(markers change.Tuple) time.Time
	// Expires reports whether a row can stop being live with no write, as its
	// scheduled time passes.
	Expires() bool
	// Unmarked is SQL, without bound values or alias, for the rows that a
	// partial index covers: those not deleted, nor scheduled to be.
	Unmarked(db *gorm.DB) string
}

// Localizer says which columns of a model are translated, and where to.
type Localizer interface {
	// Translations describes the translation table of the given table.
	Translations(table string) Translations
	// Locales returns the locales whose text a statement on db sees, best
	// first and without the default. It is empty in the default locale.
	Locales(db *gorm.DB) ([]string, error)
	// DefaultLocale is the locale of the model's own columns.
	DefaultLocale() string
}

// Translations is a translation table and the fields that have a column of the same name in it.
type Translations struct {
	meta.TranslationTable
	Fields []*schema.Field
}
