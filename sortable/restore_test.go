package sortable_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// Counted has its deletion time as an integer.
type Counted struct {
	ID        uint
	List      int
	Name      string
	Position  sortable.Position `sortable:"position;group:List;unique"`
	DeletedAt int64             `softdelete:"at"`
}

// deleteInTurn makes one delete for each word, a second apart.
func deleteInTurn[T any](t *testing.T, db *dbtest.DB, words string) {
	t.Helper()
	for _, word := range strings.Fields(words) {
		db.Clock.Set(db.Clock.Now().Add(time.Second))
		dbtest.OK(t, db.Delete(new(T), "name IN ?", strings.Split(word, "")))
	}
}

// restoreAll returns the order that it leads to.
func restoreAll[T any](t *testing.T, db *dbtest.DB) string {
	t.Helper()
	dbtest.OK(t, softdelete.Restore(db.DB, new(T), "1 = 1"))
	return sparseOrder(t, db.Model(new(T)))
}

func checkOldOrder[T any](t *testing.T, db *dbtest.DB) {
	for _, deletes := range []string{"B A D C", "A C", "B D", "C A B", "D B E A C", "BD A E", "A CE B", "F B H G"} {
		fill[T](t, db, "ABCDE FGH")
		deleteInTurn[T](t, db, deletes)
		assert.Equal(t, "ABCDE FGH", restoreAll[T](t, db), "%T after %s", new(T), deletes)
	}
}

func TestOneRestoreUndoesTheLatestDeleteFirst(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Card{}, &Timed{}, &Counted{}, &Tile{})
		checkOldOrder[Card](t, db)
		checkOldOrder[Timed](t, db)
		checkOldOrder[Counted](t, db)
		checkOldOrder[Tile](t, db)
	})
}

func TestRestoredRowsKeepTheirOrderInAListThatHasShrunk(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fill[Card](t, setupDeletable(db, &Card{}), "ABC")
		deleteInTurn[Card](t, db, "B C A")
		dbtest.OK(t, softdelete.Restore(db.DB, &Card{}, "name <> 'A'"))
		assert.Equal(t, "BC", order[Card](t, db))
	})
}

func TestSparseRowsThatHadOneNumberReturnLatestFirst(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Tile](t, setupDeletable(db, &Tile{}), "AC B")
		deleteInTurn[Tile](t, db, "C")
		dbtest.OK(t, db.Model(rows["B"]).Update("list", 1))
		deleteInTurn[Tile](t, db, "B")
		assert.Equal(t, "ACB", restoreAll[Tile](t, db))
	})
}

func TestRowsWhoseTimeCameReturnAmongDeletedOnes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Timed{})
		for _, c := range [][2]string{{"BD", ""}, {"DB", ""}, {"DB", "E"}, {"CAB", ""}, {"FDE", "A"}, {"FDEACB", ""}} {
			rows := fill[Timed](t, db, "ABCDEF")
			for i, name := range c[0] {
				at := db.Clock.Now().Add(time.Duration(1+i) * time.Second)
				require.NoError(t, softdelete.Schedule(db.DB, rows[string(name)], at))
			}
			db.Clock.Set(db.Clock.Now().Add(time.Minute))
			deleteInTurn[Timed](t, db, c[1])
			assert.Equal(t, "ABCDEF", restoreAll[Timed](t, db), c)
		}
	})
}

func TestALongListThatWasDeletedRowByRowReturnsInOrder(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Counted{})
		const n = 3000
		rows, deleted := make([]Counted, n), make([]bool, n)
		for turn, i := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
			place := 0
			for _, gone := range deleted[:i] {
				if !gone {
					place++
				}
			}
			rows[i] = Counted{ID: uint(i + 1), Position: sortable.At(place)}
			if deleted[i] = turn < n-600; deleted[i] {
				rows[i].DeletedAt = int64(1 + turn)
			}
		}
		dbtest.OK(t, db.Clauses(sortable.Skip()).Create(rows))
		assert.Zero(t, repair(t, db.DB, &Counted{}), "the list is intact")
		dbtest.OK(t, db.Exec("UPDATE counteds SET position = position + 10000"))
		assert.Equal(t, 600, repair(t, db.DB, &Counted{}))
		dbtest.OK(t, softdelete.Restore(db.DB, &Counted{}, "1 = 1"))
		var misplaced int64
		dbtest.OK(t, db.Model(&Counted{}).Where("position <> id - 1").Count(&misplaced))
		assert.Zero(t, misplaced)
	})
}

func checkRepairThenRestore[T any](t *testing.T, db *dbtest.DB) {
	table := tableOf[T](t, db)
	for _, c := range []struct {
		positions []any
		// deleted has the rows of each delete, the earliest first.
		deleted, want string
	}{
		{[]any{10, 20, 30}, "B", "ABC"},
		{[]any{10, 20, 30}, "A", "ABC"},
		{[]any{10, 20, 30, 40, 50}, "BD", "ABCDE"},
		{[]any{10, 20, 30, 40, 50}, "B D", "ABCDE"},
		{[]any{50, 40, 30, 20, 10}, "C D B", "EDCBA"},
		{[]any{1, 2, 3, 4, 5}, "E C D", "ABCDE"},
		{[]any{0, 2, 1}, "B", "ACB"},
		{[]any{nil, nil, 7, 5}, "A C", "DCBA"},
		{[]any{math.MinInt64, math.MaxInt64, math.MaxInt64, -1}, "B A", "ADBC"},
	} {
		db.Empty(table)
		deletedAt := map[rune]any{}
		for i, word := range strings.Fields(c.deleted) {
			for _, name := range word {
				deletedAt[name] = dbtest.T1.Add(time.Duration(i) * time.Second)
			}
		}
		for i, position := range c.positions {
			name := rune('A' + i)
			dbtest.OK(t, db.Exec("INSERT INTO "+table+" (list, name, position, deleted_at) VALUES (1, ?, ?, ?)",
				string(name), position, deletedAt[name]))
		}
		repair(t, db.DB, new(T))
		assert.Zero(t, repair(t, db.DB, new(T)), "%s: %v", table, c)
		assert.Equal(t, c.want, restoreAll[T](t, db), "%s: %v", table, c)
	}
}

func TestRepairKeepsADeletedRowBetweenItsNeighbours(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Card{}, &Slip{}, &Tile{})
		checkRepairThenRestore[Card](t, db)
		checkRepairThenRestore[Slip](t, db)
		checkRepairThenRestore[Tile](t, db)
	})
}

func TestDeletedRowsKeepTheirPlacesFromDenseToSparseAndBack(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Slip{})
		for _, models := range [][]any{{&SparseSlip{}}, {&SparseSlip{}, &Slip{}}} {
			fill[Slip](t, db, "ABCDEF")
			deleteInTurn[Slip](t, db, "B E A D")
			for _, model := range models {
				repair(t, db.Table("slips"), model)
			}
			dbtest.OK(t, softdelete.Restore(db.Table("slips"), models[len(models)-1], "1 = 1"))
			assert.Equal(t, "ABCDEF", sparseOrder(t, db.Model(&Slip{})))
		}
	})
}
