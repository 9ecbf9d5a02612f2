package translatable

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/language"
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
	if len(locale) > localeSize+padding {
		return "", tooLong(locale)
	}
	locale = strings.TrimSpace(locale)
	if locale == "" {
		return "", nil
	}
	tag, err := language.Parse(locale)
	if err != nil {
		return "", fmt.Errorf("translatable: %q is no BCP 47 locale (write de or de-AT, for example): %w",
			locale, ErrInvalidLocale)
	}
	name := tag.String()
	if max(len(name), len(locale)) > localeSize {
		return "", tooLong(locale)
	}
	return name, nil
}

func tooLong(locale string) error {
	return fmt.Errorf("translatable: the locale %.20q… is longer than %d characters: %w",
		locale, localeSize, ErrInvalidLocale)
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

func (l *locales) isWritable(locale string) bool {
	return l.allowed == nil || slices.Contains(l.allowed, locale)
}

func (l *locales) checkWritable(locale string) error {
	if l.isWritable(locale) {
		return nil
	}
	return fmt.Errorf("translatable: %s is not among the Locales (%s): %w",
		locale, strings.Join(l.allowed, ", "), ErrInvalidLocale)
}

// chain returns the locales whose translations a locale shows, best first. The
// default, which has none, is left out.
func (l *locales) chain(locale string) []string {
	var chain []string
	for ; locale != "" && locale != l.standard; locale = parentOf(locale) {
		if !slices.Contains(chain, locale) {
			chain = append(chain, locale)
		}
		parents, replaced := l.parents[locale]
		if !replaced {
			parents = l.nearerParents(locale)
		}
		for _, parent := range parents {
			if parent != l.standard && !slices.Contains(chain, parent) {
				chain = append(chain, parent)
			}
		}
		if replaced || slices.Contains(parents, l.standard) {
			break
		}
	}
	return chain
}

// chains returns the chain of each of the Locales but the default.
func (l *locales) chains() [][]string {
	chains := make([][]string, len(l.allowed)-1)
	for i, locale := range l.allowed[1:] {
		chains[i] = l.chain(locale)
	}
	return chains
}

// nearerParents returns the parents that come before the one that parentOf gives, as
// far as they can have translations: those of CLDR, and then the locale's script.
func (l *locales) nearerParents(locale string) (parents []string) {
	if !strings.Contains(locale, "-") {
		return nil
	}
	tag := language.Make(locale)
	for up := tag.Parent(); !up.IsRoot() && !strings.HasPrefix(locale, up.String()+"-"); up = up.Parent() {
		parents = append(parents, up.String())
	}
	// CLDR leaves out a language's most common script, and so names zh-Hant for zh-TW but not zh-Hans
	// for zh-CN. The confidence is higher where the locale has a script, or its language only one.
	base, _ := tag.Base()
	if script, confidence := tag.Script(); confidence == language.Low && parentOf(locale) == base.String() {
		parents = append(parents, base.String()+"-"+script.String())
	}
	return slices.DeleteFunc(parents, func(parent string) bool { return !l.isWritable(parent) })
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
