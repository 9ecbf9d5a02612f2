package reference_test

import (
	"slices"
	"strings"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// crowded keeps tables small, and so counters below 32, where they turn random.
const crowded = 10

var (
	// createdTogether names the forms that create several rows or none of them.
	createdTogether = []string{
		"Create slice of pointers", "Create slice of values", "CreateInBatches", "Create with Omit", "Create with Returning",
		"Save slice", "Create in a transaction", "Create under SkipDefaultTransaction", "Create under PrepareStmt",
		"Create slice of maps", "Create pointer to slice of maps", "upsert UpdateAll", "upsert DoUpdates",
	}
	// createdInTwoWrites names the forms whose first write stands if their second is refused.
	createdInTwoWrites = []string{"Save of the owner, twice", "association Replace"}
)

// omitsZeroFields reports whether a form leaves the columns of zero fields to the table's defaults.
func omitsZeroFields(form string) bool {
	return strings.Contains(form, "map") || slices.Contains([]string{"Create with Select", "Create from expressions", "generic Set and Create"}, form)
}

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
	if m.judge.mayRefuse() && slices.Contains(createdInTwoWrites, form.Name) {
		t.Skip("a refusal would undo only half of it")
	}
	if m.judge.mayRefuse() && !slices.Contains(createdTogether, form.Name) {
		count = 1
	}
	fallback := m.judge.defaultOf(m.name + "s")
	defaulted := !grouped && fallback != noGroup && omitsZeroFields(form.Name)
	values, edits := make([]*T, count), make([]edit, count)
	for i := range values {
		group := noGroup
		if grouped {
			group = m.someGroup(t)
		}
		values[i], edits[i] = m.draft(t, locale, group, manual)
		if defaulted {
			edits[i].group = &fallback
		}
	}
	// Forms differ in how many writes they make of several rows, which shows in positions.
	if count == 1 && oneIn(t, 2) {
		m.place(values[0], &edits[0], anyPosition(t))
	}
	db := m.session(t, locale, form.Name)

	t.Logf("create %ss by %q: %v", m.name, form.Name, edits)
	err := form.Run(db, values)
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	if form.Name == "upsert DoNothing" && m.judge.mayRefuse() && m.judge.idle {
		return // The caller has allowed the row to be passed over.
	}
	m.forms["create: "+form.Name] = true
	m.disown(t)
	m.created(t, values, edits, form.Fills && !defaulted)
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
	err := m.under(locale).Create(values).Error
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	m.created(t, values, edits, true)
}

// createOmittingGroup adds rows whose group is the table's default.
func (m *machine[T, P]) createOmittingGroup(t *rapid.T) {
	if len(m.model.rows) >= crowded {
		t.Skip("enough rows")
	}
	locale, count, fallback := anyLocale(t), pick(t, 1, 2), m.judge.defaultOf(m.name+"s")
	values, edits := make([]*T, count), make([]edit, count)
	for i := range values {
		values[i], edits[i] = m.draft(t, locale, m.anyGroup(t), false)
		edits[i].group = &fallback
		if oneIn(t, 3) {
			m.place(values[i], &edits[i], pick(t, 1, 2, -1))
		}
	}
	t.Logf("create %ss without their group: %v", m.name, edits)
	err := m.under(locale).Omit(m.groupField).Create(values).Error
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	m.created(t, values, edits, false)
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
	err := m.under(c.locale).Save(value).Error
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	m.model.insert(e)
	require.Equal(t, e.row.view(c.locale), value.parts().view(), "the saved struct")
}
