//go:build size

package sortable_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestTenThousandMovesIntoOneGapWriteFewRows(t *testing.T) {
	t.Parallel()
	// Each move lands beside the last one's row, on the side that side gives.
	for name, side := range map[string]func(i int) int{"before": func(int) int { return 0 }, "in turn": func(i int) int { return i % 2 }} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const moves, standing = 10_000, 1_000
			db := setup(dbtest.New(t, dbtest.SQLite), &Tile{})
			rows := make([]Tile, standing+moves)
			dbtest.OK(t, db.Create(rows))
			var written, before int
			require.NoError(t, db.Transaction(func(tx *gorm.DB) (err error) {
				dbtest.OK(t, tx.Raw("SELECT total_changes()").Scan(&before))
				anchor := &rows[standing/2]
				for i := 0; i < moves && err == nil; i++ {
					row := &rows[standing+i]
					err, anchor = []func(*gorm.DB, any, any) error{sortable.MoveBefore, sortable.MoveAfter}[side(i)](tx, row, anchor), row
				}
				return errors.Join(err, tx.Raw("SELECT total_changes() - ?", before).Scan(&written).Error)
			}))
			t.Logf("%.1f rows written for each move", float64(written)/moves)
			assert.GreaterOrEqual(t, written, moves)
			assert.LessOrEqual(t, written, 20*moves)
			place, err := sortable.Index(db.DB, &rows[standing/2])
			require.NoError(t, err)
			assert.Equal(t, standing/2+moves, place)
			tiles(t, db)
		})
	}
}
