package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// MySQL quotes the duplicate value in its message, and 1020 is the number of an error that is worth another try.
func TestADuplicateThatReadsLikeAnErrorNumberIsNotTriedAgain(t *testing.T) {
	type Post struct {
		ID       uint
		Title    string            `gorm:"size:60" softdelete:"unique"`
		Slug     string            `gorm:"size:60" sluggable:"from:Title"`
		Position sortable.Position `sortable:"position"`
		softdelete.Deletable
	}
	const title, handful = "Cloudflare Error 1020", 20
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{})
		deleted := &Post{Title: title}
		dbtest.OK(t, db.Create(deleted))
		dbtest.OK(t, db.Delete(deleted))
		dbtest.OK(t, db.Create(&Post{Title: title}))
		before := dump(t, db)

		sent := len(db.Statements(func() { require.Error(t, db.Create(&Post{Title: title}).Error) }))
		require.LessOrEqual(t, sent, handful, "statements of Create")

		sent = len(db.Statements(func() { require.ErrorIs(t, softdelete.Restore(db.DB, deleted).Error, softdelete.ErrConflict) }))
		assert.LessOrEqual(t, sent, handful, "statements of Restore")
		assert.Equal(t, before, dump(t, db))
	})
}
