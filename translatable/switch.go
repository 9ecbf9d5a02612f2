package translatable

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

const (
	noFallback switches.Switch[bool] = "translatable:no_fallback"
	withAll    switches.Switch[bool] = "translatable:with_all"
	// translated is true for Translated and false for Untranslated.
	translated switches.Switch[bool] = "translatable:translated"
)

// request is a locale as the caller gave it, parsed.
type request struct {
	locale string
	// exact is set where NoFallback came with it.
	exact bool
	err   error
}

func requestFor(locale string) request {
	name, err := canonical(locale)
	return request{locale: name, err: err}
}

type contextKey struct{}

// WithLocale returns a context under which statements read and write in the
// locale. An empty locale means the default. A malformed one makes each
// statement on a translatable model give ErrInvalidLocale.
func WithLocale(ctx context.Context, locale string) context.Context {
	return context.WithValue(ctx, contextKey{}, requestFor(locale))
}

// In sets the locale of one statement, with its preloads and saved
// associations. It beats the context and a struct's locale field.
func In(locale string) clause.Expression {
	return pipeline.Needing(behaviorName, switches.Locale.Is(locale))
}

// NoFallback shows a field's zero value where the current locale itself has no
// translation of it.
func NoFallback() clause.Expression { return pipeline.Needing(behaviorName, noFallback.Is(true)) }

// WithAll fills the all field of the structs that a statement reads, joined and
// preloaded ones too, with what All would return. That takes one more statement
// for each table. The statement must select the key.
func WithAll() clause.Expression { return pipeline.Needing(behaviorName, withAll.Is(true)) }

// Translated limits a statement, with its joins and preloads, to the rows that
// have a translation of any field in the current locale itself. In the default
// locale that is every row.
func Translated() clause.Expression { return pipeline.Needing(behaviorName, translated.Is(true)) }

// Untranslated is the opposite of Translated.
func Untranslated() clause.Expression { return pipeline.Needing(behaviorName, translated.Is(false)) }

// authority says who chose a statement's locale.
type authority int

const (
	byNobody authority = iota
	byContext
	byClause
)

// choice is how one statement wants to see the translations.
type choice struct {
	locale string
	by     authority
	// exact is set under NoFallback.
	exact bool
}

func (l *locales) choiceOf(db *gorm.DB) (choice, error) {
	c := choice{locale: l.standard}
	var asked request
	if locale, found := switches.Locale.Get(db); found {
		asked, c.by = requestFor(locale), byClause
	} else if asked, found = db.Statement.Context.Value(contextKey{}).(request); found {
		c.by = byContext
	}
	if asked.locale != "" {
		c.locale = asked.locale
	}
	c.exact, _ = noFallback.Get(db)
	c.exact = c.exact || asked.exact
	return c, asked.err
}

// lens is what one locale sees.
type lens struct {
	// chain is empty in the default locale, and else starts with the locale.
	chain []string
	exact bool
}

func (l *locales) lens(locale string, exact bool) lens {
	chain := l.chain(locale)
	if exact {
		chain = chain[:min(1, len(chain))]
	}
	return lens{chain, exact}
}

func (l lens) isDefault() bool { return len(l.chain) == 0 }

// sources returns the locales that a field is looked for in, and whether the
// model's own column comes after them.
func (l lens) sources(f *field) (chain []string, own bool) {
	if l.isDefault() || f.fallsBack && !l.exact {
		return l.chain, true
	}
	return l.chain[:1], false
}
