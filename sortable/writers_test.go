package sortable_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// churn has 8 writers work on three lists, each with stale copies of its own
// rows. wrap runs one write. It returns the number of rows that must be left.
func churn[T any](t *testing.T, writes int, newRow func(list int) *T, wrap func(writer int, write func(*gorm.DB) error) error) int64 {
	var left [8]int64
	dbtest.Writers(t, len(left), func(writer int) error {
		random := rand.New(rand.NewPCG(1, uint64(writer)))
		var mine []*T
		for step := range writes {
			list, choice := 1+random.IntN(3), random.IntN(10)
			if len(mine) < 2 {
				choice = 0
			}
			random.Shuffle(len(mine), func(i, j int) { mine[i], mine[j] = mine[j], mine[i] })
			before := mine
			err := wrap(writer, func(db *gorm.DB) error {
				mine = before // The transaction may be tried again.
				switch choice {
				case 0, 1, 2:
					mine = append(mine, newRow(list))
					return db.Create(mine[len(mine)-1]).Error
				case 3:
					return sortable.MoveTo(db, mine[0], random.IntN(12)-4)
				case 4:
					if err := sortable.Swap(db, mine[0], mine[1]); !errors.Is(err, sortable.ErrDifferentList) {
						return err
					}
					return nil
				case 5:
					return db.Model(mine[0]).Update("list", list).Error
				case 6:
					return db.Model(mine[0]).Updates(map[string]any{"list": list, "position": 0}).Error
				case 7:
					return db.Model(mine[:2]).Update("list", list).Error
				}
				row := mine[0]
				mine = mine[1:]
				return db.Delete(row).Error
			})
			if err != nil {
				return fmt.Errorf("writer %d, step %d, kind %d: %w", writer, step, choice, err)
			}
		}
		left[writer] = int64(len(mine))
		return nil
	})
	var total int64
	for _, n := range left {
		total += n
	}
	return total
}

func checkChurn[T any](t *testing.T, db *dbtest.DB, writes int, newRow func(list int) *T, inTransaction func(writer int) bool) {
	db.Empty(tableOf[T](t, db))
	want := churn(t, writes, newRow, func(writer int, write func(*gorm.DB) error) error {
		if inTransaction(writer) {
			return db.Transact(db.DB, write)
		}
		return write(db.DB)
	})
	order[T](t, db)
	var count int64
	dbtest.OK(t, db.Model(new(T)).Count(&count))
	assert.Equal(t, want, count)
}

func eachIsolationAndIndex(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	dbtest.EachIsolation(t, withEachIndex(test))
}

func newItem(list int) *Item { return &Item{List: list, Name: "x"} }

func never(int) bool { return false }

func mostly(writer int) bool { return writer > 2 }

func TestEightWritersKeepTheInvariant(t *testing.T) {
	eachIsolationAndIndex(t, func(t *testing.T, db *dbtest.DB) { checkChurn(t, db, 100, newItem, never) })
}

func TestEightWritersKeepTheInvariantInTheirOwnTransactions(t *testing.T) {
	eachIsolationAndIndex(t, func(t *testing.T, db *dbtest.DB) { checkChurn(t, db, 60, newItem, mostly) })
}

func TestEightWritersKeepTheInvariantWithSoftDeletes(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		checkChurn(t, setup(db, &Card{}), 40, func(list int) *Card { return &Card{List: list, Name: "x"} }, mostly)
	})
}

func TestEightWritersKeepCrossingLists(t *testing.T) {
	type Crossed struct {
		ID       uint
		List     int
		Shelf    int
		Name     string
		Position sortable.Position `sortable:"position;group:List"`
		OnShelf  sortable.Position `sortable:"position;group:Shelf"`
	}
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		checkChurn(t, setup(db, &Crossed{}), 40, func(list int) *Crossed { return &Crossed{List: list, Shelf: rand.IntN(3), Name: "x"} }, mostly)
		orderFrom(t, db.Model(&Crossed{}), "shelf", "on_shelf", 0)
	})
}

func TestEightWritersAppendToOneList(t *testing.T) {
	eachIsolationAndIndex(t, func(t *testing.T, db *dbtest.DB) {
		dbtest.Writers(t, 8, func(int) (err error) {
			for i := 0; i < 100 && err == nil; i++ {
				err = db.Create(newItem(1)).Error
			}
			return err
		})
		assert.Len(t, order[Item](t, db), 800)
	})
}

func TestTransactionsThatAppendAndThenMoveDoNotDeadlock(t *testing.T) {
	eachIsolationAndIndex(t, func(t *testing.T, db *dbtest.DB) {
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 12 && err == nil; i++ {
				err = db.Transact(db.DB, func(tx *gorm.DB) error {
					row := newItem(writer % 4)
					if err := tx.Create(row).Error; err != nil {
						return err
					}
					return sortable.MoveToTop(tx, row)
				})
			}
			return err
		})
		assert.Len(t, order[Item](t, db), 96+3)
	})
}

func TestSpellingsOfOneGroupShareTheirLock(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Worded{})
		spellings := []string{"straße", "STRASE", "Stráße ", "strase"}
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 15 && err == nil; i++ {
				err = db.Create(&Worded{Word: spellings[writer%4]}).Error
			}
			return err
		})
		changed, err := sortable.Repair(db.DB, &Worded{})
		require.NoError(t, err)
		assert.Zero(t, changed)
	})
}

func TestUnrelatedListsDoNotQueue(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer")
		}
		rows := fill[Item](t, setup(db, &Item{}), "ABC DEF GHI")
		work := func(db *gorm.DB, list int, first, last *Item) {
			dbtest.OK(t, db.Create(newItem(list)))
			require.NoError(t, sortable.MoveToTop(db, last))
			dbtest.OK(t, db.Delete(first))
		}
		require.NoError(t, db.Transaction(func(open *gorm.DB) error {
			work(open, 2, rows["D"], rows["F"])
			// A write that queued would wait for this transaction for ever.
			ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
			defer cancel()
			work(db.WithContext(ctx), 1, rows["A"], rows["C"])
			work(db.WithContext(ctx), 3, rows["G"], rows["I"])
			return nil
		}))
		assert.Equal(t, "CBx FEx IHx", order[Item](t, db))
	})
}

func TestAnOldSnapshotNeverCorruptsAList(t *testing.T) {
	type write = func(*gorm.DB, map[string]*Item) error
	add := func(db *gorm.DB, _ map[string]*Item) error { return db.Create(newItem(1)).Error }
	remove := func(name string) write {
		return func(db *gorm.DB, rows map[string]*Item) error { return db.Delete(&Item{ID: rows[name].ID}).Error }
	}
	nothing := func(*gorm.DB, map[string]*Item) error { return nil }
	cases := []struct {
		meanwhile, inside write
		refused, done     string
	}{
		{add, add, "ABCx", "ABCxx"},
		{add, remove("A"), "ABCx", "BCx"},
		{add, remove("C"), "ABCx", "ABx"},
		{remove("C"), add, "AB", "ABx"},
		{nothing, remove("A"), "", "BC"},
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer")
		}
		unique := db.Migrator().HasIndex(&Item{}, "by_hand")
		levels := []sql.IsolationLevel{sql.LevelRepeatableRead, sql.LevelSerializable}
		if db.Server == dbtest.MySQL {
			levels = levels[:1] // Its SERIALIZABLE reads lock, so nothing happens meanwhile.
		}
		check := func(db *dbtest.DB, migrated bool) {
			for i := range len(cases) * len(levels) {
				c, level := cases[i%len(cases)], levels[i/len(cases)]
				rows := fill[Item](t, db, "ABC")
				err := db.Transaction(func(tx *gorm.DB) error {
					dbtest.OK(t, tx.Find(&[]Item{}))
					require.NoError(t, c.meanwhile(db.DB, rows))
					return c.inside(tx, rows)
				}, &sql.TxOptions{Isolation: level})
				switch {
				case db.Server == dbtest.MySQL, (unique || migrated) && c.refused == "":
					require.NoError(t, err)
					assert.Equal(t, c.done, order[Item](t, db))
				case migrated:
					require.ErrorContains(t, err, "SQLSTATE 40001")
					assert.Equal(t, c.refused, order[Item](t, db))
				case unique:
					require.Error(t, err)
					require.NotErrorIs(t, err, sortable.ErrUnsupported)
					assert.Equal(t, c.refused, order[Item](t, db))
				default:
					require.ErrorIs(t, err, sortable.ErrUnsupported)
					require.ErrorContains(t, err, "REPEATABLE READ")
				}
			}
		}
		check(db, true)
		if db.Server == dbtest.Postgres {
			check(db.WithoutLockTables().With(sortable.New()), false)
			require.NoError(t, sortable.Migrate(db.DB, &Item{}))
		}
	})
}

func TestBulkWritesDoNotDeadlockWithShifts(t *testing.T) {
	type Noted struct {
		ID       uint
		List     int
		Name     string
		Views    int               `gorm:"default:0"`
		Position sortable.Position `sortable:"position;group:List"`
		timestampable.Timestamps
	}
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Noted](t, setup(db.With(timestampable.New()), &Noted{}), "ABCDEF GHIJKL")
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for i := 0; i < 15 && err == nil; i++ {
				if writer < 3 {
					err = db.Model(&Noted{}).Where("list > 0").Update("views", gorm.Expr("views + 1")).Error
				} else {
					err = sortable.MoveTo(db.DB, &Noted{ID: rows[string(rune('A'+rand.IntN(12)))].ID}, -rand.IntN(2))
				}
			}
			return err
		})
		assert.Len(t, order[Noted](t, db), 13)
		var views []int
		dbtest.OK(t, db.Model(&Noted{}).Distinct().Pluck("views", &views))
		assert.Equal(t, []int{45}, views)
	})
}

// MySQL would rather scan a table than follow an index through most of it.
func TestAShiftOfMostOfATableWaitsForNoOtherList(t *testing.T) {
	eachIsolationAndIndex(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		other := newItem(2)
		dbtest.OK(t, db.Create(other))
		rows := make([]*Item, 60)
		for i := range rows {
			rows[i] = newItem(1)
		}
		dbtest.OK(t, db.Create(rows))
		holder := db.Begin()
		defer holder.Rollback()
		dbtest.OK(t, holder.Model(other).Update("name", "held"))

		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		require.NoError(t, sortable.MoveToTop(db.WithContext(ctx), rows[59]))
		require.NoError(t, db.WithContext(ctx).Transaction(func(tx *gorm.DB) error { return sortable.MoveToTop(tx, rows[58]) }))
		var top []uint
		dbtest.OK(t, db.Model(&Item{}).Where("list = 1").Order("position").Limit(3).Pluck("id", &top))
		assert.Equal(t, []uint{rows[58].ID, rows[59].ID, rows[0].ID}, top)
	})
}
