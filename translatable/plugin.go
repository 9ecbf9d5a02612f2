package translatable

import (
	"errors"
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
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
	// ErrInvalidLocale reports a locale that is not BCP 47, a write in one that
	// Locales does not list, or a write of more than 1,000 locales for one row.
	ErrInvalidLocale = errors.New("invalid locale")
	// ErrLocaleMismatch reports a struct that was read and edited in one locale
	// and is saved under a context that names another.
	ErrLocaleMismatch = errors.New("locale mismatch")
	// ErrNotTranslatable reports a model or field that has no translatable tag.
	ErrNotTranslatable = errors.New("not translatable")
)

// Plugin is the gorm.Plugin. Register it with db.Use.
type Plugin struct {
	locales *locales
	// err has the faults of the configuration, which Initialize reports.
	err error
}

// Option configures a Plugin.
type Option func(*Plugin)

// New returns the plugin. The models' own columns hold defaultLocale. A
// malformed locale, here or in an option, makes db.Use give ErrInvalidLocale.
func New(defaultLocale string, opts ...Option) *Plugin {
	p := &Plugin{locales: &locales{parents: map[string][]string{}}}
	p.locales.standard = p.configured(defaultLocale)
	for _, opt := range opts {
		opt(p)
	}
	return p
}

// Fallback replaces a locale's parents with the chain, which is tried in order.
// The default locale still comes last.
func Fallback(locale string, chain ...string) Option {
	return func(p *Plugin) {
		parents := make([]string, len(chain))
		for i, parent := range chain {
			parents[i] = p.configured(parent)
		}
		p.locales.parents[p.configured(locale)] = parents
	}
}

// Locales lists the locales that translations may be stored in, and that
// Negotiate chooses from. The default is always among them. A write of a
// translation in any other gives ErrInvalidLocale; reads are not limited.
func Locales(allowed ...string) Option {
	return func(p *Plugin) {
		p.locales.allow(p.locales.standard)
		for _, locale := range allowed {
			p.locales.allow(p.configured(locale))
		}
	}
}

func (p *Plugin) configured(locale string) string {
	name, err := p.locales.parse(locale)
	p.err = errors.Join(p.err, err)
	return name
}

// Name implements gorm.Plugin.
func (*Plugin) Name() string { return "behaviors:translatable" }

// Initialize implements gorm.Plugin.
func (p *Plugin) Initialize(db *gorm.DB) error {
	if p.err != nil {
		return p.err
	}
	if p.locales == nil || p.locales.standard == "" {
		return fmt.Errorf(`translatable: there is no default locale (call New("en"), for example): %w`, ErrInvalidLocale)
	}
	b := &behavior{locales: p.locales, negotiator: newNegotiator(p.locales), tablePrefix: tablePrefix(db.NamingStrategy)}
	if err := pipeline.Register(db, b); err != nil {
		return err
	}
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return err
	}
	b.database = call.Database
	return b.database.SpareSideTables(db, func(table string) []string {
		return []string{translationTableOf(table), indexTableOf(table)}
	})
}

// behavior is the plugin as one gorm.DB has it.
type behavior struct {
	database    *store.Database
	locales     *locales
	negotiator  negotiator
	tablePrefix string
}

func tablePrefix(namer schema.Namer) string {
	switch strategy := namer.(type) {
	case schema.NamingStrategy:
		return strategy.TablePrefix
	case *schema.NamingStrategy:
		return strategy.TablePrefix
	}
	return ""
}

const behaviorName = "translatable"

func (*behavior) Name() string { return behaviorName }

// Order is last, as it stores the final value of each column.
func (*behavior) Order() int { return 500 }
