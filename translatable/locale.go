package translatable

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// locales is the plugin's configuration. It is not changed once New returns.
type locales struct {
	// standard is the default locale.
	standard string
	parents  map[string][]string
	// allowed starts with the default. It is nil where any locale is.
	allowed []string
}

// canonical returns the one spelling of a locale, or "" for an empty one.
func canonical(locale string) (string, error) {
	const padding = 64
	if len(locale) > dialect.LocaleSize+padding {
		return "", tooLong(locale)
	}
	locale = strings.TrimSpace(locale)
	if locale == "" {
		return "", nil
	}
	tag, err := language.Parse(locale)
	if err != nil {
		return "", fmt.Errorf("translatable: %q is no BCP 47 locale (write de or de-AT, for example): %w", locale, ErrInvalidLocale)
	}
	name := tag.String()
	if max(len(name), len(locale)) > dialect.LocaleSize {
		return "", tooLong(locale)
	}
	return name, nil
}

func tooLong(locale string) error {
	return fmt.Errorf("translatable: the locale %.20q… is longer than %d characters: %w", locale, dialect.LocaleSize, ErrInvalidLocale)
}

// parse is canonical with the default in place of an empty locale.
func (l *locales) parse(locale string) (string, error) {
	name, err := canonical(locale)
	if name == "" && err == nil {
		name = l.standard
	}
	return name, err
}

func (l *locales) allow(locale string) {
	if !slices.Contains(l.allowed, locale) {
		l.allowed = append(l.allowed, locale)
	}
}

func (l *locales) checkWritable(locale string) error {
	if l.allowed == nil || slices.Contains(l.allowed, locale) {
		return nil
	}
	return fmt.Errorf("translatable: %s is not among the Locales (%s): %w", locale, strings.Join(l.allowed, ", "), ErrInvalidLocale)
}

// chain returns the locales whose translations a locale shows, best first. The
// default, which has none, is left out.
func (l *locales) chain(locale string) []string {
	var chain []string
	for ; locale != "" && locale != l.standard; locale = parentOf(locale) {
		chain = append(chain, locale)
		parents, replaced := l.parents[locale]
		if !replaced {
			continue
		}
		for _, parent := range parents {
			if parent != l.standard && !slices.Contains(chain, parent) {
				chain = append(chain, parent)
			}
		}
		break
	}
	return chain
}

// parentOf drops a locale's extensions, all at once, or else its last subtag.
func parentOf(locale string) string {
	if strings.HasPrefix(locale, "x-") {
		return ""
	}
	for i := range len(locale) - 2 {
		if locale[i] == '-' && locale[i+2] == '-' {
			return locale[:i]
		}
	}
	return locale[:max(0, strings.LastIndexByte(locale, '-'))]
}
