package released_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// The dumps were written with these models, so they must not change.

type Section struct {
	ID       uint
	Name     string     `gorm:"size:100" translatable:"true"`
	Slug     string     `gorm:"size:100;uniqueIndex" sluggable:"from:Name;history" translatable:"true"`
	Code     string     `gorm:"size:10" softdelete:"unique"`
	Articles []*Article `softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Article struct {
	ID          uint
	SectionID   uint
	Section     *Section          `timestampable:"touch"`
	Title       string            `gorm:"size:100;index" translatable:"true"`
	Slug        string            `gorm:"size:190" sluggable:"from:Title;parent:Section;history" translatable:"true"`
	Position    sortable.Position `sortable:"position;group:SectionID;unique"`
	Status      string            `gorm:"size:20"`
	PublishedAt *time.Time        `timestampable:"on:change;field:Status;value:published"`
	Tags        []Tag             `gorm:"many2many:taggings"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Tag struct {
	ID   uint
	Name string `gorm:"size:20"`
}

type Tagging struct {
	ArticleID uint              `gorm:"primaryKey"`
	TagID     uint              `gorm:"primaryKey"`
	Position  sortable.Position `sortable:"position;group:ArticleID"`
}

var (
	models     = []any{&Tag{}, &Section{}, &Article{}, &Tagging{}}
	migrations = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}
)

func register(t *testing.T, db *dbtest.DB, options ...translatable.Option) *dbtest.DB {
	t.Helper()
	db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en", options...))
	require.NoError(t, db.SetupJoinTable(&Article{}, "Tags", &Tagging{}))
	return db
}
