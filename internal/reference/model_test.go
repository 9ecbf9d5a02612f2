package reference_test

import (
	"slices"
	"time"
)

// moment is the time since the start of a sequence.
type moment = time.Duration

const (
	never   moment = 0
	noGroup uint   = 0

	title = "Title"
	slug  = "Slug"
	body  = "Body"

	defaultLocale = "en"
)

var (
	locales   = []string{defaultLocale, "de", "de-AT", "fr"}
	fallbacks = map[string]string{"de-AT": "de", "de": defaultLocale, "fr": defaultLocale}
)

// texts holds translated fields by name.
type texts map[string]string

// row is all that the rules know of one row.
type row struct {
	id       uint
	group    uint
	position int
	status   string
	text     map[string]texts // by locale
	slugs    []string         // all that it ever had
	past     []string         // those that one of its locales gave up

	created, updated, published, deleted moment
	// deletion tells apart the deletes of one moment.
	deletion int
}

// view is a row as one locale shows it.
type view struct {
	ID, Group                            uint
	Position                             int
	Title, Slug, Body, Status            string
	Created, Updated, Published, Deleted moment
}

func (r *row) live() bool { return r.deleted == never }

func (r *row) shown(locale, field string) string {
	if text, found := r.text[locale][field]; found || locale == defaultLocale {
		return text
	}
	return r.shown(fallbacks[locale], field)
}

func (r *row) view(locale string) view {
	return view{
		ID: r.id, Group: r.group, Position: r.position, Status: r.status,
		Title: r.shown(locale, title), Slug: r.shown(locale, slug), Body: r.shown(locale, body),
		Created: r.created, Updated: r.updated, Published: r.published, Deleted: r.deleted,
	}
}

// history is the time that the tables share.
type history struct {
	now       moment
	deletions int
}

// table is the model of one table.
type table struct {
	*history
	base             int
	rows             []*row // in the order of their creation
	parent, children *table
}

func newTables() (sections, articles *table) {
	shared := &history{}
	sections, articles = &table{history: shared, base: 1}, &table{history: shared}
	sections.children, articles.parent = articles, sections
	return sections, articles
}

func (t *table) find(id uint) *row {
	if i := slices.IndexFunc(t.rows, func(r *row) bool { return r.id == id }); i >= 0 {
		return t.rows[i]
	}
	return nil
}

func filter[E any](all []E, keep func(E) bool) []E {
	return slices.DeleteFunc(slices.Clone(all), func(e E) bool { return !keep(e) })
}

// stamp records a change of the row.
func (t *table) stamp(r *row) {
	r.updated = t.now
	t.touch(r.group)
}

// touch stamps the parent of a group, unless it is deleted.
func (t *table) touch(group uint) {
	if t.parent == nil {
		return
	}
	if parent := t.parent.find(group); parent != nil && parent.live() {
		t.parent.stamp(parent)
	}
}
