package reference_test

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// Entry is what folders and notes have in common.
type Entry struct {
	ID, TenantID uint
	Name         string `gorm:"size:20"`
	ParentID     *uint
	Slug         string     `gorm:"size:700" sluggable:"from:Name;scope:TenantID;parent:Parent;history"`
	EndsAt       *time.Time `softdelete:"at;timeaware"`
}

type Folder struct {
	Entry
	Parent *Folder
	Notes  []Note  `gorm:"foreignKey:ParentID" softdelete:"cascade"`
	Labels []Label `gorm:"many2many:pins"`
}

type Note struct {
	Entry
	Parent *Folder `gorm:"belongsTo"`
}

type Label struct {
	ID uint
	softdelete.Deletable
}

type Pin struct {
	FolderID uint              `gorm:"primaryKey"`
	LabelID  uint              `gorm:"primaryKey"`
	Position sortable.Position `sortable:"position;group:FolderID"`
}

var labelIDs = []uint{1, 2, 3, 4, 5}

var treeModels = []any{&Label{}, &Folder{}, &Note{}, &Pin{}}

func registerTree(t require.TestingT, db *dbtest.DB) {
	db.With(softdelete.New(), sluggable.New(), sortable.New())
	require.NoError(t, db.SetupJoinTable(&Folder{}, "Labels", &Pin{}))
}

var treeMigrations = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate}

func TestAnySequenceInATreeMatchesTheModel(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		registerTree(t, db)
		db.Setup(treeModels, treeMigrations...)
		made := 0
		rapid.Check(t, func(t *rapid.T) {
			s := startTree(t, db, nil)
			t.Repeat(map[string]func(*rapid.T){
				"step": func(t *rapid.T) {
					s.step(t)
					made++
				},
				"": s.compare,
			})
		})
		require.Greater(t, made, 100, "too many steps were skipped")
	})
}

// startTree begins a sequence on folders, notes and labels.
func startTree(t *rapid.T, db *dbtest.DB, j *judge) sequence {
	require.NoError(t, db.Exec("UPDATE folders SET parent_id = NULL").Error)
	db.Empty("pins", "labels", "notes_slug_history", "folders_slug_history", "notes", "folders")
	m := &treeMachine{db: db, judge: j, model: &tree{deletedLabels: map[uint]bool{}}}
	for _, id := range labelIDs {
		require.NoError(t, db.Create(&Label{ID: id}).Error)
	}
	for _, create := range []func(*rapid.T){m.createFolder, m.createFolder, m.createFolder, m.createNote} {
		create(t)
	}
	steps := []func(*rapid.T){m.createFolder, m.createNote, m.change, m.change, m.change, m.end, m.restore, m.restore, m.link, m.link, m.hideLabel}
	return sequence{
		step: func(t *rapid.T) {
			m.model.now += time.Second
			db.Clock.Set(dbtest.T1.Add(m.model.now))
			pick(t, steps...)(t)
		},
		compare: m.compare,
		finish:  func(*rapid.T) {},
	}
}

// treeMachine makes each write twice: in the database and in the model.
type treeMachine struct {
	db    *dbtest.DB
	model *tree
	judge *judge
}

// refused is the judge's verdict on a write that names a node. A write that
// affects no row counts as refused if a policy hides the node.
func (m *treeMachine) refused(t *rapid.T, err error, n *node) bool {
	table := "notes"
	if slices.Contains(m.model.folders, n) {
		table = "folders"
	}
	hidden := m.judge.hides(table, n.name)
	return m.judge.refused(t, err, hidden) || err == nil && hidden && m.judge.idle
}

func anyName(t *rapid.T) string { return pick(t, "red", "blue") }

func (m *treeMachine) anyParent(t *rapid.T) *node {
	return pick(t, append([]*node{nil}, m.model.folders...)...)
}

func (n *node) key() *uint {
	if n == nil {
		return nil
	}
	return copied(&n.id)
}

// anyNode draws a folder or a note, with its table and a struct that has its key.
func (m *treeMachine) anyNode(t *rapid.T) (*node, []*node, any) {
	if oneIn(t, 3) {
		n := pick(t, m.model.notes...)
		return n, m.model.notes, &Note{Entry: Entry{ID: n.id}}
	}
	n := pick(t, m.model.folders...)
	return n, m.model.folders, &Folder{Entry: Entry{ID: n.id}}
}

func (m *treeMachine) createFolder(t *rapid.T) {
	folder := &Folder{}
	m.create(t, folder, &folder.Entry, &m.model.folders)
}

func (m *treeMachine) createNote(t *rapid.T) {
	note := &Note{}
	m.create(t, note, &note.Entry, &m.model.notes)
}

func (m *treeMachine) create(t *rapid.T, row any, entry *Entry, table *[]*node) {
	n := &node{tenant: pick[uint](t, 1, 2), name: anyName(t), parent: m.anyParent(t)}
	*entry = Entry{TenantID: n.tenant, Name: n.name, ParentID: n.parent.key()}
	db := m.db.DB
	if fallback := m.judge.defaultOf("folders"); fallback != 0 && table == &m.model.folders && oneIn(t, 2) {
		t.Log("the next create omits the tenant")
		db, n.tenant = db.Omit("TenantID"), fallback
	}
	t.Logf("create %T %q in %d under %+v", row, n.name, n.tenant, n.parent)
	err := db.Create(row).Error
	if m.judge.refused(t, err, false) {
		return
	}
	require.NoError(t, err)
	n.id, *table = entry.ID, append(*table, n)
	claimPath(*table, n, "")
	require.Equal(t, n.slug, entry.Slug)
}

func (m *treeMachine) change(t *rapid.T) {
	n, table, row := m.anyNode(t)
	to, values := *n, map[string]any{}
	for range pick(t, 1, 1, 2) {
		switch pick(t, "name", "parent", "tenant") {
		case "name":
			to.name = anyName(t)
			values["name"] = to.name
		case "parent":
			to.parent = m.anyParent(t)
			values["parent_id"] = to.parent.key()
		default:
			to.tenant = pick[uint](t, 1, 2)
			values["tenant_id"] = to.tenant
		}
	}
	t.Logf("change %T %d to %q in %d under %+v", row, n.id, to.name, to.tenant, to.parent)
	err := m.db.Model(row).Updates(values).Error
	if m.refused(t, err, n) {
		return
	}
	if m.model.live(n) && to.parent.isWithin(n) {
		require.ErrorIs(t, err, sluggable.ErrCycle)
		return
	}
	require.NoError(t, err)
	m.model.change(table, n, to)
}

func (m *treeMachine) end(t *rapid.T) {
	n, _, row := m.anyNode(t)
	at := m.model.now
	if oneIn(t, 3) {
		t.Logf("delete %T %d", row, n.id)
		err := m.db.Delete(row).Error
		if m.refused(t, err, n) {
			return
		}
		require.NoError(t, err)
	} else {
		// The milliseconds tell this step's time from all others.
		at += pick[moment](t, 2, 6, 1000)*time.Second + (1+at/time.Second%999)*time.Millisecond
		t.Logf("schedule %T %d for %s", row, n.id, at)
		err := softdelete.Schedule(m.db.DB, row, dbtest.T1.Add(at))
		if m.refused(t, err, n) {
			return
		}
		if m.model.live(n) {
			require.NoError(t, err)
		} else {
			require.ErrorIs(t, err, softdelete.ErrDeleted)
		}
	}
	m.model.end(n, at)
}

func (m *treeMachine) restore(t *rapid.T) {
	n, _, row := m.anyNode(t)
	t.Logf("restore %T %d", row, n.id)
	err := softdelete.Restore(m.db.DB, row).Error
	if m.refused(t, err, n) {
		return
	}
	require.NoError(t, err)
	m.model.restore(n)
}

func (m *treeMachine) link(t *rapid.T) {
	n := pick(t, filter(m.model.folders, m.model.live)...)
	folder, live := &Folder{Entry: Entry{ID: n.id}}, filter(labelIDs, func(id uint) bool { return !m.model.deletedLabels[id] })
	id, how := pick(t, live...), pick(t, "append", "append", "unlink", "move", "replace")
	others := filter(n.labels, func(other uint) bool { return other != id })
	t.Logf("%s label %d of folder %d, which has %v", how, id, n.id, n.labels)
	hidden := m.judge.hides("pins", strconv.Itoa(int(id)))
	if how == "replace" {
		hidden = m.judge.hides("folders", n.name)
	}
	made := func(err error) bool {
		if m.judge.refused(t, err, hidden) {
			return false
		}
		require.NoError(t, err)
		return true
	}
	switch linked := len(others) < len(n.labels); {
	case how == "append":
		err := m.db.Model(folder).Association("Labels").Append(&Label{ID: id})
		// GORM adds a link with DoNothing, which allows the row to be passed over.
		if made(err) && !linked && (!m.judge.mayRefuse() || !m.judge.idle) {
			n.labels = append(n.labels, id)
		}
	case how == "unlink":
		if made(m.db.Model(folder).Association("Labels").Delete(&Label{ID: id})) && !hidden {
			n.labels = others
		}
	case how == "replace":
		wanted := rapid.Permutation(live).Draw(t, "labels")[:pick(t, 0, 1, len(live))]
		labels := make([]Label, len(wanted))
		for i, id := range wanted {
			labels[i].ID = id
		}
		if made(sortable.Replace(m.db.DB, folder, "Labels", labels)) {
			m.model.replaceLabels(n, wanted)
		}
	case linked:
		to := pick(t, 0, 1, 2, 9)
		if made(sortable.MoveTo(m.db.DB, &Pin{FolderID: n.id, LabelID: id}, to)) {
			n.labels = slices.Insert(others, min(to, len(others)), id)
		}
	default:
		require.ErrorIs(t, sortable.MoveToTop(m.db.DB, &Pin{FolderID: n.id, LabelID: id}), gorm.ErrRecordNotFound)
	}
}

func (m *treeMachine) hideLabel(t *rapid.T) {
	label := &Label{ID: pick(t, labelIDs[:3]...)}
	if m.model.deletedLabels[label.ID] = !m.model.deletedLabels[label.ID]; m.model.deletedLabels[label.ID] {
		require.NoError(t, m.db.Delete(label).Error)
	} else {
		require.NoError(t, softdelete.Restore(m.db.DB, label).Error)
	}
}

// comparePins checks the stored number of each link.
func (m *treeMachine) comparePins(t *rapid.T) {
	type link struct {
		FolderID, LabelID uint
		Position          int
	}
	var want, got []link
	for _, n := range m.model.folders {
		for position, id := range n.labels {
			want = append(want, link{n.id, id, position})
		}
	}
	require.NoError(t, m.db.Raw("SELECT folder_id, label_id, position FROM pins").Scan(&got).Error)
	require.ElementsMatch(t, want, got, "the stored pins")
}

// compareHistory checks that each slug which a node has given up still leads to it.
func (m *treeMachine) compareHistory(t *rapid.T, table string, nodes []*node) {
	type entry struct {
		OwnerID uint
		Slug    string
	}
	var stored []entry
	require.NoError(t, m.db.Raw("SELECT owner_id, slug FROM "+table+"_slug_history").Scan(&stored).Error)
	for _, n := range nodes {
		for _, past := range filter(n.past, func(s string) bool { return s != n.slug }) {
			require.Contains(t, stored, entry{n.id, past}, "the history of %s", table)
		}
	}
}

func (m *treeMachine) compare(t *rapid.T) {
	type seen struct {
		ID, Tenant uint
		Slug       string
		Ends       moment
	}
	for name, nodes := range map[string][]*node{"folders": m.model.folders, "notes": m.model.notes} {
		var stored []Entry
		var want, got []seen
		require.NoError(t, m.db.Raw("SELECT * FROM "+name+" ORDER BY id").Scan(&stored).Error)
		for _, e := range stored {
			got = append(got, seen{e.ID, e.TenantID, e.Slug, momentOf(e.EndsAt)})
		}
		for _, n := range nodes {
			want = append(want, seen{n.id, n.tenant, n.slug, n.ends})
		}
		require.Equal(t, want, got, "the stored %s", name)
		m.compareHistory(t, name, nodes)
	}
	m.comparePins(t)
	var folders []Folder
	require.NoError(t, m.db.Clauses(sortable.Ordered()).Preload("Labels").Preload("Notes").Order("id").Find(&folders).Error)
	live := filter(m.model.folders, m.model.live)
	require.Len(t, folders, len(live))
	for i, n := range live {
		require.Equal(t, n.id, folders[i].ID)
		require.Len(t, folders[i].Notes, len(filter(under(m.model.notes, n), m.model.live)))
		shown := filter(n.labels, func(id uint) bool { return !m.model.deletedLabels[id] })
		require.True(t, slices.EqualFunc(shown, folders[i].Labels, func(id uint, l Label) bool { return id == l.ID }), "%v, not %v", folders[i].Labels, shown)
	}
}
