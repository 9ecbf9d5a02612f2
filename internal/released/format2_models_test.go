package released_test

import (
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// The dumps of format 2 were written with these, so they must not change.

// Product has what format 2 adds: a sparse list and an indexed translation.
type Product struct {
	ID       uint
	Shelf    string            `gorm:"size:20"`
	Name     string            `gorm:"size:100" translatable:"true;indexed"`
	Slug     string            `gorm:"size:100" sluggable:"from:Name;scope:Shelf"`
	Position sortable.Position `sortable:"position;group:Shelf;sparse;unique"`
	softdelete.Deletable
}

var (
	format2Models  = append([]any{&Product{}}, models...)
	format2Locales = translatable.Locales("de", "de-AT", "fr")
)
