package manual_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Hooked does with GORM alone what Tagged does with the plugins.
type Hooked struct {
	gorm.Model
	Title    string
	Slug     string `gorm:"size:40;uniqueIndex"`
	Position int
}

func (h *Hooked) BeforeSave(tx *gorm.DB) error {
	var taken int64
	h.Slug = strings.ToLower(h.Title)
	err := tx.Model(&Hooked{}).Where("slug = ? AND id <> ?", h.Slug, h.ID).Count(&taken).Error
	if taken > 0 {
		h.Slug += "-1"
	}
	return err
}

func (h *Hooked) BeforeCreate(tx *gorm.DB) error {
	return tx.Model(&Hooked{}).Select("COALESCE(MAX(position) + 1, 0)").Scan(&h.Position).Error
}

type Tagged struct {
	ID       uint
	Title    string
	Slug     string `gorm:"size:40;uniqueIndex" sluggable:"from:Title"`
	Position int    `sortable:"position"`
	timestampable.Timestamps
	softdelete.Deletable
}

func TestTheREADMEsTableWithGORMAlone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := []Hooked{{Title: "A"}, {Title: "B"}, {Title: "C"}}
		dbtest.OK(t, db.Setup([]any{&Hooked{}}).Create(rows))
		assert.Equal(t, []int{0, 0, 0}, []int{rows[0].Position, rows[1].Position, rows[2].Position})

		db.Clock.Set(dbtest.T2)
		dbtest.OK(t, db.Save(&rows[0]))
		assert.True(t, rows[0].UpdatedAt.Equal(dbtest.T2))

		dbtest.OK(t, db.Delete(&Hooked{}, rows[0].ID))
		dbtest.OK(t, db.Save(&rows[0]))
		assert.NoError(t, db.First(&Hooked{}, rows[0].ID).Error)

		dbtest.OK(t, db.Model(&Hooked{}).Where("title = 'B'").Update("title", "D"))
		dbtest.OK(t, db.First(&rows[1]))
		assert.Equal(t, "b", rows[1].Slug)

		assert.Regexp(t, "(?i)unique|duplicate", db.Create([]Hooked{{Title: "Hello"}, {Title: "Hello"}}).Error)
	})
}

func TestTheREADMEsTableWithThePlugins(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New()).Setup([]any{&Tagged{}}, sortable.Migrate)
		rows := []Tagged{{Title: "Hello"}, {Title: "Hello"}, {Title: "C"}}
		dbtest.OK(t, db.Create(rows))
		assert.Equal(t, []int{0, 1, 2}, []int{rows[0].Position, rows[1].Position, rows[2].Position})
		assert.Equal(t, []string{"hello", "hello-1"}, []string{rows[0].Slug, rows[1].Slug})

		db.Clock.Set(dbtest.T2)
		dbtest.OK(t, db.Save(&rows[0]))
		assert.True(t, rows[0].UpdatedAt.Equal(dbtest.T1))

		dbtest.OK(t, db.Delete(&Tagged{}, rows[0].ID))
		assert.ErrorIs(t, db.Save(&rows[0]).Error, softdelete.ErrDeleted)

		dbtest.OK(t, db.Model(&Tagged{}).Where("title = 'C'").Update("title", "D"))
		dbtest.OK(t, db.First(&rows[2]))
		assert.Equal(t, "d", rows[2].Slug)
	})
}
