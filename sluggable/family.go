package sluggable

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// Lock names are made of these, and shared with other processes, which may run
// another release. What this file computes must therefore stay as it is.

// family is the part of a body that no counter can replace, without the
// numbers that it ends in, since those could be another body's counter.
func (f *format) family(body string) string {
	// Folding can change a text's length, so the end of a long one is unsure.
	const telling = 48
	folded := head(fold(head(body, f.room()-utf8.RuneCountInString(f.separator)-counterDigits)), telling)
	words := strings.TrimRight(folded, digits+"-")
	if fold(f.separator) != "-" {
		return words
	}
	// Digits that no separator sets off are no counter.
	attached, _, _ := strings.Cut(folded[len(words):], "-")
	return words + attached
}

// fold gives the same text for all that a common collation takes for equal,
// and for more besides. A run of punctuation becomes one "-".
func fold(text string) string {
	if !isASCII(text) {
		plain := strings.Map(func(r rune) rune {
			if unicode.IsMark(r) {
				return -1
			}
			return unicode.ToLower(unicode.ToUpper(r))
		}, norm.NFKD.String(text))
		// The letters keep punctuation at either end from being trimmed.
		plain = transliterate("x"+plain+"x", "en")
		text = strings.TrimSuffix(strings.TrimPrefix(plain, "x"), "x")
	}
	var last rune
	return strings.Map(func(r rune) rune {
		if r = unicode.ToLower(r); !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = '-'
		}
		// ß is s to one collation and ss to another.
		if r == last && (r == '-' || r == 's') {
			return -1
		}
		last = r
		return r
	}, text)
}

// looseID is the same for scopes that the database may take for equal.
func looseID(scope change.Tuple) string {
	loose := make(change.Tuple, len(scope))
	for i, value := range scope {
		if !value.IsNull() {
			loose[i] = change.Text(strings.TrimRight(fold(value.Text()), "-"))
		}
	}
	return loose.ID()
}
