package sortable

import (
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// These errors are the same values in all five packages.
var (
	// ErrInvalidTag reports a tag that cannot work, with its model, field and fix.
	ErrInvalidTag = meta.ErrInvalidTag
	// ErrNotRegistered reports a call on a gorm.DB that lacks the plugin.
	ErrNotRegistered = meta.ErrNotRegistered
	// ErrUnsupported reports a database or a form of write that cannot be
	// handled. Nothing has been written.
	ErrUnsupported = meta.ErrUnsupported
)

// ErrDifferentList reports rows that had to be in one list and are not.
var ErrDifferentList = errors.New("rows of different lists")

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
func (*Plugin) Name() string { return "behaviors:sortable" }

// Initialize implements gorm.Plugin.
func (*Plugin) Initialize(db *gorm.DB) error {
	if err := pipeline.Register(db, pipeline.Sortable, behavior{}); err != nil {
		return err
	}
	call, err := pipeline.For(db, pipeline.Sortable)
	if err != nil {
		return err
	}
	return orderPreloads(db, call.Engine)
}

const on pipeline.Switch[string] = "sortable:on"

// On says which position field a function of this package, or Ordered, is to
// use where a model has several. The default is the first.
func On(field string) clause.Expression { return on.Is(field) }
