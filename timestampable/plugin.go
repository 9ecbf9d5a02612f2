package timestampable

import (
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// These errors are the same values in all five packages.
var (
	// ErrInvalidTag reports a tag that cannot work, with its model, field and fix.
	ErrInvalidTag = meta.ErrInvalidTag
	// ErrNotRegistered reports a call on a gorm.DB that lacks the plugin.
	ErrNotRegistered = meta.ErrNotRegistered
	// ErrSchema reports tables, columns, indexes or rights that are not as a
	// behavior needs them, each with its fix.
	ErrSchema = meta.ErrSchema
	// ErrUnsupported reports a database or a form of write that cannot be
	// handled. Nothing has been written.
	ErrUnsupported = meta.ErrUnsupported
)

// Timestamps gives a model that embeds it a creation and an update stamp.
type Timestamps struct {
	CreatedAt time.Time `timestampable:"on:create"`
	UpdatedAt time.Time `timestampable:"on:update"`
}

// Plugin is the gorm.Plugin. Register it with db.Use.
type Plugin struct{}

// Option configures a Plugin. There are none so far.
type Option func(*Plugin)

// New returns the plugin.
func New(opts ...Option) *Plugin {
	p := &Plugin{}
	for _, opt := range opts {
		opt(p)
	}
	return p
}

// Name implements gorm.Plugin.
func (*Plugin) Name() string { return "behaviors:timestampable" }

// Initialize implements gorm.Plugin.
func (*Plugin) Initialize(db *gorm.DB) error {
	return pipeline.Register(db, behavior{})
}

const skip switches.Switch[bool] = "timestampable:skip"

// Skip makes a write, and the associations that it saves, move no stamp and
// store them as given.
func Skip() clause.Expression { return skip.Is(true) }

const behaviorName = "timestampable"

func (behavior) Name() string { return behaviorName }

// Order is after all that can change a row.
func (behavior) Order() int { return 400 }
