package reference_test

import (
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// together names the forms that delete several rows in one write. The others
// are given one row, since a row's number depends on which went before it.
var together = []string{
	"Delete slice of pointers", "Delete slice of values", "Delete by ids", "Delete by Where", "Delete by Where and Or",
	"generic Delete", "Delete in a transaction", "Delete under SkipDefaultTransaction", "Delete under PrepareStmt",
}

// deletion draws a form, its rows and their structs.
func (m *machine[T, P]) deletion(t *rapid.T) (writeforms.Delete[T], []*row, []*T) {
	form, rows := pick(t, writeforms.Deletes[T]()...), some(t, m.model.rows)
	if !slices.Contains(together, form.Name) {
		rows = rows[:1]
	}
	return form, rows, m.copiesOf(t, rows)
}

func (m *machine[T, P]) copiesOf(t *rapid.T, rows []*row) []*T {
	values := make([]*T, len(rows))
	for i, r := range rows {
		values[i], _ = m.copyOf(t, r)
	}
	return values
}

// softDelete deletes rows, some of which may be deleted already, through any form.
func (m *machine[T, P]) softDelete(t *rapid.T) {
	form, rows, values := m.deletion(t)
	locale := anyLocale(t)
	db := m.session(t, locale, form.Name)

	t.Logf("delete %ss %v in %s by %q", m.name, keys(rows), locale, form.Name)
	err := form.Run(db, values)
	if m.refused(t, err, rows...) {
		return
	}
	require.NoError(t, err)
	m.forms["delete: "+form.Name] = true
	m.disown(t)
	taken := filter(m.writable(rows), (*row).live)
	m.model.softDelete(taken)
	if form.Fills {
		compareMarks[T, P](t, rows, values, taken)
	}
}

// deleteAfterChild deletes an article and then its section, while the clock stands still.
func (m *machine[T, P]) deleteAfterChild(t *rapid.T) {
	if m.model.children == nil {
		t.Skip("no children")
	}
	child := pick(t, filter(m.model.below(filter(m.model.rows, (*row).live)), (*row).live)...)

	t.Logf("delete article %d and then section %d", child.id, child.group)
	err := m.db.Delete(&Article{}, child.id).Error
	hidden := m.judge.hides("articles", child.status)
	if m.judge.refused(t, err, hidden) {
		return
	}
	require.NoError(t, err)
	if !hidden {
		m.model.children.softDelete([]*row{child})
	}

	parent := []*row{m.model.find(child.group)}
	err = m.db.Delete(&Section{}, child.group).Error
	if m.refused(t, err, parent...) {
		return
	}
	require.NoError(t, err)
	m.model.softDelete(m.writable(parent))
}

// restore brings back rows, by their structs or by a condition.
func (m *machine[T, P]) restore(t *rapid.T) {
	rows := some(t, filter(m.model.rows, func(r *row) bool { return !r.live() }))
	deleted := m.writable(rows)
	if other := pick(t, m.model.rows...); other.live() {
		rows = append(rows, other)
	}
	rows = byKey(rows)
	values, byStruct, locale := m.copiesOf(t, rows), oneIn(t, 2), anyLocale(t)

	t.Logf("restore %ss %v in %s (by struct: %t)", m.name, keys(rows), locale, byStruct)
	var result *gorm.DB
	if byStruct {
		result = softdelete.Restore(m.under(locale), values)
	} else {
		result = softdelete.Restore(m.under(locale).Where("id IN ?", keys(rows)), new(T))
	}
	if m.refused(t, result.Error, rows...) {
		return
	}
	require.NoError(t, result.Error)
	require.EqualValues(t, len(deleted), result.RowsAffected, "restored rows")
	m.model.restore(deleted)
	if byStruct {
		compareMarks[T, P](t, rows, values, deleted)
	}
}

// compareMarks checks the structs of the rows that a delete or restore changed.
func compareMarks[T any, P entity[T]](t *rapid.T, rows []*row, values []*T, changed []*row) {
	for i, r := range rows {
		if !slices.Contains(changed, r) {
			continue
		}
		got := P(values[i]).parts().view()
		require.Equal(t, r.deleted, got.Deleted, "the struct's DeletedAt")
		require.Equal(t, r.updated, got.Updated, "the struct's UpdatedAt")
		if r.live() {
			require.Equal(t, r.position, got.Position, "the struct's position")
		}
	}
}

// hardDelete removes rows, live or not, through any form.
func (m *machine[T, P]) hardDelete(t *rapid.T) {
	form, rows, values := m.deletion(t)
	locale := anyLocale(t)
	// gorm.G starts a new statement, which is unscoped only by this setting.
	db := m.session(t, locale, form.Name).Unscoped().Session(&gorm.Session{PropagateUnscoped: strings.HasPrefix(form.Name, "generic")})

	t.Logf("remove %ss %v in %s by %q", m.name, keys(rows), locale, form.Name)
	err := form.Run(db, values)
	if m.refused(t, err, rows...) {
		return
	}
	require.NoError(t, err)
	m.forms["delete: "+form.Name] = true
	m.model.remove(m.writable(rows))
}

// purge removes the rows that were deleted up to some row's deletion.
func (m *machine[T, P]) purge(t *rapid.T) {
	deleted := filter(m.model.rows, func(r *row) bool { return !r.live() })
	before, locale := pick(t, deleted...).deleted+pick(t, time.Second/2, 0), anyLocale(t)
	rows := filter(m.writable(deleted), func(r *row) bool { return r.deleted < before })
	rows = filter(rows, func(r *row) bool { return !m.model.hasLiveChild(r) })

	t.Logf("purge %ss before %v in %s", m.name, before, locale)
	count, err := softdelete.Purge(m.under(locale), new(T), dbtest.T1.Add(before))
	if m.refused(t, err) {
		return
	}
	require.NoError(t, err)
	require.EqualValues(t, len(rows), count, "purged rows")
	m.model.remove(rows)
}
