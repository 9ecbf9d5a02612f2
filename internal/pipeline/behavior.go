package pipeline

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Name identifies a behavior. The order of the names is the order in which
// behaviors adjust a write, whatever the order of their registration.
type Name int

// Each sees what the earlier ones decided: timestampable whether anything
// changed, and translatable the final value of each column.
const (
	SoftDelete Name = iota
	Sluggable
	Sortable
	Timestampable
	Translatable
	behaviors
)

// planOrder puts translatable first, as it says what the stored rows look like.
var planOrder = [behaviors]Name{Translatable, SoftDelete, Sluggable, Sortable, Timestampable}

// String returns the behavior's package name, which is also its tag key.
func (n Name) String() string {
	return [behaviors]string{"softdelete", "sluggable", "sortable", "timestampable", "translatable"}[n]
}

// Behavior is the inside of a plugin.
type Behavior interface {
	// Describe parses a model's tags. It returns nil for a model without the
	// behavior. It must not call the Engine.
	Describe(*schema.Schema) (Rules, error)
}

// Rules are one behavior's description of one model. They are shared between
// goroutines, and may also be a Reader, Liveness, Localizer or UniqueKeeper.
type Rules interface {
	// Owned lists the columns that the behavior fills. The caller's struct
	// gets their stored values whenever the row is read.
	Owned() []*schema.Field
	// Plan looks at a write before any statement runs, and asks for the
	// columns that it needs. It returns nil when it has nothing more to do.
	Plan(*Write) (*Step, error)
}

// Step is one behavior's part in one write. Any of its functions may be nil.
//
// The rows may be read more than once, when a lock was missing, and each read
// starts them afresh. So only Apply may write, or keep state.
type Step struct {
	// Loaded runs after each read of the rows, and once on a plain create.
	Loaded func() error
	// Guard locks rows of parent tables, which come before the table's own
	// locks in the locking order. It sees the rows as they were before locking.
	// It does not run on a SingleWriter.
	Guard func() error
	// Locks names the locks that the rows need. It runs only where the write
	// HasRows, after each read and after Guard, and must run no statement.
	Locks func(*Locks) error
	// LocksTree says that Locks names one lock for all rows and their parents in
	// the same table, so that none of those may be held before it.
	LocksTree bool
	// Hold locks further rows of the table together with the write's own. It runs
	// under the named locks, on a fresh look at the rows, before those are held.
	Hold func() error
	// Apply runs with all locks held. It adjusts the rows, makes room for them,
	// and may leave work for Write.After.
	Apply func() error
}

// UniqueKeeper is Rules whose Migrate adds unique indexes, which upserts meet.
type UniqueKeeper interface {
	Uniques() []meta.Unique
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

// Translations is the layout of a translation table.
type Translations struct {
	Table string
	// Owner are the columns that hold the model's key, in the key's order.
	Owner []string
	// Locale is the column that holds the locale.
	Locale string
	// Fields each have a column of the same name.
	Fields []*schema.Field
}
