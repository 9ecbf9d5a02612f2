package reference_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The texts are few, so that slugs meet often.
var (
	titles      = []string{"Red", "red!", "Red 1", "Blue", "Größe"}
	manualSlugs = []string{"red", "red-2", "My Own/Slug!", "groesse"}

	stems = map[string]string{"Red": "red", "red!": "red", "Red 1": "red-1", "Blue": "blue", "Größe": "grosse", "My Own/Slug!": "my-own-slug"}
)

// stem gives the slug of a text before any counter. Texts outside the table
// are slugs already.
func stem(text, locale string) string {
	if text == "Größe" && strings.HasPrefix(locale, "de") {
		return "groesse"
	}
	if stem, found := stems[text]; found {
		return stem
	}
	return text
}

// holder returns the row that has the slug in any locale, or once had it.
func (t *table) holder(slug string) *row {
	for _, r := range t.rows {
		if slices.Contains(r.slugs, slug) {
			return r
		}
	}
	return nil
}

// claim gives the row the stem, with the lowest counter that is free for it.
func (t *table) claim(r *row, stem string) string {
	for n, candidate := 1, stem; ; n, candidate = n+1, fmt.Sprintf("%s-%d", stem, n) {
		switch t.holder(candidate) {
		case nil:
			r.slugs = append(r.slugs, candidate)
			return candidate
		case r:
			return candidate
		}
	}
}

// settleSlug puts the slug that the write stores, if any, among the given texts.
func (t *table) settleSlug(e edit, given texts) {
	r := e.row
	_, hasSlug := r.text[e.locale][slug]
	newTitle, titled := given[title]
	retitled := titled && (!hasSlug || newTitle != r.shown(e.locale, title))
	manual, isManual := given[slug]
	if _, named := e.named[slug]; !named && retitled && slices.Contains(r.past, manual) {
		// The struct was loaded before a rename.
		delete(given, slug)
		isManual = false
	}
	if !titled {
		newTitle = r.shown(e.locale, title)
	}
	wanted := stem(newTitle, e.locale)
	current := r.shown(e.locale, slug)

	switch {
	case isManual && manual != "":
		given[slug] = t.claim(r, stem(manual, e.locale))
	case e.quiet || !retitled && !isManual:
	case wanted == stem(r.shown(e.locale, title), e.locale) && counts(current, wanted):
		given[slug] = current
	default:
		given[slug] = t.claim(r, wanted)
	}
}

// undecided reports whether the edit carries a stale slug next to a new title,
// where that slug was given up once and is in use all the same. The rules take
// an old slug for stale and any other for manual, and this one is both.
func (e edit) undecided() bool {
	r, carried := e.row, e.carried[slug]
	if !slices.Contains(r.past, carried) || carried == r.shown(e.locale, slug) || e.carried[title] == r.shown(e.locale, title) {
		return false
	}
	return slices.ContainsFunc(locales, func(locale string) bool { return r.text[locale][slug] == carried })
}

var counter = regexp.MustCompile(`^(-[1-9][0-9]*)?$`)

// counts reports whether the slug is the stem, with or without a counter.
func counts(slug, stem string) bool {
	rest, found := strings.CutPrefix(slug, stem)
	return found && counter.MatchString(rest)
}
