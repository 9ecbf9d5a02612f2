package sluggable

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// counterDigits bounds a counter, and with it how much of a body it can cut.
const counterDigits = 9

const digits = "0123456789"

// stem is a slug before it has a counter.
type stem struct {
	*format
	// dir is the parent's slug and a slash, or "".
	dir  string
	body string
}

// room is how many characters are left for dir, body and counter.
func (f *format) room() int {
	return f.limit - utf8.RuneCountInString(f.prefix) - utf8.RuneCountInString(f.suffix)
}

// with returns the slug that has the counter, where 0 is none. It is false if
// not one character of the body would fit.
func (s stem) with(counter int) (string, bool) {
	tail := ""
	if counter > 0 {
		tail = s.separator + strconv.Itoa(counter)
	}
	body := s.cut(s.body, s.room()-utf8.RuneCountInString(s.dir)-utf8.RuneCountInString(tail))
	return s.dir + s.prefix + body + tail + s.suffix, body != "" && len(tail) <= len(s.separator)+counterDigits
}

// cut shortens a body to at most n characters, and leaves no separator dangling.
func (f *format) cut(body string, n int) string {
	kept := head(body, n)
	if len(kept) == len(body) {
		return body
	}
	return strings.TrimRight(kept, f.separator)
}

// head returns the first n characters of a text.
func head(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return text[:i]
		}
	}
	return text
}

// counterIn returns the counter with which the stem gives the slug, if any does.
func (s stem) counterIn(slug string) (int, bool) {
	gives := func(counter int) bool {
		made, fits := s.with(counter)
		return fits && made == slug
	}
	if gives(0) {
		return 0, true
	}
	// Without a separator, any of the last digits may be the counter's first.
	rest := strings.TrimSuffix(slug, s.suffix)
	for n := 1; n <= min(len(rest), counterDigits) && unicode.IsDigit(rune(rest[len(rest)-n])); n++ {
		if counter, err := strconv.Atoi(rest[len(rest)-n:]); err == nil && gives(counter) {
			return counter, true
		}
	}
	return 0, false
}

// split takes a slug apart. Its counter, if any, stays in the body.
func (f *format) split(slug string) stem {
	s := stem{format: f}
	if f.path {
		s.dir = slug[:strings.LastIndexByte(slug, '/')+1]
	}
	s.body = f.bare(slug[len(s.dir):])
	return s
}

// bare takes prefix and suffix off a text that has them, in either case.
func (f *format) bare(text string) string {
	if n := len(f.prefix); len(text) > n && strings.EqualFold(text[:n], f.prefix) {
		text = text[n:]
	}
	if n := len(text) - len(f.suffix); n > 0 && strings.EqualFold(text[n:], f.suffix) {
		text = text[:n]
	}
	return text
}
