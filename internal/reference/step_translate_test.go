package reference_test

import (
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/translatable"
)

// translate stores or clears some of a locale's fields with Set.
func (m *machine[T, P]) translate(t *rapid.T) {
	r := pick(t, m.model.rows...)
	value, own := m.copyOf(t, r)
	e, values := edit{row: r, locale: pick(t, locales...), named: texts{}}, translatable.Values{}
	for range pick(t, 1, 2) {
		field, text := m.assign(t, &e, title, title, slug, body)
		values[field] = text
	}
	if e.locale != defaultLocale && oneIn(t, 3) {
		field := pick(t, title, body)
		delete(e.named, field)
		values[field], e.cleared = nil, []string{field}
	}

	t.Logf("Set %s, under %s: %v", m.name, own, e)
	err := translatable.Set(m.under(own), value, e.locale, values)
	if m.refused(t, err, r) {
		return
	}
	m.afterSet(t, err, e)
	if r.live() && own == e.locale {
		got := value.parts().view()
		for field, text := range (texts{title: got.Title, slug: got.Slug, body: got.Body}) {
			if _, given := values[field]; given {
				require.Equal(t, r.shown(own, field), text, "the struct's %s", field)
			}
		}
	}
}

// untranslate removes a locale.
func (m *machine[T, P]) untranslate(t *rapid.T) {
	r := pick(t, m.model.rows...)
	value, own := m.copyOf(t, r)
	choices := filter(locales[1:], func(locale string) bool { return len(r.text[locale]) > 0 })
	e := edit{row: r, locale: pick(t, append(choices, "de")...), cleared: []string{title, slug, body}}

	t.Logf("Remove from %s, under %s: %v", m.name, own, e)
	err := translatable.Remove(m.under(own), value, e.locale)
	if m.refused(t, err, r) {
		return
	}
	m.afterSet(t, err, e)
}

func (m *machine[T, P]) afterSet(t *rapid.T, err error, e edit) {
	if !e.row.live() {
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		return
	}
	require.NoError(t, err)
	m.model.update(e)
}
