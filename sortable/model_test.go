package sortable_test

import (
	"flag"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// TestMain seeds rapid. Its flags, such as -rapid.seed=0, still override this.
func TestMain(m *testing.M) {
	dbtest.Must(flag.Set("rapid.seed", "4"))
	dbtest.Must(flag.Set("rapid.checks", "15"))
	dbtest.Must(flag.Set("rapid.nofailfile", "true"))
	os.Exit(m.Run())
}

// Slip is Card without the unique index.
type Slip struct {
	ID        uint
	List      int
	Name      string
	Position  sortable.Position `sortable:"position;group:List"`
	DeletedAt gorm.DeletedAt
}

// slices3 is what the table must hold, kept in plain slices.
type slices3 struct {
	lists [3][]string
	// deleted has the list and number that each soft-deleted row kept.
	deleted map[string][2]int
}

func (s *slices3) find(name string) (list, index int) {
	for list := range s.lists {
		if index := slices.Index(s.lists[list], name); index >= 0 {
			return list, index
		}
	}
	return -1, -1
}

func (s *slices3) take(name string) (list, index int) {
	list, index = s.find(name)
	s.lists[list] = slices.Delete(s.lists[list], index, index+1)
	return list, index
}

func (s *slices3) put(name string, list, index int) {
	if index < 0 {
		index += len(s.lists[list]) + 1
	}
	s.lists[list] = slices.Insert(s.lists[list], min(max(index, 0), len(s.lists[list])), name)
}

func (s *slices3) String() string {
	var words []string
	for _, list := range s.lists {
		words = append(words, strings.Join(list, ""))
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// trial runs each random operation on the table and on the slices.
type trial struct {
	slices3
	db     *gorm.DB
	copies map[string]*Slip
}

func (tr *trial) row(t *rapid.T) *Slip {
	names := slices.Concat(tr.lists[:]...)
	if len(names) == 0 {
		t.Skip("no rows")
	}
	return tr.copies[rapid.SampledFrom(names).Draw(t, "row")]
}

// some returns rows of one list, in any order.
func (tr *trial) some(t *rapid.T) (list int, names []string) {
	list, _ = tr.find(tr.row(t).Name)
	return list, rapid.SliceOfNDistinct(rapid.SampledFrom(tr.lists[list]), 1, len(tr.lists[list]), rapid.ID).Draw(t, "rows")
}

func drawList(t *rapid.T) int { return rapid.IntRange(0, 2).Draw(t, "list") }

func drawPosition(t *rapid.T) int { return rapid.IntRange(-8, 8).Draw(t, "position") }

func (tr *trial) create(t *rapid.T) {
	var rows []*Slip
	for range rapid.IntRange(1, 3).Draw(t, "count") {
		row := &Slip{List: drawList(t), Name: "<" + strconv.Itoa(len(tr.copies)) + ">"}
		tr.copies[row.Name], rows = row, append(rows, row)
		tr.put(row.Name, row.List, -1)
	}
	if rapid.Bool().Draw(t, "placed") {
		position := drawPosition(t)
		rows[0].Position = sortable.At(position)
		tr.take(rows[0].Name)
		tr.put(rows[0].Name, rows[0].List, position)
	}
	require.NoError(t, tr.db.Create(rows).Error)
}

func (tr *trial) moveTo(t *rapid.T) {
	row, position := tr.row(t), drawPosition(t)
	list, _ := tr.take(row.Name)
	tr.put(row.Name, list, position)
	require.NoError(t, sortable.MoveTo(tr.db, row, position))
	_, index := tr.find(row.Name)
	require.Equal(t, index, row.Position.Int())
}

func (tr *trial) moveAfter(t *rapid.T) {
	list, names := tr.some(t)
	row, anchor := names[0], names[len(names)-1]
	if row != anchor {
		tr.take(row)
		tr.put(row, list, slices.Index(tr.lists[list], anchor)+1)
	}
	require.NoError(t, sortable.MoveAfter(tr.db, tr.copies[row], tr.copies[anchor]))
}

// save writes a stale copy, whose group may be an old one.
func (tr *trial) save(t *rapid.T) {
	row := tr.row(t)
	row.List = rapid.SampledFrom([]int{row.List, drawList(t)}).Draw(t, "group")
	list, index := tr.take(row.Name)
	if list != row.List {
		index = -1
	}
	if rapid.Bool().Draw(t, "placed") {
		index = drawPosition(t)
		row.Position = sortable.At(index)
	}
	tr.put(row.Name, row.List, index)
	require.NoError(t, tr.db.Save(row).Error)
}

// saveSlice sends some rows of a list to distinct places.
func (tr *trial) saveSlice(t *rapid.T) {
	list, names := tr.some(t)
	places := rapid.SliceOfNDistinct(rapid.IntRange(0, len(tr.lists[list])-1), len(names), len(names), rapid.ID).Draw(t, "places")
	var rows []*Slip
	for i, name := range names {
		tr.take(name)
		tr.copies[name].List, tr.copies[name].Position = list, sortable.At(places[i])
		rows = append(rows, tr.copies[name])
	}
	for _, place := range slices.Sorted(slices.Values(places)) {
		tr.put(names[slices.Index(places, place)], list, place)
	}
	require.NoError(t, tr.db.Save(rows).Error)
}

func (tr *trial) reorder(t *rapid.T) {
	list, names := tr.some(t)
	var keys []uint
	for i, name := range slices.Clone(tr.lists[list]) {
		if slices.Contains(names, name) {
			next := names[len(keys)]
			tr.lists[list][i], keys = next, append(keys, tr.copies[next].ID)
		}
	}
	require.NoError(t, sortable.Reorder(tr.db, &Slip{}, keys))
}

func (tr *trial) regroup(t *rapid.T) {
	from, names := tr.some(t)
	to := drawList(t)
	for _, name := range slices.Clone(tr.lists[from]) {
		if from != to && slices.Contains(names, name) {
			tr.take(name)
			tr.put(name, to, -1)
		}
	}
	require.NoError(t, tr.db.Model(&Slip{}).Where("name IN ?", names).Update("list", to).Error)
}

func (tr *trial) remove(t *rapid.T) {
	names := slices.Compact([]string{tr.row(t).Name, tr.row(t).Name})
	db, hard := tr.db, rapid.Bool().Draw(t, "hard")
	if hard {
		db = db.Unscoped()
	}
	var rows []*Slip
	for _, name := range names {
		if list, index := tr.find(name); !hard {
			tr.deleted[name] = [2]int{list, index}
		}
		rows = append(rows, &Slip{ID: tr.copies[name].ID})
	}
	for _, name := range names {
		tr.take(name)
	}
	require.NoError(t, db.Delete(rows).Error)
}

func (tr *trial) restore(t *rapid.T) {
	if len(tr.deleted) == 0 {
		t.Skip("nothing is deleted")
	}
	name := rapid.SampledFrom(slices.Sorted(maps.Keys(tr.deleted))).Draw(t, "row")
	tr.put(name, tr.deleted[name][0], tr.deleted[name][1])
	delete(tr.deleted, name)
	require.NoError(t, tr.db.Unscoped().Model(tr.copies[name]).Update("deleted_at", nil).Error)
}

func TestRandomWritesOnStaleCopiesMatchPlainSlices(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Slip{}, &Card{})
		for _, table := range []string{"slips", "cards"} {
			t.Run(table, rapid.MakeCheck(func(t *rapid.T) {
				db.Empty(table)
				tr := &trial{slices3{deleted: map[string][2]int{}}, db.Table(table).Session(&gorm.Session{}), map[string]*Slip{}}
				t.Repeat(map[string]func(*rapid.T){
					"create": tr.create, "create more": tr.create, "MoveTo": tr.moveTo, "MoveAfter": tr.moveAfter, "Save": tr.save,
					"Save slice": tr.saveSlice, "Reorder": tr.reorder, "regroup": tr.regroup, "delete": tr.remove, "restore": tr.restore,
					"": func(t *rapid.T) {
						require.Equal(t, tr.String(), orderFrom(t, tr.db.Model(&Slip{}), "list", "position", 0))
					},
				})
			}))
		}
	})
}
