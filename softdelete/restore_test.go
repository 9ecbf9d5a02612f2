package softdelete_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// With the clock frozen, undoing any deletes in reverse passes through the
// same states again, in any graph of rows, cycles included.
func TestRestoresInReverseUndoDeletesExactly(t *testing.T) {
	t.Parallel()
	db := setup(dbtest.New(t, dbtest.SQLite), &Folder{})
	rapid.Check(t, func(r *rapid.T) {
		const size = 8
		db.Empty("folders")
		for id := uint(1); id <= size; id++ {
			require.NoError(r, db.Create(&Folder{ID: id, Name: fmt.Sprint(id)}).Error)
		}
		for i, parent := range rapid.SliceOfN(rapid.IntRange(0, size), size, size).Draw(r, "parents") {
			require.NoError(r, db.Exec("UPDATE folders SET parent_id = NULLIF(?, 0) WHERE id = ?", parent, i+1).Error)
		}
		type undo struct {
			id     int
			before []string
		}
		var undos []undo
		for _, id := range rapid.SliceOfN(rapid.IntRange(1, size), 1, size).Draw(r, "deletes") {
			before := names[Folder](t, db.DB)
			result := db.Delete(&Folder{}, id)
			require.NoError(r, result.Error)
			if result.RowsAffected == 1 {
				undos = append(undos, undo{id, before})
			}
			require.Empty(r, names[Folder](t, db.Where("parent_id IN (SELECT id FROM folders WHERE deleted_at IS NOT NULL)")))
		}
		for _, u := range slices.Backward(undos) {
			require.NoError(r, softdelete.Restore(db.DB, &Folder{}, u.id).Error)
			require.Equal(r, u.before, names[Folder](t, db.DB))
		}
	})
}
