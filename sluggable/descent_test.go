package sluggable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// Waypoint has room for a path that goes round a circle many times.
type Waypoint struct {
	ID       uint
	Name     string
	ParentID *uint
	Parent   *Waypoint
	Slug     string `gorm:"size:700" sluggable:"from:Name;parent:Parent"`
}

// route stores a row for each letter, by keys from 1, each below the one before.
func route(t *testing.T, db *dbtest.DB, letters string) {
	t.Helper()
	dbtest.OK(t, db.Exec("UPDATE waypoints SET parent_id = NULL"))
	db.Empty("waypoints")
	var parent *uint
	for i, letter := range letters {
		parent = &create(t, db, Waypoint{ID: uint(i + 1), Name: string(letter), ParentID: parent}).ID
	}
}

func TestARenameInAStoredCircleEndsAtOnce(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Waypoint{})
		rename := func(keys []int) error { return db.Model(&Waypoint{}).Where(keys).Update("name", "x").Error }
		route(t, db, "abcde")
		inATree := len(db.Statements(func() { require.NoError(t, rename([]int{1})) }))
		byLength := map[int][][]int{1: {{1}}, 2: {{1}, {2}, {1, 2}}, 4: {{1}, {3}, {1, 3}, {1, 2, 3, 4}}}
		for last, renames := range byLength {
			route(t, db, "abcd")
			dbtest.OK(t, db.Exec("UPDATE waypoints SET parent_id = ? WHERE id = 1", last))
			for _, keys := range renames {
				statements := db.Statements(func() { require.ErrorIs(t, rename(keys), sluggable.ErrCycle, keys) })
				rounds := min(len(keys), 2)
				assert.LessOrEqual(t, len(statements), rounds*inATree+2, "%v in a circle of %d", keys, last)
			}
			assert.Equal(t, []string{"a", "a/b", "a/b/c", "a/b/c/d"}, slugs(t, db, "waypoints"))

			dbtest.OK(t, db.Model(&Waypoint{ID: 1}).Updates(map[string]any{"name": "x", "parent_id": nil}))
			assert.Equal(t, []string{"x", "x/b", "x/b/c", "x/b/c/d"}, slugs(t, db, "waypoints"))
		}
	})
}

func TestRenamesAtSeveralHeightsOfOneBranchAreNoCircle(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Waypoint{})
		route(t, db, "abcdefgh")
		dbtest.OK(t, db.Model(&Waypoint{}).Where([]int{1, 3, 6, 8}).Update("name", "x"))
		assert.Equal(t, "x/b/x/d/e/x/g/x", slugs(t, db, "waypoints")[7])
	})
}

func TestARowBelowAStoredCircleCanBeRenamed(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Waypoint{})
		route(t, db, "abcd")
		dbtest.OK(t, db.Exec("UPDATE waypoints SET parent_id = 2 WHERE id = 1"))
		dbtest.OK(t, db.Model(&Waypoint{ID: 3}).Update("name", "x"))
		assert.Equal(t, []string{"a", "a/b", "a/b/x", "a/b/x/d"}, slugs(t, db, "waypoints"))
	})
}
