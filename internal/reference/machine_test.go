package reference_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

var migrations = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}

func setup(db *dbtest.DB) {
	db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New(defaultLocale))
	db.Setup([]any{&writeforms.Owner[Section]{}, &Section{}, &Article{}}, migrations...)
}

func TestAnySequenceOfWritesMatchesTheModel(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		forms, steps := newDeck(), 0

		rapid.Check(t, func(t *rapid.T) {
			s := startPages(t, db, forms, nil)
			t.Repeat(map[string]func(*rapid.T){
				"step": func(t *rapid.T) {
					s.step(t)
					steps++
				},
				"": s.compare,
			})
			s.finish(t)
		})

		t.Logf("%d steps", steps)
		if soak == "" {
			require.Empty(t, forms.untried(), "the seed draws none of these forms (choose another in TestMain)")
		}
	})
}

// sequence is a run of writes on tables that have their first rows.
type sequence struct {
	step, compare, finish func(*rapid.T)
}

// startPages begins a sequence on sections and articles.
func startPages(t *rapid.T, db *dbtest.DB, forms deck, j *judge) sequence {
	db.Empty("articles_slug_history", "sections_slug_history", "article_translations", "section_translations", "articles", "sections", "owners")
	sectionModel, articleModel := newTables()
	sections := &machine[Section, *Section]{db: db, model: sectionModel, forms: forms, judge: j, name: "section", groupField: "Shelf"}
	articles := &machine[Article, *Article]{db: db, model: articleModel, forms: forms, judge: j, name: "article", groupField: "SectionID"}
	sections.seed(t, 2)
	articles.seed(t, 4)
	all := slices.Concat(sections.steps(), articles.steps(), articles.steps())
	if j.defaultOf("sections") != noGroup {
		all = append(all, slices.Repeat([]func(*rapid.T){sections.createOmittingGroup}, 20)...)
	}
	compare := func(t *rapid.T) {
		sections.compare(t)
		articles.compare(t)
		compareRelations(t, db, sectionModel, anyLocale(t))
	}
	return sequence{
		step: func(t *rapid.T) {
			sections.tick()
			pick(t, all...)(t)
		},
		compare: compare,
		finish: func(t *rapid.T) {
			sections.compareSlugs(t, sections.slugs)
			articles.compareSlugs(t, articles.slugs)
			if j.scatters() {
				// No seed repeats the database's random numbers, so nothing is drawn after them.
				pick(t, sections.scatter, articles.scatter)(t)
			}
		},
	}
}

// machine makes each write to one table twice: in the database and in the model.
type machine[T any, P entity[T]] struct {
	db               *dbtest.DB
	model            *table
	forms            deck
	judge            *judge
	name, groupField string

	// copies are structs from earlier steps, which grow stale.
	copies []loaded[T]
	// slugs are all that any row has had, and seen is the model at the last comparison.
	slugs []string
	seen  map[string]string
}

// loaded is a struct with the locale that it was read in.
type loaded[T any] struct {
	value  T
	locale string
}

// steps lists what can happen next, the common steps more than once.
func (m *machine[T, P]) steps() []func(*rapid.T) {
	return []func(*rapid.T){
		m.create, m.create, m.create, m.createPlaced,
		m.update, m.update, m.update, m.update, m.update, m.update, m.update,
		m.updateMany, m.regroup, m.saveMany, m.saveRemoved,
		m.move, m.movePair, m.reorder,
		m.translate, m.translate, m.untranslate,
		m.softDelete, m.softDelete, m.deleteAfterChild, m.restore, m.restore, m.restore, m.hardDelete, m.purge,
	}
}

func (m *machine[T, P]) tick() {
	m.model.now += time.Second
	m.db.Clock.Set(dbtest.T1.Add(m.model.now))
}

func (m *machine[T, P]) under(locale string) *gorm.DB {
	return m.db.WithContext(translatable.WithLocale(m.db.Statement.Context, locale))
}

// session draws one of the two ways to name a locale. gorm.G drops the clauses of its db.
func (m *machine[T, P]) session(t *rapid.T, locale, form string) *gorm.DB {
	if !strings.HasPrefix(form, "generic") && oneIn(t, 2) {
		return m.under("fr").Clauses(translatable.In(locale)).Session(&gorm.Session{})
	}
	return m.under(locale)
}

// load reads a row, deleted or not.
func (m *machine[T, P]) load(t *rapid.T, r *row, locale string) P {
	var value T
	require.NoError(t, m.under(locale).Unscoped().First(&value, r.id).Error)
	return &value
}

// copyOf draws a struct of the row, fresh or stale, and its locale.
func (m *machine[T, P]) copyOf(t *rapid.T, r *row) (P, string) {
	stale := filter(m.copies, func(c loaded[T]) bool { return P(&c.value).parts().ID == r.id })
	if len(stale) > 0 && oneIn(t, 2) {
		c := pick(t, stale...)
		return clone[T, P](&c.value), c.locale
	}
	locale := anyLocale(t)
	value := m.load(t, r, locale)
	m.keep(value, locale)
	return value, locale
}

func (m *machine[T, P]) keep(value P, locale string) {
	m.copies = append(m.copies, loaded[T]{*clone[T, P](value), locale})
}

// clone copies what the pointers lead to as well, since GORM writes through them.
func clone[T any, P entity[T]](value P) P {
	twin := *value
	p := P(&twin).parts()
	p.OwnerID, p.PublishedAt, p.DeletedAt, *p.group = nil, copied(p.PublishedAt), copied(p.DeletedAt), copied(*p.group)
	return &twin
}

func copied[V any](pointer *V) *V {
	if pointer == nil {
		return nil
	}
	value := *pointer
	return &value
}

// anyGroup draws a shelf or a section, which may be deleted, or NULL.
func (m *machine[T, P]) anyGroup(t *rapid.T) uint {
	if oneIn(t, 6) {
		return noGroup
	}
	return m.someGroup(t)
}

func (m *machine[T, P]) someGroup(t *rapid.T) uint {
	if m.model.parent == nil {
		return pick[uint](t, 1, 1, 2)
	}
	return pick(t, m.model.parent.rows...).id
}

// dangles reports whether the group is a section that is gone.
func (m *machine[T, P]) dangles(group uint) bool {
	return m.model.parent != nil && group != noGroup && m.model.parent.find(group) == nil
}

// hides reports whether a policy keeps any of the rows from being written.
func (m *machine[T, P]) hides(rows ...*row) bool { return len(m.writable(rows)) < len(rows) }

// writable returns the rows that a condition can reach under the policies.
func (m *machine[T, P]) writable(rows []*row) []*row {
	return filter(rows, func(r *row) bool { return !m.judge.hides(m.name+"s", r.status) })
}

// refused is the judge's verdict on a write that names these rows.
func (m *machine[T, P]) refused(t *rapid.T, err error, named ...*row) bool {
	refused := m.judge.refused(t, err, m.hides(named...))
	if m.judge != nil {
		m.disown(t)
	}
	return refused
}

// disown unlinks the owners that association forms make. They are no part of the model.
func (m *machine[T, P]) disown(t *rapid.T) {
	require.NoError(t, m.db.Exec("UPDATE "+m.name+"s SET owner_id = NULL WHERE owner_id IS NOT NULL").Error)
}

func keys(rows []*row) []uint {
	ids := make([]uint, len(rows))
	for i, r := range rows {
		ids[i] = r.id
	}
	return ids
}
