package sluggable

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gosimple/slug"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// slugifier turns text into words joined by "-".
type slugifier func(text, lang string) string

type style string

const (
	lower style = "lower"
	upper style = "upper"
	camel style = "camel"
)

// format is how a field's slugs are spelt.
type format struct {
	separator, prefix, suffix string
	style                     style
	// limit counts the characters of the whole slug.
	limit         int
	unicode, path bool
	slugifier     slugifier
}

// body turns texts into the words of a slug, not yet cut to fit. It is "" when
// they have no letter or digit.
func (f *format) body(lang string, texts ...string) string { return f.spell(current, lang, texts) }

func (f *format) spell(way spelling, lang string, texts []string) string {
	if f.slugifier != nil {
		way = former // The application's slugifier gets the characters as they are.
	}
	var joined strings.Builder
	for _, text := range texts {
		joined.Grow(min(len(text), f.limit) + 1)
		f.excerpt(&joined, text, way)
	}
	text := norm.NFC.String(strings.TrimSpace(joined.String()))
	switch {
	case text == "":
		return ""
	case f.slugifier != nil:
		return f.join(strings.ToValidUTF8(f.slugifier(text, lang), "-"), lang)
	case f.unicode:
		return f.join(keepLetters(text), lang)
	}
	return f.join(transliterate(way.prepare(text, lang), lang), lang)
}

const zeroWidthSpace = '\u200b'

// excerpt writes as much of a text as a slug can use, without what pasting
// brings along unseen, and then a space.
func (f *format) excerpt(to *strings.Builder, text string, way spelling) {
	// Several letters may compose into one, and some transliterate to nothing.
	letters := 4*f.limit + 16
	const longestGap = 32
	gap, spaced := 0, true
	for r := range way.runes(text) {
		switch {
		case unicode.IsLetter(r), unicode.IsDigit(r):
			letters, gap = letters-1, 0
		case gap > longestGap && (spaced || !unicode.IsSpace(r)):
			continue
		case r == utf8.RuneError, r == zeroWidthSpace, unicode.IsSpace(r), unicode.IsControl(r):
			if r = ' '; spaced {
				continue
			}
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			continue
		default:
			gap++
		}
		if letters < 0 {
			break
		}
		to.WriteRune(r)
		spaced = r == ' '
	}
	if !spaced {
		to.WriteByte(' ')
	}
}

// transliterate must give what it always has, since family.go makes lock names with it.
func transliterate(text, lang string) string {
	return strings.ReplaceAll(slug.MakeLang(text, baseLanguage(lang)), "_", "-")
}

func baseLanguage(locale string) string {
	if i := strings.IndexAny(locale, "-_"); i >= 0 {
		return locale[:i]
	}
	return locale
}

func inWord(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.In(r, unicode.Mn, unicode.Mc)
}

// keepLetters is the slugifier of the unicode flag.
func keepLetters(text string) string {
	open := false
	return strings.Map(func(r rune) rune {
		if r == '\'' || r == '’' || r == '"' {
			return -1
		}
		// A mark cannot begin a word.
		if open = inWord(r) && (open || !unicode.IsMark(r)); open {
			return r
		}
		return '-'
	}, text)
}

// join applies style and separator to a slugifier's words.
func (f *format) join(hyphenated, lang string) string {
	words := strings.FieldsFunc(hyphenated, func(r rune) bool { return r == '-' || r == 0 || r == '/' && f.path })
	for i, word := range words {
		if isASCII(word) && (!f.unicode || !hasDotlessI(lang)) {
			words[i] = f.style.applyToASCII(word)
		} else {
			words[i] = norm.NFC.String(f.style.caser(lang).String(word))
		}
	}
	return strings.Join(words, f.separator)
}

// hasDotlessI reports whether I and i are different letters in the language.
func hasDotlessI(lang string) bool {
	base := strings.ToLower(baseLanguage(lang))
	return base == "tr" || base == "az"
}

func (s style) applyToASCII(word string) string {
	switch s {
	case upper:
		return strings.ToUpper(word)
	case camel:
		return strings.ToUpper(word[:1]) + strings.ToLower(word[1:])
	}
	return strings.ToLower(word)
}

func (s style) caser(lang string) cases.Caser {
	tag := language.Make(lang)
	switch s {
	case upper:
		return cases.Upper(tag)
	case camel:
		return cases.Title(tag)
	}
	return cases.Lower(tag)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
