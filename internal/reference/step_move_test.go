package reference_test

import (
	"slices"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/sortable"
)

// move calls one of the functions that move a single row.
func (m *machine[T, P]) move(t *rapid.T) {
	type function struct {
		name string
		call func(*gorm.DB, any) error
		to   int
	}
	r, position := pick(t, m.model.rows...), anyPosition(t)
	value, locale := m.copyOf(t, r)
	f := pick(t,
		function{"MoveTo", func(db *gorm.DB, row any) error { return sortable.MoveTo(db, row, position) }, position},
		function{"MoveUp", sortable.MoveUp, max(r.position-1, 0)},
		function{"MoveDown", sortable.MoveDown, r.position + 1},
		function{"MoveToTop", sortable.MoveToTop, 0},
		function{"MoveToBottom", sortable.MoveToBottom, -1},
	)

	t.Logf("%s of %s %d in %s, to %d", f.name, m.name, r.id, locale, f.to)
	held, before := value.parts().view(), r.view(locale)
	err := f.call(m.under(locale), value)
	if m.refused(t, err, r) {
		return
	}
	if !r.live() {
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		return
	}
	require.NoError(t, err)
	m.model.move([]*row{r}, f.to)
	require.Equal(t, r.position, value.parts().position.Int(), "the struct's position")
	compareStruct(t, value.parts().view(), held, before, r.view(locale), false)
	m.keep(value, locale)
}

// movePair swaps two rows, or puts one next to the other.
func (m *machine[T, P]) movePair(t *rapid.T) {
	live := filter(m.model.rows, (*row).live)
	a := pick(t, live...)
	if !oneIn(t, 5) {
		live = m.model.list(a.group)
	}
	b := pick(t, filter(live, func(r *row) bool { return r != a })...)
	first, locale := m.copyOf(t, a)
	second, _ := m.copyOf(t, b)
	name := pick(t, "Swap", "MoveBefore", "MoveAfter")
	call := map[string]func(*gorm.DB, any, any) error{"Swap": sortable.Swap, "MoveBefore": sortable.MoveBefore, "MoveAfter": sortable.MoveAfter}[name]

	t.Logf("%s of %ss %d and %d in %s", name, m.name, a.id, b.id, locale)
	err := call(m.under(locale), first, second)
	if m.refused(t, err, a, b) {
		return
	}
	if a.group != b.group {
		require.ErrorIs(t, err, sortable.ErrDifferentList)
		return
	}
	require.NoError(t, err)
	anchor := m.model.base + slices.Index(filter(m.model.list(a.group), func(r *row) bool { return r != a }), b)
	switch name {
	case "Swap":
		m.model.move([]*row{a, b}, b.position, a.position)
		require.Equal(t, b.position, second.parts().position.Int(), "the second struct's position")
	case "MoveBefore":
		m.model.move([]*row{a}, anchor)
	default:
		m.model.move([]*row{a}, anchor+1)
	}
	require.Equal(t, a.position, first.parts().position.Int(), "the struct's position")
}

// reorder permutes rows among the places that they hold.
func (m *machine[T, P]) reorder(t *rapid.T) {
	rows, locale := some(t, m.model.list(pick(t, m.model.rows...).group)), anyLocale(t)
	places := make([]int, len(rows))
	for i, r := range rows {
		places[i] = r.position
	}
	slices.Sort(places)

	t.Logf("Reorder %ss %v in %s", m.name, keys(rows), locale)
	err := sortable.Reorder(m.under(locale), new(T), keys(rows))
	if m.refused(t, err, rows...) {
		return
	}
	require.NoError(t, err)
	m.model.move(rows, places...)
}
