package reference_test

import (
	"time"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Page is what sections and articles have in common.
type Page struct {
	ID          uint
	OwnerID     *uint
	Title       string     `gorm:"size:60" translatable:"true"`
	Slug        string     `gorm:"size:60;uniqueIndex" translatable:"true" sluggable:"from:Title;history"`
	Body        string     `gorm:"size:60" translatable:"true"`
	Status      string     `gorm:"size:20"`
	PublishedAt *time.Time `timestampable:"on:change;field:Status;value:published"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Section is the parent. Its lists count from 1 and have no unique index.
type Section struct {
	Page
	Shelf    *uint
	Position sortable.Position `sortable:"position;group:Shelf;base:1"`
	Articles []Article         `softdelete:"cascade"`
}

// Article is the child. Its lists count from 0, under a unique index.
type Article struct {
	Page
	SectionID *uint
	Section   *Section          `timestampable:"touch"`
	Position  sortable.Position `sortable:"position;group:SectionID;unique"`
}

// parts lets one step serve both structs.
type parts struct {
	*Page
	group    **uint
	position *sortable.Position
}

func (s *Section) parts() parts { return parts{&s.Page, &s.Shelf, &s.Position} }
func (a *Article) parts() parts { return parts{&a.Page, &a.SectionID, &a.Position} }

type entity[T any] interface {
	*T
	parts() parts
}

func (p parts) view() view {
	v := view{
		ID: p.ID, Position: p.position.Int(), Title: p.Title, Slug: p.Slug, Body: p.Body, Status: p.Status,
		Created: momentOf(&p.CreatedAt), Updated: momentOf(&p.UpdatedAt), Published: momentOf(p.PublishedAt),
		// A delete may move on by a tick, to tell itself from an earlier one.
		Deleted: momentOf(p.DeletedAt).Truncate(time.Second),
	}
	if *p.group != nil {
		v.Group = **p.group
	}
	return v
}

func momentOf(t *time.Time) moment {
	if t == nil || t.IsZero() {
		return never
	}
	return t.Sub(dbtest.T1)
}

// nullable turns the model's group into a column's value.
func nullable(group uint) *uint {
	if group == noGroup {
		return nil
	}
	return &group
}
