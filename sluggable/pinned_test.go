package sluggable

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// These tests are inside the package, since no query shows which lock a slug takes.
// Their values are those of the first release.

func TestLockNamesAreAsReleased(t *testing.T) {
	form := format{separator: "-", style: lower, limit: 191}
	for body, want := range map[string]string{
		"room-2": "room", "größe": "grose", "фильм": "fil-m", "Объект-7": "ob-ekt",
		"ｆｕｌｌ": "full", "azərbaycan": "az-rbaycan",
	} {
		assert.Equal(t, want, form.family(body), body)
	}
	assert.Equal(t, change.Tuple{change.Text("fil-m")}.ID(), looseID(change.Tuple{change.Text("Фильм!")}))
	assert.Equal(t, "a745197c4106ec57", digestOfLetters(form.family))
}

func TestTheFormerSpellingIsAsReleased(t *testing.T) {
	plain := format{separator: "-", style: lower, limit: 191}
	anyScript := format{separator: "-", style: lower, limit: 191, unicode: true}
	assert.Equal(t, "abc58bbc97bce107", digestOfLetters(func(text string) string {
		return plain.spell(former, "en", []string{text}) + " " + anyScript.spell(former, "en", []string{text})
	}))
}

// digestOfLetters sums up the results for words with each character of the alphabets
// and compatibility forms that Unicode has long had, and so will not change.
func digestOfLetters(result func(string) string) string {
	sum := sha256.New()
	for _, block := range [][2]rune{
		{0x20, 0x36f}, {0x400, 0x4ff}, {0x531, 0x556}, {0x621, 0x63a}, {0x2460, 0x24ff}, {0xfb00, 0xfb06},
		{0xff01, 0xff9f}, {0x1d400, 0x1d433},
	} {
		for r := block[0]; r <= block[1]; r++ {
			fmt.Fprintln(sum, result("a"+string(r)+"b"))
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}
