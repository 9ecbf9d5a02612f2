package together_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// The mix starts from this many lists and rows, with keys from 1. All writers
// share these rows, and none removes them for good.
const sharedLists, sharedRows = 3, 12

// subject is a model that the mix can write.
type subject struct {
	name, group string
	row         func(id, list uint, title string) any
}

var (
	posts    = subject{"post", "list_id", func(id, list uint, title string) any { return &Post{ID: id, ListID: list, Title: title} }}
	articles = subject{"article", "section_id", func(id, list uint, title string) any { return &Article{ID: id, SectionID: list, Title: title} }}
)

func setupMix(t testing.TB, db *dbtest.DB) {
	t.Helper()
	setupMagazine(t, db)
	db.Setup([]any{&Post{}}, migrations...)
	for range sharedLists {
		dbtest.OK(t, db.Create(&Section{Name: "Section"}))
	}
	for i := range uint(sharedRows) {
		dbtest.OK(t, db.Create(posts.row(0, 1+i%sharedLists, "Same")))
		dbtest.OK(t, db.Create(articles.row(0, 1+i%sharedLists, "Same")))
	}
}

// requireSound checks all that the mix must keep. added is the sum of the mixers' counts.
func requireSound(t testing.TB, db *dbtest.DB, added int) {
	t.Helper()
	for _, s := range []subject{posts, articles} {
		requireWholeLists(t, db, s.name+"s", s.group)
		requireOneOwnerPerSlug(t, db, s.name)
		require.Zero(t, count(t, db, s.name+"s WHERE status = 'published' AND published_at IS NULL"))
	}
	requireWholeLists(t, db, "sections", "id - id")
	requireOneOwnerPerSlug(t, db, "section")
	require.Zero(t, count(t, db, "articles a JOIN sections s ON s.id = a.section_id WHERE SUBSTR(a.slug, 1, LENGTH(s.slug)) <> s.slug"), "paths that missed a rename")
	require.Equal(t, 2*sharedRows+added, count(t, db, "posts")+count(t, db, "articles"))
}

// mixer makes random writes of every kind, with few titles and lists, so that writers meet.
type mixer struct {
	subject
	db   *gorm.DB
	rand *rand.Rand
	// added counts the rows that it has added and not removed.
	added int
}

func newMixer(db *gorm.DB, s subject, seed int) *mixer {
	return &mixer{subject: s, db: db, rand: rand.New(rand.NewPCG(uint64(seed), 0))}
}

func (m *mixer) id() uint      { return 1 + m.rand.UintN(sharedRows) }
func (m *mixer) list() uint    { return 1 + m.rand.UintN(sharedLists) }
func (m *mixer) title() string { return []string{"Same", "Other", "Same 1"}[m.rand.IntN(3)] }
func (m *mixer) shared() any   { return m.row(m.id(), 0, "") }
func (m *mixer) model() any    { return m.row(0, 0, "") }
func (m *mixer) fresh() any    { return m.row(0, m.list(), m.title()) }

func (m *mixer) add(db *gorm.DB, row any) error {
	m.added++
	return db.Create(row).Error
}

// unless drops the answers that another writer's delete or move makes right.
func unless(err error, answers ...error) error {
	if slices.ContainsFunc(answers, func(answer error) bool { return errors.Is(err, answer) }) {
		return nil
	}
	return err
}

type move struct {
	name string
	run  func(m *mixer) error
}

var moves = []move{
	{"create", func(m *mixer) error { return m.add(m.db, m.fresh()) }},
	{"create in a locale", func(m *mixer) error { return m.add(inGerman(m.db), m.fresh()) }},
	{"create at the top", func(m *mixer) error {
		return m.add(m.db.Model(m.model()), map[string]any{m.group: m.list(), "title": m.title(), "position": 0})
	}},
	{"create in a transaction", func(m *mixer) error {
		return m.db.Transaction(func(tx *gorm.DB) error { return m.add(tx, m.fresh()) })
	}},
	{"create and remove", func(m *mixer) error {
		row := m.fresh()
		if err := m.db.Create(row).Error; err != nil {
			return err
		}
		return m.db.Unscoped().Delete(row).Error
	}},
	{"rename", func(m *mixer) error { return m.db.Model(m.shared()).Update("title", m.title()).Error }},
	{"rename in a locale", func(m *mixer) error { return inGerman(m.db).Model(m.shared()).Update("title", m.title()).Error }},
	{"save", func(m *mixer) error {
		return unless(m.db.Save(m.row(m.id(), m.list(), m.title())).Error, softdelete.ErrDeleted)
	}},
	{"upsert", func(m *mixer) error {
		conflict := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns([]string{"title", m.group})}
		return m.db.Clauses(conflict).Create(m.row(m.id(), m.list(), m.title())).Error
	}},
	{"publish a list", func(m *mixer) error {
		return m.db.Model(m.model()).Where(m.group+" = ?", m.list()).Update("status", []string{"draft", "published"}[m.rand.IntN(2)]).Error
	}},
	{"change lists", func(m *mixer) error {
		return m.db.Model(m.model()).Where("id IN ?", []uint{m.id(), m.id()}).Update(m.group, m.list()).Error
	}},
	{"move", func(m *mixer) error {
		return unless(sortable.MoveTo(m.db, m.shared(), m.rand.IntN(6)), gorm.ErrRecordNotFound)
	}},
	{"swap", func(m *mixer) error {
		return unless(sortable.Swap(m.db, m.shared(), m.shared()), gorm.ErrRecordNotFound, sortable.ErrDifferentList)
	}},
	{"delete", func(m *mixer) error { return m.db.Delete(m.shared()).Error }},
	{"delete by Where", func(m *mixer) error { return m.db.Where("position = ?", m.rand.IntN(6)).Delete(m.model()).Error }},
	{"restore a list", func(m *mixer) error { return softdelete.Restore(m.db, m.model(), m.group+" = ?", m.list()).Error }},
	{"restore", func(m *mixer) error { return softdelete.Restore(m.db, m.shared()).Error }},
	{"translate", func(m *mixer) error {
		all := translatable.Translations{"de": {"Title": m.title()}, "fr": {"Title": m.title()}}
		return unless(translatable.SetAll(m.db, m.shared(), all), gorm.ErrRecordNotFound)
	}},
	{"remove a translation", func(m *mixer) error {
		return unless(translatable.Remove(m.db, m.shared(), "de"), gorm.ErrRecordNotFound)
	}},
	{"touch", func(m *mixer) error { return unless(timestampable.Touch(m.db, m.shared()), gorm.ErrRecordNotFound) }},
}

var sectionMoves = []move{
	{"rename a section", func(m *mixer) error { return m.db.Model(&Section{ID: m.list()}).Update("name", m.title()).Error }},
	{"move a section", func(m *mixer) error {
		return unless(sortable.MoveToTop(m.db, &Section{ID: m.list()}), gorm.ErrRecordNotFound)
	}},
	{"delete and restore a section", func(m *mixer) error {
		id := m.list()
		return errors.Join(m.db.Delete(&Section{ID: id}).Error, softdelete.Restore(m.db, &Section{ID: id}).Error)
	}},
}

// round makes each move once, in a random order.
func (m *mixer) round() error {
	all := slices.Clone(moves)
	if m.name == articles.name {
		all = append(all, sectionMoves...)
	}
	for _, i := range m.rand.Perm(len(all)) {
		if err := all[i].run(m); err != nil {
			return fmt.Errorf("%s, %s: %w", m.name, all[i].name, err)
		}
	}
	return nil
}

func mixWithEightWriters(t *testing.T, db *dbtest.DB, s subject) {
	t.Helper()
	setupMix(t, db)
	var added atomic.Int64
	dbtest.Writers(t, 8, func(writer int) error {
		m := newMixer(db.DB, s, writer)
		defer func() { added.Add(int64(m.added)) }()
		return errors.Join(m.round(), m.round())
	})
	requireSound(t, db, int(added.Load()))
}

func TestEightWritersMixEverythingWithNoError(t *testing.T) {
	t.Parallel()
	for _, s := range []subject{posts, articles} {
		t.Run(s.name, func(t *testing.T) {
			dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) { mixWithEightWriters(t, db, s) })
		})
	}
}
