package reference_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// compare checks all that is stored for the table, and all that readers see of it.
func (m *machine[T, P]) compare(t *rapid.T) {
	m.compareStored(t)
	m.compareTranslations(t)
	m.compareHistory(t)

	live := byKey(filter(m.model.rows, (*row).live))
	for _, locale := range locales {
		var shown []T
		require.NoError(t, m.under(locale).Order("id").Find(&shown).Error)
		require.Equal(t, expected(live, locale), views[T, P](shown), "the %ss in %s", m.name, locale)
	}
	m.compareQuery(t, live)
	m.compareSlugs(t, m.unsettledSlugs())
}

func (m *machine[T, P]) compareStored(t *rapid.T) {
	var stored []T
	require.NoError(t, m.db.Raw("SELECT * FROM "+m.name+"s ORDER BY id").Unscoped().Scan(&stored).Error)
	require.Equal(t, expected(byKey(m.model.rows), defaultLocale), views[T, P](stored), "the stored %ss", m.name)
}

// compareQuery checks that conditions see what a locale shows.
func (m *machine[T, P]) compareQuery(t *rapid.T, live []*row) {
	locale, text := pick(t, locales[1:]...), pick(t, titles...)
	db, meets := m.under(locale).Where("title = ?", text), func(r *row) bool { return r.shown(locale, title) == text }
	if oneIn(t, 2) {
		db, meets = m.under(locale).Clauses(translatable.Translated()), func(r *row) bool { return len(r.text[locale]) > 0 }
	}
	ids := []uint{}
	require.NoError(t, db.Model(new(T)).Order("id").Pluck("id", &ids).Error)
	require.Equal(t, keys(filter(live, meets)), ids, "the %ss in %s that are titled %q, or translated", m.name, locale, text)
}

func expected(rows []*row, locale string) []view {
	all := make([]view, len(rows))
	for i, r := range rows {
		all[i] = r.view(locale)
	}
	return all
}

func views[T any, P entity[T]](values []T) []view {
	all := make([]view, len(values))
	for i := range values {
		all[i] = P(&values[i]).parts().view()
	}
	return all
}

func (m *machine[T, P]) compareTranslations(t *rapid.T) {
	var stored []struct {
		Owner             uint
		Locale            string
		Title, Slug, Body *string
	}
	require.NoError(t, m.db.Raw(fmt.Sprintf("SELECT %[1]s_id AS owner, locale, title, slug, body FROM %[1]s_translations", m.name)).Scan(&stored).Error)
	want, got := map[string]texts{}, map[string]texts{}
	for _, s := range stored {
		text := texts{}
		for field, value := range map[string]*string{title: s.Title, slug: s.Slug, body: s.Body} {
			if value != nil {
				text[field] = *value
			}
		}
		// A row of NULLs stays behind when its last field is cleared. It is no translation.
		if len(text) > 0 || m.model.find(s.Owner) == nil {
			got[fmt.Sprint(s.Owner, " ", s.Locale)] = text
		}
	}
	for _, r := range m.model.rows {
		for locale, text := range r.text {
			if locale != defaultLocale && len(text) > 0 {
				want[fmt.Sprint(r.id, " ", locale)] = text
			}
		}
	}
	require.Equal(t, want, got, "the translations of %ss", m.name)
}

// compareHistory checks that the history holds every slug that a row has given
// up, and none that it never had.
func (m *machine[T, P]) compareHistory(t *rapid.T) {
	var stored []struct {
		OwnerID uint
		Slug    string
	}
	require.NoError(t, m.db.Raw("SELECT owner_id, slug FROM "+m.name+"s_slug_history").Scan(&stored).Error)
	want, got := map[string]bool{}, map[string]bool{}
	for _, s := range stored {
		got[fmt.Sprint(s.OwnerID, " ", s.Slug)] = true
	}
	for _, r := range m.model.rows {
		for _, s := range r.slugs {
			want[fmt.Sprint(r.id, " ", s)] = true
		}
		for _, text := range r.text {
			if s, found := text[slug]; found {
				got[fmt.Sprint(r.id, " ", s)] = true
			}
		}
	}
	require.Equal(t, want, got, "the slugs of %ss, past and present", m.name)
}

// unsettledSlugs returns the slugs that lead elsewhere than they did a step ago.
func (m *machine[T, P]) unsettledSlugs() []string {
	leads := map[string]string{}
	for _, r := range filter(m.model.rows, (*row).live) {
		for _, s := range r.slugs {
			for _, locale := range locales {
				leads[s] += fmt.Sprintln(r.id, r.shown(locale, slug))
			}
		}
	}
	m.slugs = slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(m.slugs, maps.Keys(leads)))))
	unsettled := filter(m.slugs, func(s string) bool { return leads[s] != m.seen[s] })
	m.seen = leads
	return unsettled
}

func (m *machine[T, P]) compareSlugs(t *rapid.T, slugs []string) {
	locale := anyLocale(t)
	for _, s := range slugs {
		var found T
		match, err := sluggable.Find(m.under(locale), &found, s)
		r := m.model.holder(s)
		if r == nil || !r.live() {
			require.ErrorIs(t, err, gorm.ErrRecordNotFound, "Find %s %q in %s", m.name, s, locale)
			continue
		}
		want := r.view(locale)
		require.NoError(t, err, "Find %s %q in %s", m.name, s, locale)
		require.Equal(t, want, P(&found).parts().view(), "Find %s %q in %s", m.name, s, locale)
		require.Equal(t, sluggable.Match{Slug: want.Slug, Moved: want.Slug != s}, match, "Find %s %q in %s", m.name, s, locale)
	}
}

// compareRelations reads each table through the other.
func compareRelations(t *rapid.T, db *dbtest.DB, sections *table, locale string) {
	var parents []Section
	require.NoError(t, db.Clauses(translatable.In(locale), sortable.Ordered()).Preload("Articles").Find(&parents).Error)
	for _, parent := range parents {
		require.Equal(t, expected(sections.children.list(parent.ID), locale), views(parent.Articles), "the preloaded articles in %s", locale)
	}

	var children []Article
	require.NoError(t, db.Clauses(translatable.In(locale)).Joins("Section").Order("articles.id").Find(&children).Error)
	require.Equal(t, expected(byKey(filter(sections.children.rows, (*row).live)), locale), views(children), "the joining articles in %s", locale)
	for _, child := range children {
		if r := sections.find(child.parts().view().Group); r == nil || !r.live() {
			require.Nil(t, child.Section, "the joined section")
		} else {
			require.NotNil(t, child.Section, "the joined section")
			require.Equal(t, r.view(locale), child.Section.parts().view(), "the joined section in %s", locale)
		}
	}
}

// compareStruct checks the struct that a write was given. It must hold what is
// stored now, but may stay stale where a partial write changed nothing.
func compareStruct(t *rapid.T, got, held, before, after view, whole bool) {
	want := after
	field := func(v view, i int) any { return reflect.ValueOf(v).Field(i).Interface() }
	for i := range reflect.TypeFor[view]().NumField() {
		if !whole && field(before, i) == field(after, i) && field(got, i) == field(held, i) {
			reflect.ValueOf(&want).Elem().Field(i).Set(reflect.ValueOf(field(held, i)))
		}
	}
	require.Equal(t, want, got, "the struct passed in")
}
