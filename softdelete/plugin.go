package softdelete

import (
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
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

var (
	// ErrDeleted reports a Save or Schedule of a row that is deleted.
	ErrDeleted = errors.New("row is deleted")
	// ErrConflict reports a restore that would give two live rows the same
	// unique key, or a write that would take the key of a scheduled row.
	// Nothing has been changed.
	ErrConflict = errors.New("unique key is taken by a live row")
	// ErrHardDeleteForbidden reports an attempt to remove a row of a model that
	// is tagged hard:never.
	ErrHardDeleteForbidden = errors.New("hard delete is forbidden")
)

// Deletable makes a model that embeds it soft-deletable.
type Deletable struct {
	DeletedAt *time.Time `gorm:"index" softdelete:"at"`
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
func (*Plugin) Name() string { return "behaviors:softdelete" }

// Initialize implements gorm.Plugin.
func (*Plugin) Initialize(db *gorm.DB) error {
	b := &behavior{db: db}
	if err := pipeline.Register(db, b); err != nil {
		return err
	}
	call, err := pipeline.For(db, behaviorName)
	b.Database = call.Database
	return err
}

const behaviorName = "softdelete"

func (*behavior) Name() string { return behaviorName }

// Order is early, so that the others see which rows leave or return.
func (*behavior) Order() int { return 100 }
