package lock_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// The names of the tables sort against their depth.
type (
	Workspace struct{ ID uint }
	Board     struct {
		ID          uint
		WorkspaceID uint
		Workspace   *Workspace
	}
	Account struct{ ID uint }
	Card    struct {
		ID      uint
		BoardID uint
		Board   *Board
	}
)

func tableOf(t *testing.T, db *gorm.DB, model any) change.Table {
	t.Helper()
	call, err := pipeline.For(db, "sortable")
	require.NoError(t, err)
	table, err := call.TableOf(model)
	require.NoError(t, err)
	return table.Table
}

func rowsOf(table change.Table, ids ...int64) lock.Parents {
	parents := lock.Parents{Table: table, Columns: table.Key()}
	for _, id := range ids {
		parents.Keys = append(parents.Keys, change.Tuple{change.Int(id)})
	}
	return parents
}

// steps describes each statement: the stages of its names, or the table and the number of its rows.
func steps(s *lock.Set) (described []string) {
	for step := range s.InOrder() {
		if len(step.Names) == 0 {
			described = append(described, fmt.Sprint(step.Parents.Table.Name, " ", len(step.Parents.Keys), " shared=", step.Parents.Shared))
			continue
		}
		var stages []int
		for _, name := range step.Names {
			stages = append(stages, name.Stage)
		}
		described = append(described, fmt.Sprint("stages ", stages))
	}
	return described
}

func TestLocksComeInOneOrderHoweverTheyAreAskedFor(t *testing.T) {
	db := dbtest.New(t, dbtest.SQLite).With(sortable.New()).DB
	cards := tableOf(t, db, &Card{})
	asks := []func(*lock.Set){
		func(s *lock.Set) { s.Add(lock.SparseList, nil, "lane", "1") },
		func(s *lock.Set) { s.Add(lock.Value, nil, "slug", "a") },
		func(s *lock.Set) { s.AddRows(change.Tuple{change.Int(7)}) },
		func(s *lock.Set) { s.Add(lock.List, nil, "position", "1") },
		func(s *lock.Set) { s.Add(lock.List, nil, "position", "2") },
		func(s *lock.Set) { s.Add(lock.Children, nil, "board", "1") },
		func(s *lock.Set) { s.AddParents(rowsOf(cards, 3)) },
		func(s *lock.Set) { s.Add(lock.Tree, nil, "tree") },
		func(s *lock.Set) { s.AddParents(rowsOf(tableOf(t, db, &Board{}), 1)) },
		func(s *lock.Set) { s.AddParents(rowsOf(tableOf(t, db, &Workspace{}), 1)) },
		func(s *lock.Set) { s.AddParents(rowsOf(tableOf(t, db, &Account{}), 1)) },
	}
	want := []string{
		"accounts 1 shared=false", "workspaces 1 shared=false", "boards 1 shared=false",
		"stages [1]", "cards 1 shared=false", "stages [2 3 3 4 5 6]",
	}
	var first []lock.Step
	for turn := range 2 * len(asks) {
		if asks = append(asks[1:], asks[0]); turn == len(asks) {
			slices.Reverse(asks)
		}
		s := lock.NewSet(cards)
		for _, ask := range asks {
			ask(s)
		}
		require.Equal(t, want, steps(s))
		all := slices.Collect(s.InOrder())
		if first == nil {
			first = all
		}
		require.Equal(t, first[len(first)-1].Names, all[len(all)-1].Names, "the order within a stage")
	}
}

func TestANameIsTakenOnce(t *testing.T) {
	s := lock.NewSet(tableOf(t, dbtest.New(t, dbtest.SQLite).With(sortable.New()).DB, &Card{}))
	for _, name := range [][]string{{"ab", "c"}, {"a", "bc"}, {"ab", "c"}} {
		s.Add(lock.List, nil, name...)
	}
	assert.Equal(t, []string{"stages [3 3]"}, steps(s))
}

func TestParentsInOneTableShareAStatementWithTheStrongerLock(t *testing.T) {
	db := dbtest.New(t, dbtest.SQLite).With(sortable.New()).DB
	boards, s := tableOf(t, db, &Board{}), lock.NewSet(tableOf(t, db, &Card{}))
	shared := rowsOf(boards, 1)
	shared.Shared = true
	s.AddParents(shared)
	require.Equal(t, []string{"boards 1 shared=true"}, steps(s))

	s.AddParents(rowsOf(boards, 2, 0))
	assert.Equal(t, []string{"boards 2 shared=false"}, steps(s), "the key 0 points at no row")
}

func TestLocksAfterTheOwnRowsCanBeLeftForLater(t *testing.T) {
	s := lock.NewSet(tableOf(t, dbtest.New(t, dbtest.SQLite).With(sortable.New()).DB, &Card{}))
	for stage := lock.Tree; stage <= lock.SparseList; stage++ {
		s.Add(stage, nil, "name")
	}
	s.DropAfterRows()
	assert.Equal(t, []string{"stages [1 2 3]"}, steps(s))
}
