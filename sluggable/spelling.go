package sluggable

import (
	"iter"
	"slices"
	"unicode/utf8"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// spelling is a way from text to words.
type spelling struct {
	// char is applied to each character, and prepare to the text before it is transliterated.
	char    func(string) string
	prepare func(text, lang string) string
}

var (
	// current is the spelling of every new slug.
	current = spelling{plainForm, keepWordsWhole}
	// former is the spelling of the first release, which stored slugs may have: fil-m for фильм.
	former = spelling{func(char string) string { return char }, func(text, _ string) string { return text }}
)

// runes yields the characters of a text in this spelling.
func (s spelling) runes(text string) iter.Seq[rune] {
	return func(yield func(rune) bool) {
		for rest := text; rest != ""; {
			_, size := utf8.DecodeRuneInString(rest)
			for _, r := range s.char(rest[:size]) {
				if !yield(r) {
					return
				}
			}
			rest = rest[size:]
		}
	}
}

// storedBody returns the body that the sources give in the spelling of the stored slug. Where
// they do not give that slug, it returns the body in the current spelling.
func (t *sourceTexts) storedBody(language string, row *change.Row, read sourceReader) string {
	texts := t.textsOf(row, read)
	body := t.bodyFrom(current, language, texts)
	if _, built := t.counterOf(row, body); built {
		return body
	}
	old := t.bodyFrom(former, language, texts)
	if _, built := t.counterOf(row, old); built {
		return old
	}
	return body
}

// newBody returns the body that the sources give after the write. A stored slug
// keeps its spelling until a source changes, or the caller empties the slug.
func (t *sourceTexts) newBody(row *change.Row) string {
	given, origin := row.Given(t.Field)
	emptied := origin == change.Named && given.IsZero()
	if t.hasOwnSlug(row) && !emptied && slices.Equal(t.textsOf(row, t.sourceBeforeCause), t.textsOf(row, t.newSource)) {
		return t.storedBody(t.language(row), row, t.newSource)
	}
	return t.bodyIn(t.language(row), row, t.newSource)
}

// oldBody is storedBody for the sources before the write.
func (t *sourceTexts) oldBody(row *change.Row) string {
	return t.storedBody(t.language(row), row, t.oldSource)
}
