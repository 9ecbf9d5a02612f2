package reference_test

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Gallery and Photo declare no unique index and no foreign key, so that the
// script runs to its end whichever plugins are missing.
type Gallery struct {
	ID       uint
	Title    string            `gorm:"size:60" translatable:"true"`
	Slug     string            `gorm:"size:60" translatable:"true" sluggable:"from:Title;history"`
	Position sortable.Position `sortable:"position"`
	Photos   []Photo           `gorm:"constraint:-" softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Photo struct {
	ID        uint
	GalleryID uint
	Gallery   *Gallery          `gorm:"constraint:-" timestampable:"touch"`
	Title     string            `gorm:"size:60" translatable:"true"`
	Slug      string            `gorm:"size:60" translatable:"true" sluggable:"from:Title;history"`
	Position  sortable.Position `sortable:"position;group:GalleryID"`
	timestampable.Timestamps
	softdelete.Deletable
}

// act is one write of the script. It returns the struct that it passed, if any.
type act func(db *gorm.DB) (any, *gorm.DB)

func german(db *gorm.DB) *gorm.DB {
	return db.WithContext(translatable.WithLocale(db.Statement.Context, "de"))
}

// The script has three parts. In the first, no behavior depends on another. The
// second adds a locale, and the third deletes.
var script = [...][]act{
	plain: {
		func(db *gorm.DB) (any, *gorm.DB) {
			galleries := []Gallery{
				{ID: 1, Title: "Red", Photos: []Photo{{ID: 1, Title: "Size"}, {ID: 2, Title: "Size"}, {ID: 3, Title: "Sea"}}},
				{ID: 2, Title: "Red", Position: sortable.At(0), Photos: []Photo{{ID: 4, Title: "Sky"}}},
			}
			return galleries, db.Create(galleries)
		},
		func(db *gorm.DB) (any, *gorm.DB) {
			photo := &Photo{ID: 3}
			return photo, db.Model(photo).Updates(map[string]any{"title": "Lake", "position": 0})
		},
		func(db *gorm.DB) (any, *gorm.DB) {
			photo := &Photo{ID: 2, GalleryID: 2, Title: "Sea"}
			return photo, db.Clauses(clause.OnConflict{UpdateAll: true}).Create(photo)
		},
	},
	localized: {
		func(db *gorm.DB) (any, *gorm.DB) {
			return nil, german(db).Model(&Photo{}).Where("gallery_id = 1").Update("title", "Größe")
		},
	},
	deleting: {
		func(db *gorm.DB) (any, *gorm.DB) {
			photo := &Photo{ID: 3}
			return photo, db.Delete(photo)
		},
		func(db *gorm.DB) (any, *gorm.DB) { return nil, german(db).Delete(&Gallery{}, 1) },
		func(db *gorm.DB) (any, *gorm.DB) {
			gallery := &Gallery{ID: 1}
			return gallery, softdelete.Restore(db, gallery)
		},
		func(db *gorm.DB) (any, *gorm.DB) { return nil, db.Unscoped().Delete(&Gallery{}, 2) },
	},
}

// The parts of the script.
const (
	plain = iota
	localized
	deleting
)
