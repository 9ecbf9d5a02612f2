package admin

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"

	"github.com/jinzhu/inflection"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// words is "Published at" for PublishedAt.
func words(name string) string {
	var text []rune
	for i, letter := range name {
		switch {
		case i == 0:
			text = append(text, unicode.ToUpper(letter))
		case unicode.IsUpper(letter) && unicode.IsLower(text[len(text)-1]):
			text = append(text, ' ', unicode.ToLower(letter))
		default:
			text = append(text, letter)
		}
	}
	return string(text)
}

// count is "1 article" or "2 articles".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %s", n, inflection.Plural(noun))
}

// sentences joins those that are not empty.
func sentences(all ...string) string {
	return strings.Join(strings.Fields(strings.Join(all, " ")), " ")
}

// folded is the same for texts that differ only in case, spacing, composition or
// invisible characters. It is "" for text that shows nothing.
func folded(text string) string {
	const brailleBlank = '\u2800'
	visible := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r), r == brailleBlank:
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		}
		return r
	}, text)
	return strings.Join(strings.Fields(cases.Fold().String(norm.NFKC.String(visible))), " ")
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}
