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

// SparseSlip is Slip in a sparse list.
type SparseSlip struct {
	ID        uint
	List      int
	Name      string
	Position  sortable.Position `sortable:"position;group:List;sparse"`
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
	sparse bool
}

// one returns the row as the model under test.
func (tr *trial) one(row *Slip) any {
	if tr.sparse {
		return (*SparseSlip)(row)
	}
	return row
}

func (tr *trial) many(rows []*Slip) any {
	if !tr.sparse {
		return rows
	}
	converted := make([]*SparseSlip, len(rows))
	for i, row := range rows {
		converted[i] = (*SparseSlip)(row)
	}
	return converted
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
	require.NoError(t, tr.db.Create(tr.many(rows)).Error)
}

func (tr *trial) moveTo(t *rapid.T) {
	row, position := tr.row(t), drawPosition(t)
	list, _ := tr.take(row.Name)
	tr.put(row.Name, list, position)
	require.NoError(t, sortable.MoveTo(tr.db, tr.one(row), position))
	_, index := tr.find(row.Name)
	place, err := sortable.Index(tr.db, tr.one(row))
	require.NoError(t, err)
	last, err := sortable.Last(tr.db, tr.one(row))
	require.NoError(t, err)
	require.Equal(t, []int{index, len(tr.lists[list]) - 1, tr.stored(t, row)}, []int{place, last, row.Position.Int()})
}

func (tr *trial) stored(t *rapid.T, row *Slip) (position int) {
	require.NoError(t, tr.db.Select("position").Where("id = ?", row.ID).Scan(&position).Error)
	return position
}

func (tr *trial) step(t *rapid.T) {
	row, down := tr.row(t), rapid.Bool().Draw(t, "down")
	if list, index := tr.take(row.Name); down {
		tr.put(row.Name, list, index+1)
		require.NoError(t, sortable.MoveDown(tr.db, tr.one(row)))
	} else {
		tr.put(row.Name, list, max(index-1, 0))
		require.NoError(t, sortable.MoveUp(tr.db, tr.one(row)))
	}
}

func (tr *trial) swap(t *rapid.T) {
	list, names := tr.some(t)
	a, b := names[0], names[len(names)-1]
	i, j := slices.Index(tr.lists[list], a), slices.Index(tr.lists[list], b)
	tr.lists[list][i], tr.lists[list][j] = b, a
	require.NoError(t, sortable.Swap(tr.db, tr.one(tr.copies[a]), tr.one(tr.copies[b])))
}

func (tr *trial) moveBeside(t *rapid.T) {
	list, names := tr.some(t)
	row, anchor, side := names[0], names[len(names)-1], rapid.IntRange(0, 1).Draw(t, "side")
	if row != anchor {
		tr.take(row)
		tr.put(row, list, slices.Index(tr.lists[list], anchor)+side)
	}
	move := []func(*gorm.DB, any, any) error{sortable.MoveBefore, sortable.MoveAfter}[side]
	require.NoError(t, move(tr.db, tr.one(tr.copies[row]), tr.one(tr.copies[anchor])))
	require.Equal(t, tr.stored(t, tr.copies[anchor]), tr.copies[anchor].Position.Int())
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
	require.NoError(t, tr.db.Save(tr.one(row)).Error)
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
	require.NoError(t, tr.db.Save(tr.many(rows)).Error)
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
	require.NoError(t, sortable.Reorder(tr.db, tr.one(&Slip{}), keys))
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
	require.NoError(t, tr.db.Model(tr.one(&Slip{})).Where("name IN ?", names).Update("list", to).Error)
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
	require.NoError(t, db.Delete(tr.many(rows)).Error)
}

func (tr *trial) restore(t *rapid.T) {
	if len(tr.deleted) == 0 {
		t.Skip("nothing is deleted")
	}
	name := rapid.SampledFrom(slices.Sorted(maps.Keys(tr.deleted))).Draw(t, "row")
	list, index := tr.deleted[name][0], tr.deleted[name][1]
	if tr.sparse { // It returns to its number, and so below the rows with a lower one.
		var above int64
		require.NoError(t, tr.db.Where("list = ? AND position < ? AND deleted_at IS NULL", list, tr.stored(t, tr.copies[name])).Count(&above).Error)
		index = int(above)
	}
	tr.put(name, list, index)
	delete(tr.deleted, name)
	require.NoError(t, tr.db.Unscoped().Model(tr.one(tr.copies[name])).Update("deleted_at", nil).Error)
}

// squeeze numbers the rows of each list from first, with no gap.
func (tr *trial) squeeze(t *rapid.T, first int64) {
	require.NoError(t, tr.db.Where("deleted_at IS NULL").Update("position", gorm.Expr("id + ?", int64(1)<<60)).Error)
	for _, list := range tr.lists {
		for i, name := range list {
			require.NoError(t, tr.db.Where("id = ?", tr.copies[name].ID).Update("position", first+int64(i)).Error)
		}
	}
}

func (tr *trial) actions() map[string]func(*rapid.T) {
	actions := map[string]func(*rapid.T){
		"create": tr.create, "create more": tr.create, "MoveTo": tr.moveTo, "MoveBefore or MoveAfter": tr.moveBeside, "Save": tr.save,
		"MoveUp or MoveDown": tr.step, "Swap": tr.swap,
		"Save slice": tr.saveSlice, "Reorder": tr.reorder, "regroup": tr.regroup, "delete": tr.remove, "restore": tr.restore,
		"": func(t *rapid.T) {
			require.Equal(t, tr.String(), orderFrom(t, tr.db.Model(&Slip{}), "list", "position", 0))
		},
	}
	if tr.sparse {
		actions[""] = func(t *rapid.T) { require.Equal(t, tr.String(), sparseOrder(t, tr.db.Model(&SparseSlip{}))) }
		// With no gaps, and at either end of the numbers, most writes must space rows out.
		actions["squeeze"] = func(t *rapid.T) { tr.squeeze(t, 0) }
		actions["squeeze to a limit"] = func(t *rapid.T) {
			longest := int64(max(len(tr.lists[0]), len(tr.lists[1]), len(tr.lists[2])))
			tr.squeeze(t, rapid.SampledFrom([]int64{1 - 1<<53, 1<<53 - longest}).Draw(t, "first"))
		}
	}
	return actions
}

func TestRandomWritesOnStaleCopiesMatchPlainSlices(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"dense", "sparse"} {
		t.Run(kind, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				setup(db, &Slip{}, &Card{})
				for _, table := range []string{"slips", "cards"} {
					t.Run(table, rapid.MakeCheck(func(t *rapid.T) {
						db.Empty(table)
						tr := &trial{slices3{deleted: map[string][2]int{}}, db.Table(table).Session(&gorm.Session{}), map[string]*Slip{}, kind == "sparse"}
						tr.create(t)
						t.Repeat(tr.actions())
					}))
				}
			})
		})
	}
}
