package reference_test

import (
	"maps"
	"slices"
)

// edit is what one write says about one row. Nil and empty parts say nothing.
type edit struct {
	row    *row
	locale string
	// named text is always stored, and carried text only where the locale shows another.
	named, carried texts
	cleared        []string
	status         *string
	group          *uint
	position       *int
	// published and created are stamps that a loaded struct carries.
	published, created moment
	// quiet is UpdateColumn.
	quiet bool
}

// insert adds the rows of one write. Their text is named.
func (t *table) insert(edits ...edit) {
	var arrivals []arrival
	for _, e := range edits {
		r := e.row
		t.rows = append(t.rows, r)
		r.group, r.status, r.created, r.published = *e.group, *e.status, e.created, e.published
		if r.created == never {
			r.created = t.now
		}
		if r.published == never && r.status == "published" {
			r.published = t.now
		}
		text := maps.Clone(e.named)
		if text[slug] == "" {
			text[slug] = t.claim(r, stem(text[title], e.locale))
		} else {
			text[slug] = t.claim(r, stem(text[slug], e.locale))
		}
		r.text = map[string]texts{defaultLocale: text, e.locale: maps.Clone(text)}
		t.stamp(r)
		arrivals = append(arrivals, arrival{r, e.position})
	}
	t.arrange(arrivals...)
}

// update changes the rows of one write.
func (t *table) update(edits ...edit) {
	var arrivals []arrival
	before := make([]view, len(edits))
	changed := make([]bool, len(edits))
	for i, e := range edits {
		r := e.row
		before[i] = r.view(e.locale)
		changed[i] = t.updateText(e)
		t.updateStatus(e)
		if e.created != never {
			r.created = e.created
		}
		if e.group != nil {
			r.group = *e.group
		}
		if r.live() && (e.position != nil || r.group != before[i].Group) {
			arrivals = append(arrivals, arrival{r, e.position})
		}
	}
	t.arrange(arrivals...)
	for i, e := range edits {
		after := e.row.view(e.locale)
		if e.position == nil {
			after.Position = before[i].Position // a shift is no change
		}
		if !e.quiet && (changed[i] || after != before[i]) {
			t.stamp(e.row)
			t.touch(before[i].Group)
		}
	}
}

func (t *table) updateStatus(e edit) {
	r := e.row
	switch {
	case e.published != never && e.published != r.published:
		r.published = e.published
	case !e.quiet && e.status != nil && *e.status == "published" && r.status != "published":
		r.published = t.now
	}
	if e.status != nil {
		r.status = *e.status
	}
}

// updateText reports whether the locale's own text has changed.
func (t *table) updateText(e edit) bool {
	r := e.row
	given := texts{}
	maps.Copy(given, e.named)
	for field, text := range e.carried {
		if text != r.shown(e.locale, field) {
			given[field] = text
		}
	}
	t.settleSlug(e, given)

	before, after := r.text[e.locale], texts{}
	maps.Copy(after, before)
	maps.Copy(after, given)
	for _, field := range e.cleared {
		delete(after, field)
	}
	_, hadTitle := before[title]
	if _, hasSlug := given[slug]; hadTitle && !hasSlug && slices.Contains(e.cleared, title) {
		delete(after, slug)
	}
	if old, had := before[slug]; had && old != after[slug] {
		r.past = append(r.past, old)
	}
	r.text[e.locale] = after
	return !maps.Equal(before, after)
}
