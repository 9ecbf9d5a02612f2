package sluggable

import (
	"errors"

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

// ErrCycle reports a write that would make a row its own ancestor, or a rename
// of a row that is stored as its own ancestor. Nothing has been written.
var ErrCycle = errors.New("a row cannot be its own ancestor")

// Plugin is the gorm.Plugin. Register it with db.Use.
type Plugin struct {
	slugifier slugifier
}

// Option configures a Plugin.
type Option func(*Plugin)

// WithSlugifier replaces the step that turns text into words, for all models
// and for slugs given by hand. f gets NFC-normalised text, of which a long one
// is cut short, and the tag's lang or the write's locale. It returns the words
// joined by "-"; style, separator, limit and counter are applied to those.
//
// f must be safe for concurrent use, and give the same words for the same text.
func WithSlugifier(f func(text, lang string) string) Option {
	return func(p *Plugin) { p.slugifier = f }
}

// New returns the plugin.
func New(opts ...Option) *Plugin {
	p := &Plugin{}
	for _, opt := range opts {
		opt(p)
	}
	return p
}

// Name implements gorm.Plugin.
func (*Plugin) Name() string { return "behaviors:sluggable" }

// Initialize implements gorm.Plugin.
func (p *Plugin) Initialize(db *gorm.DB) error {
	return pipeline.Register(db, behavior{p.slugifier})
}

const skip switches.Switch[bool] = "sluggable:skip"

// Skip makes a write, and the associations that it saves, store slugs as
// given. Nothing is built or checked, and neither history nor descendants
// learn of a change. It is for imports.
func Skip() clause.Expression { return skip.Is(true) }

const behaviorName = "sluggable"

func (behavior) Name() string { return behaviorName }

// Order is before lists, which may be grouped by a slug.
func (behavior) Order() int { return 200 }
