package reference_test

import (
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// crowded keeps tables small, and so counters below 32, where they turn random.
const crowded = 10

// draft draws a new row, as a struct and as the model's edit.
func (m *machine[T, P]) draft(t *rapid.T, locale string, group uint, manual bool) (*T, edit) {
	value := new(T)
	p := P(value).parts()
	p.Title, p.Body, p.Status, *p.group = pick(t, titles...), anyBody(t), anyStatus(t), nullable(group)
	if manual {
		p.Slug = pick(t, manualSlugs...)
	}
	status := p.Status
	return value, edit{row: &row{}, locale: locale, named: texts{title: p.Title, slug: p.Slug, body: p.Body}, status: &status, group: &group}
}

func (m *machine[T, P]) place(value P, e *edit, position int) {
	*value.parts().position, e.position = sortable.At(position), &position
}

// seed gives a sequence rows to start from.
func (m *machine[T, P]) seed(t *rapid.T, count int) {
	for len(m.model.rows) < count {
		m.tick()
		m.create(t)
	}
}

// create adds rows through any form.
func (m *machine[T, P]) create(t *rapid.T) {
	if len(m.model.rows) >= crowded {
		t.Skip("enough rows")
	}
	form, locale := pick(t, writeforms.Creates[T]()...), anyLocale(t)
	count, manual, grouped := pick(t, 1, 1, 2, 3), oneIn(t, 5), !oneIn(t, 6)
	values, edits := make([]*T, count), make([]edit, count)
	for i := range values {
		group := noGroup
		if grouped {
			group = m.someGroup(t)
		}
		values[i], edits[i] = m.draft(t, locale, group, manual)
	}
	// Forms differ in how many writes they make of several rows, which shows in positions.
	if count == 1 && oneIn(t, 2) {
		m.place(values[0], &edits[0], anyPosition(t))
	}
	db := m.session(t, locale, form.Name)

	t.Logf("create %ss by %q: %v", m.name, form.Name, edits)
	require.NoError(t, form.Run(db, values))
	m.forms["create: "+form.Name] = true
	m.disown(t)
	m.created(t, values, edits, form.Fills)
}

// createPlaced adds rows with and without positions in one write.
func (m *machine[T, P]) createPlaced(t *rapid.T) {
	if len(m.model.rows) >= crowded {
		t.Skip("enough rows")
	}
	locale, group := anyLocale(t), m.anyGroup(t)
	values, edits := make([]*T, 3), make([]edit, 3)
	for i := range values {
		values[i], edits[i] = m.draft(t, locale, group, oneIn(t, 4))
		if !oneIn(t, 3) {
			m.place(values[i], &edits[i], pick(t, 0, 1, 2, -1, -2))
		}
	}
	t.Logf("create %ss in one write: %v", m.name, edits)
	require.NoError(t, m.under(locale).Create(values).Error)
	m.created(t, values, edits, true)
}

// created tells the model of new rows. Their keys are all that it takes from the database.
func (m *machine[T, P]) created(t *rapid.T, values []*T, edits []edit, filled bool) {
	var ids []uint
	require.NoError(t, m.db.Table(m.name+"s").Where("id NOT IN ?", append(keys(m.model.rows), 0)).Order("id").Pluck("id", &ids).Error)
	require.Len(t, ids, len(edits), "new rows")
	for i, e := range edits {
		e.row.id = ids[i]
		// A form that chooses keys may choose that of a removed row.
		m.copies = filter(m.copies, func(c loaded[T]) bool { return P(&c.value).parts().ID != ids[i] })
	}
	m.model.insert(edits...)
	if !filled {
		return
	}
	for i, e := range edits {
		require.Equal(t, e.row.view(e.locale), P(values[i]).parts().view(), "the created struct")
		m.keep(values[i], e.locale)
	}
}

// saveRemoved saves a struct whose row is gone for good, which creates it again.
func (m *machine[T, P]) saveRemoved(t *rapid.T) {
	c := pick(t, filter(m.copies, func(c loaded[T]) bool {
		v := P(&c.value).parts().view()
		return m.model.find(v.ID) == nil && v.Deleted == never && !m.dangles(v.Group)
	})...)
	value := clone[T, P](&c.value)
	e := carriedBy(value.parts().view(), &row{id: value.parts().ID}, c.locale)
	e.named, e.carried = e.carried, nil

	t.Logf("save a removed %s: %v", m.name, e)
	require.NoError(t, m.under(c.locale).Save(value).Error)
	m.model.insert(e)
	require.Equal(t, e.row.view(c.locale), value.parts().view(), "the saved struct")
}
