package sluggable

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// plainForm returns what a compatibility character stands for, such as H for 𝐇 and fi for ﬁ.
// ™ and ½ are no forms of letters and stay, as does Thai's ำ, which would fall apart into a mark and a vowel.
func plainForm(char string) string {
	if len(char) == 1 || norm.NFKC.IsNormalString(char) {
		return char
	}
	plain := norm.NFKC.String(char)
	given, _ := utf8.DecodeRuneInString(char)
	first, size := utf8.DecodeRuneInString(plain)
	isWord := !unicode.IsMark(first) && !strings.ContainsFunc(plain, func(r rune) bool { return !inWord(r) })
	if size == len(plain) || isWord && !unicode.IsSymbol(given) {
		return plain
	}
	return char
}

// schwas are vowels that transliterate spells as @.
var schwas = strings.NewReplacer("ə", "e", "Ə", "e", "ǝ", "e", "ә", "a", "Ә", "a")

// keepWordsWhole spells out the words that transliterate would split, because it has
// punctuation for one of their letters, such as ' for ь.
func keepWordsWhole(text, lang string) string {
	if isASCII(text) {
		return text
	}
	var whole strings.Builder
	for text != "" {
		word, rest := cutBefore(text, endsWord)
		// The letters keep punctuation at either end from being trimmed.
		if !isASCII(word) && strings.Contains(transliterate("x"+word+"x", lang), "-") {
			word = strings.ReplaceAll(transliterate(schwas.Replace(word), lang), "-", "")
		}
		gap, rest := cutBefore(rest, func(r rune) bool { return !endsWord(r) })
		whole.WriteString(word)
		whole.WriteString(gap)
		text = rest
	}
	return whole.String()
}

// endsWord is also true of a Chinese character, which is transliterated as a word of its own.
func endsWord(r rune) bool { return !inWord(r) || unicode.Is(unicode.Han, r) }

func cutBefore(text string, stop func(rune) bool) (before, rest string) {
	if i := strings.IndexFunc(text, stop); i >= 0 {
		return text[:i], text[i:]
	}
	return text, ""
}
