package sortable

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
	if err := pipeline.Register(db, behavior{}); err != nil {
		return err
	}
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	return orderPreloads(db, call.Models)
}

const on switches.Switch[string] = "sortable:on"

// On says which position field a function of this package, or Ordered, is to
// use where a model has several. The default is the first.
func On(field string) clause.Expression { return pipeline.Needing(behaviorName, on.Is(field)) }

const behaviorName = "sortable"

func (behavior) Name() string { return behaviorName }

// Order is after all that can change a group, or take a row out of its list.
func (behavior) Order() int { return 300 }
