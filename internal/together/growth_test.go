package together_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Remark is a tree with every behavior that goes up or down one.
type Remark struct {
	ID       uint
	Name     string
	ParentID *uint
	Parent   *Remark           `timestampable:"touch"`
	Replies  []Remark          `gorm:"foreignKey:ParentID" softdelete:"cascade"`
	Slug     string            `gorm:"size:700;index" sluggable:"from:Name;parent:Parent;unique:false"`
	Position sortable.Position `sortable:"position;group:ParentID"`
	timestampable.Timestamps
	softdelete.Deletable
}

// effort is what one write takes.
type effort struct {
	write                   string
	statements, allocations int
}

// effortsOf stores n rows below a top, which is below a root, and runs each write on the top.
// The keys of those rows start at 3, and parentOf gives their parents.
func effortsOf(t *testing.T, server string, n uint, parentOf func(key uint) uint) (efforts []effort) {
	t.Helper()
	db := dbtest.New(t, server).With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New())
	db.Setup([]any{&Remark{}}, softdelete.Migrate, sluggable.Migrate, sortable.Migrate)
	fill := func() {
		root := uint(1)
		rows := []Remark{{ID: 2, Name: "a", ParentID: &root}}
		for key := uint(3); key < n+3; key++ {
			parent := parentOf(key)
			rows = append(rows, Remark{ID: key, Name: "a", ParentID: &parent})
		}
		db.Clock.Set(dbtest.T1)
		dbtest.OK(t, db.Create(rows))
	}
	now := dbtest.T1
	run := func(name string, write func() error) {
		now = now.Add(dbtest.T2.Sub(dbtest.T1))
		db.Clock.Set(now)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		statements := db.Statements(func() { require.NoError(t, write(), name) })
		runtime.ReadMemStats(&after)
		efforts = append(efforts, effort{name, len(statements), int(after.Mallocs - before.Mallocs)})
	}
	requireStamped := func(rows uint) {
		t.Helper()
		require.EqualValues(t, rows, count(t, db, "remarks WHERE updated_at = ?", now), efforts[len(efforts)-1].write)
	}
	dbtest.OK(t, db.Create(&Remark{ID: 1, Name: "root"}))
	fill()
	run("rename", func() error { return db.Model(&Remark{ID: 2}).Update("name", "b").Error })
	requireStamped(n + 2)
	run("delete", func() error { return db.Delete(&Remark{}, 2).Error })
	requireStamped(n + 2)
	run("restore", func() error { return softdelete.Restore(db.DB, &Remark{}, 2).Error })
	requireStamped(n + 2)
	run("remove", func() error { return db.Unscoped().Delete(&Remark{}, 2).Error })
	requireStamped(1)
	fill()
	dbtest.OK(t, db.Delete(&Remark{}, 2))
	dbtest.OK(t, db.Exec("UPDATE remarks SET position = position + 5"))
	run("repair", func() error {
		_, err := sortable.Repair(db.DB, &Remark{})
		return err
	})
	run("purge", func() error {
		_, err := softdelete.Purge(db.DB, &Remark{}, now)
		return err
	})
	require.Equal(t, 1, count(t, db, "remarks"))
	return efforts
}

// The test is not parallel, as it counts the allocations of the whole process.
func TestCostGrowsNoFasterThanTheWork(t *testing.T) {
	for _, shape := range []struct {
		name     string
		size     uint
		parentOf func(key uint) uint
		// statements is by how much they may grow with ten times the size.
		statements int
	}{
		{"depth", 10, func(key uint) uint { return key - 1 }, 10},
		{"rows", 40, func(uint) uint { return 2 }, 1},
		// Every second row starts a list, for the row after it.
		{"lists", 40, func(key uint) uint { return []uint{key - 1, 2}[key%2] }, 1},
	} {
		for _, server := range dbtest.Servers() {
			t.Run(shape.name+"/"+server, func(t *testing.T) {
				large := effortsOf(t, server, 10*shape.size, shape.parentOf)
				for i, small := range effortsOf(t, server, shape.size, shape.parentOf) {
					t.Log(small, large[i])
					assert.LessOrEqual(t, large[i].statements, shape.statements*small.statements, small.write)
					assert.LessOrEqual(t, large[i].allocations, 12*small.allocations, small.write)
				}
			})
		}
	}
}
