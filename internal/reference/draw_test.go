package reference_test

import (
	"slices"

	"pgregory.net/rapid"
)

// evenly draws a number from bits. rapid's own numbers favour the small ones,
// which would leave the last forms of a table nearly untried.
var evenly = rapid.Custom(func(t *rapid.T) int {
	n := 0
	for range 10 {
		n *= 2
		if rapid.Bool().Draw(t, "bit") {
			n++
		}
	}
	return n
})

// pick draws one of the choices, and skips the step if there is none.
func pick[E any](t *rapid.T, choices ...E) E {
	if len(choices) == 0 {
		t.Skip("nothing to choose from")
	}
	return choices[evenly.Draw(t, "choice")%len(choices)]
}

func oneIn(t *rapid.T, n int) bool { return evenly.Draw(t, "chance")%n == n-1 }

// some draws up to three different rows, and at least one.
func some(t *rapid.T, rows []*row) []*row {
	picked := []*row{pick(t, rows...)}
	for range pick(t, 0, 1, 2) {
		if r := pick(t, rows...); !slices.Contains(picked, r) {
			picked = append(picked, r)
		}
	}
	return picked
}

func anyLocale(t *rapid.T) string { return pick(t, append([]string{defaultLocale}, locales...)...) }
func anyBody(t *rapid.T) string   { return pick(t, "text", "Text", "50% 'off'?") }
func anyStatus(t *rapid.T) string { return pick(t, "draft", "published", "Published") }
func anyPosition(t *rapid.T) int  { return pick(t, 0, 1, 2, 3, -1, -2, 100, -100) }
