package sortable_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestEightWritersKeepASparseList(t *testing.T) {
	t.Parallel()
	for _, inTransactions := range []bool{false, true} {
		t.Run(fmt.Sprint("in transactions: ", inTransactions), func(t *testing.T) {
			dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
				setup(db, &Tile{})
				var left atomic.Int64
				dbtest.Writers(t, 8, func(writer int) error {
					w := sparseWriter{db: db, random: rand.New(rand.NewPCG(1, uint64(writer))), inTransactions: inTransactions}
					defer func() { left.Add(int64(len(w.mine))) }()
					for step := range 100 {
						if err := w.write(); err != nil {
							return fmt.Errorf("writer %d, step %d: %w", writer, step, err)
						}
					}
					return nil
				})
				assert.EqualValues(t, left.Load(), strings.Count(tiles(t, db), "x"))
			})
		})
	}
}

// sparseWriter works on its own rows, in three lists that all share.
type sparseWriter struct {
	db             *dbtest.DB
	random         *rand.Rand
	inTransactions bool
	mine           []*Tile
}

func (w *sparseWriter) write() error {
	list, choice := 1+w.random.IntN(3), w.random.IntN(10)
	if len(w.mine) == 0 || choice < 3 {
		w.mine = append(w.mine, &Tile{List: list, Name: "x"})
		return w.db.Create(w.mine[len(w.mine)-1]).Error
	}
	i := w.random.IntN(len(w.mine))
	row, anchor, place := w.mine[i], &Tile{ID: 1 + w.random.UintN(30)}, w.random.IntN(6)-2
	move := []func(*gorm.DB) error{
		func(db *gorm.DB) error { return db.Delete(row).Error },
		func(db *gorm.DB) error { return sortable.MoveTo(db, row, place) },
		func(db *gorm.DB) error { return sortable.MoveTo(db, row, 1) },
		func(db *gorm.DB) error { return sortable.MoveDown(db, row) },
		func(db *gorm.DB) error { return db.Model(row).Update("list", list).Error },
		func(db *gorm.DB) error {
			return db.Model(row).Updates(map[string]any{"list": list, "position": 1}).Error
		},
		func(db *gorm.DB) error { // The anchor is anyone's row, and may be in any list.
			if err := sortable.MoveBefore(db, row, anchor); !errors.Is(err, sortable.ErrDifferentList) && !errors.Is(err, gorm.ErrRecordNotFound) {
				return err
			}
			return nil
		},
	}[choice-3]
	if choice == 3 {
		w.mine = slices.Delete(w.mine, i, i+1)
	}
	if !w.inTransactions {
		return move(w.db.DB)
	}
	return w.db.Transact(w.db.DB, func(tx *gorm.DB) error {
		if err := tx.Model(&Tile{ID: row.ID}).Update("owner_id", w.random.Uint32()>>1).Error; err != nil {
			return err
		}
		return move(tx)
	})
}

func TestSpacingOutPassesOverARowThatAnotherHolds(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer")
		}
		rows := fill[Tile](t, setup(db, &Tile{}), "ABCDEF")
		dbtest.OK(t, db.Exec("UPDATE tiles SET position = -1 - position"))
		for i, name := range "ABCDEF" {
			dbtest.OK(t, db.Exec("UPDATE tiles SET position = ? WHERE name = ?", i, string(name)))
		}
		// A write that waited for the open transaction would wait for ever.
		ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
		defer cancel()
		require.NoError(t, db.Transaction(func(open *gorm.DB) error {
			dbtest.OK(t, open.Model(rows["B"]).Update("name", "b"))
			require.NoError(t, sortable.MoveAfter(db.WithContext(ctx), rows["F"], &Tile{ID: rows["B"].ID}))
			dbtest.OK(t, db.WithContext(ctx).Delete(rows["E"]))
			return sortable.MoveToTop(open, rows["B"])
		}))
		assert.Equal(t, "bAFCD", tiles(t, db))

		require.NoError(t, db.Transaction(func(open *gorm.DB) error {
			require.NoError(t, sortable.Lock(open, rows["A"]))
			dbtest.OK(t, db.WithContext(ctx).Delete(rows["D"]))
			brief, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
			defer cancel()
			require.ErrorIs(t, db.WithContext(brief).Create(&Tile{List: 1}).Error, context.DeadlineExceeded, "Lock holds the list")
			return nil
		}))
	})
}
