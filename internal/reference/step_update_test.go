package reference_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// carriedBy is the edit of a write of the whole struct.
func carriedBy(v view, r *row, locale string) edit {
	return edit{
		row: r, locale: locale, carried: texts{title: v.Title, slug: v.Slug, body: v.Body},
		status: &v.Status, group: &v.Group, published: v.Published, created: v.Created,
	}
}

// assign draws a field and a value that is not zero, and adds them to the edit.
func (m *machine[T, P]) assign(t *rapid.T, e *edit, fields ...string) (field string, value any) {
	text := e.carried
	if text == nil {
		text = e.named
	}
	switch field = pick(t, fields...); field {
	case title:
		text[field] = pick(t, titles...)
	case slug:
		text[field] = pick(t, manualSlugs...)
	case body:
		text[field] = anyBody(t)
	case "Status":
		status := anyStatus(t)
		e.status = &status
		return field, status
	case "Position":
		position := anyPosition(t)
		e.position = &position
		return field, sortable.At(position)
	default:
		group := m.someGroup(t)
		e.group = &group
		return field, group
	}
	return field, text[field]
}

// update sets one field of a row, which may be deleted, through any form.
func (m *machine[T, P]) update(t *rapid.T) {
	form, r := pick(t, writeforms.Updates[T]()...), pick(t, m.model.rows...)
	if !r.live() && form.Name == "FirstOrCreate with Assign" {
		t.Skip("it would create a row")
	}
	value, locale := m.copyOf(t, r)
	held := value.parts().view()
	saves := strings.HasPrefix(form.Name, "Save")

	e := edit{row: r, locale: locale, named: texts{}, quiet: form.Is(writeforms.Quiet)}
	if form.Is(writeforms.Whole) {
		e = carriedBy(held, r, locale)
		if held.Group == noGroup && !saves && !form.Is(writeforms.Upsert) {
			e.group = nil // Updates passes over zero fields
		}
	}
	fields := []string{title, title, title, slug, body, "Status", m.groupField}
	if r.live() {
		fields = append(fields, "Position", "Position")
	}
	field, to := m.assign(t, &e, fields...)
	if e.undecided() {
		t.Skip("the rules allow two results")
	}
	unsupported := field == "Position" && form.Is(writeforms.Expression)
	unwatched := e.quiet && (field == "Status" || locale == defaultLocale && (field == title || field == body))
	if m.judge.mayRefuse() && (unsupported || unwatched) {
		t.Skip("the behaviors refuse this write, or leave it to GORM, on any table")
	}
	db := m.session(t, locale, form.Name)

	t.Logf("update %s by %q, %s = %v: %v\nfrom %+v", m.name, form.Name, field, to, e, held)
	before := r.view(locale)
	err := form.Run(db, value, field, to)
	if m.refused(t, err, r) || err == nil && m.hides(r) && m.judge.idle {
		return
	}
	m.forms["update: "+form.Name] = true
	m.disown(t)

	switch {
	case unsupported:
		require.ErrorIs(t, err, sortable.ErrUnsupported)
	case !r.live() && saves:
		require.ErrorIs(t, err, softdelete.ErrDeleted)
	case !r.live() && !form.Is(writeforms.Upsert):
		require.NoError(t, err)
	case e.group != nil && m.dangles(*e.group):
		require.ErrorIs(t, translated(m.db, err), gorm.ErrForeignKeyViolated)
	default:
		require.NoError(t, err)
		m.model.update(e)
		if form.Name == "Update of a slice" {
			// GORM assigns nothing to a slice that is passed by value, so only
			// the slug, the position and the stamps are owed.
			after := r.view(locale)
			before.Title, before.Body, before.Status, before.Group = after.Title, after.Body, after.Status, after.Group
		}
		if form.Is(writeforms.Fills) {
			compareStruct(t, value.parts().view(), held, before, r.view(locale), saves)
			m.keep(value, locale)
		}
	}
}

// translated returns GORM's name for the driver's error that err wraps.
func translated(db *dbtest.DB, err error) error {
	for cause := err; cause != nil; cause = errors.Unwrap(cause) {
		err = cause
	}
	return db.Dialector.(gorm.ErrorTranslator).Translate(err)
}

// updateMany sets a field of the rows that show a title in a locale.
func (m *machine[T, P]) updateMany(t *rapid.T) {
	locale, withDeleted := anyLocale(t), oneIn(t, 3)
	shown := pick(t, m.model.rows...).shown(locale, title)
	rows := byKey(filter(m.model.rows, func(r *row) bool {
		return (r.live() || withDeleted) && r.shown(locale, title) == shown
	}))
	e := edit{locale: locale, named: texts{}}
	field, to := m.assign(t, &e, title, title, slug, body, "Status")
	db := m.session(t, locale, "")
	if withDeleted {
		db = db.Clauses(softdelete.WithDeleted())
	}

	t.Logf("update %ss titled %q (with deleted: %t): %v", m.name, shown, withDeleted, e)
	err := db.Model(new(T)).Where("title = ?", shown).Update(field, to).Error
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	m.model.update(forEach(m.writable(rows), e)...)
}

// regroup takes rows of one list to another, and a single row to a position there.
func (m *machine[T, P]) regroup(t *rapid.T) {
	list := m.model.list(pick(t, m.model.rows...).group)
	chosen, group := some(t, list), m.anyGroup(t)
	rows := filter(list, func(r *row) bool { return slices.Contains(chosen, r) })
	e := edit{locale: anyLocale(t), group: &group}
	values := map[string]any{m.groupField: nullable(group)}
	if len(rows) == 1 && oneIn(t, 2) {
		position := anyPosition(t)
		values["Position"], e.position = position, &position
	}

	t.Logf("regroup %ss %v: %v", m.name, keys(rows), e)
	err := m.under(e.locale).Model(new(T)).Where("id IN ?", keys(rows)).Updates(values).Error
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	m.model.update(forEach(m.writable(rows), e)...)
}

// scatter has the database toss a coin for the group of each row of the longest list.
// The tosses are all that the model takes from the database.
func (m *machine[T, P]) scatter(t *rapid.T) {
	var rows []*row
	for _, r := range m.model.rows {
		if list := m.model.list(r.group); len(list) > len(rows) {
			rows = list
		}
	}
	groups := []uint{1, 2}
	if m.model.parent != nil {
		groups = keys(m.model.parent.rows)
	}
	if len(rows) == 0 || len(groups) < 2 {
		return
	}
	coin := map[string]string{dbtest.SQLite: "random() < 0", dbtest.Postgres: "random() < 0.5", dbtest.MySQL: "RAND() < 0.5"}[m.db.Server]
	toss := gorm.Expr(fmt.Sprintf("CASE WHEN %s THEN %d ELSE %d END", coin, groups[0], groups[1]))
	m.tick()

	t.Logf("scatter %ss %v over %v", m.name, keys(rows), groups[:2])
	require.NoError(t, m.db.Model(new(T)).Where("id IN ?", keys(rows)).Update(m.groupField, toss).Error)
	edits := forEach(rows, edit{locale: defaultLocale})
	for i, r := range rows {
		group := m.load(t, r, defaultLocale).parts().view().Group
		require.Contains(t, groups[:2], group)
		edits[i].group = &group
	}
	m.model.update(edits...)
	m.compareStored(t)
}

// saveMany saves a slice of rows, each with a change of its own.
func (m *machine[T, P]) saveMany(t *rapid.T) {
	rows, locale := some(t, filter(m.model.rows, (*row).live)), anyLocale(t)
	values, edits := make([]P, len(rows)), make([]edit, len(rows))
	for i, r := range rows {
		values[i] = m.load(t, r, locale)
		p := values[i].parts()
		p.Title, p.Status = pick(t, p.Title, pick(t, titles...)), pick(t, p.Status, anyStatus(t))
		if i == 0 && oneIn(t, 3) {
			*p.group = nullable(m.anyGroup(t))
		}
		edits[i] = carriedBy(p.view(), r, locale)
		if oneIn(t, 2) {
			m.place(values[i], &edits[i], m.model.base+pick(t, 0, 1, 2))
		}
	}

	t.Logf("save %ss in one write: %v", m.name, edits)
	err := m.under(locale).Save(values).Error
	if m.refused(t, err, rows...) {
		return
	}
	require.NoError(t, err)
	m.model.update(edits...)
	for i, r := range rows {
		require.Equal(t, r.view(locale), values[i].parts().view(), "the saved struct")
		m.keep(values[i], locale)
	}
}

func forEach(rows []*row, e edit) []edit {
	edits := make([]edit, len(rows))
	for i, r := range rows {
		edits[i] = e
		edits[i].row = r
	}
	return edits
}
