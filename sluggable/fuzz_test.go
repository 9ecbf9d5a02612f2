package sluggable

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// This test is inside the package, since no query shows which lock a slug takes.
func FuzzASlugIsValidFitsAndSharesItsLock(f *testing.F) {
	for i, seed := range []string{
		"", "Room 2", "Room 2 3", "2024 01 05", "item42", "A very long title that does not fit", "fifteen letters and more", "Größe & Maß", "sssssssssssssssssssssssss",
		"\ufeffCafe\u0301\u00a0au\r\nlait", "😀", "1️⃣", "\xff\x00", "Привет, мир", "हिन्दी भाषा", "١٢ ٣", "İstanbul ǅ ﬁ", "__", strings.Repeat("é", 5000),
	} {
		for variant := range 12 {
			f.Add(seed, uint8(variant), uint8(3+7*i), uint32(1+i*i*i*variant))
		}
	}
	f.Fuzz(func(t *testing.T, text string, variant, size uint8, counter uint32) {
		form := format{
			unicode: variant%2 == 1, style: []style{lower, upper, camel}[variant/2%3], separator: []string{"-", "__", ""}[variant/6%3],
			prefix: "<", suffix: ">", limit: 3 + int(size),
		}
		word := `[A-Za-z0-9]+`
		if form.unicode {
			word = `[\pL\p{Nd}\pM]+`
		}
		valid := regexp.MustCompile("^<" + word + "(" + form.separator + word + ")*>$")
		s := stem{format: &form, body: form.body("en", text)}
		for _, n := range []int{0, int(counter)} {
			slug, fits := s.with(n)
			if !fits {
				require.True(t, n > 0 || s.body == "")
				continue
			}
			require.Regexp(t, valid, slug)
			require.LessOrEqual(t, utf8.RuneCountInString(slug), form.limit)
			_, recognised := s.counterIn(slug)
			assert.True(t, recognised)
			// Another row may have this very slug for its title.
			assert.Equal(t, form.family(s.body), form.family(form.bare(slug)), slug)
		}
	})
}
