package main

import (
	"time"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// locales starts with the default.
var locales = []string{"en", "de", "fr"}

// Section is a part of the public side. Deleting it deletes its articles.
type Section struct {
	ID           uint
	Name         string                    `gorm:"size:60" translatable:"true"`
	Position     sortable.Position         `sortable:"position;base:1"`
	Articles     []Article                 `softdelete:"cascade"`
	Translations translatable.Translations `gorm:"-" translatable:"all"`
	timestampable.Timestamps
	softdelete.Deletable
	DeletedBy string `gorm:"size:40" softdelete:"by"`
}

// Status says whether an article is on the public side.
type Status string

const (
	draft     = "draft"
	published = "published"
)

// Article has all five behaviors.
type Article struct {
	ID           uint
	Title        string                    `gorm:"size:200" translatable:"true"`
	Slug         string                    `gorm:"size:120;uniqueIndex" translatable:"true" sluggable:"from:Title;keep:manual;history"`
	Body         string                    `translatable:"true"`
	Translations translatable.Translations `gorm:"-" translatable:"all"`
	Status       Status                    `gorm:"size:20"`
	Featured     bool
	Minutes      int
	SectionID    uint
	Section      *Section
	Position     sortable.Position `sortable:"position;group:SectionID;base:1"`
	AuthorID     uint              `gorm:"index"`
	Author       *admin.Account
	Tags         []Tag      `gorm:"many2many:article_tags"`
	Comments     []Comment  `softdelete:"cascade"`
	PublishedAt  *time.Time `timestampable:"on:change;field:Status;value:published;once"`
	timestampable.Timestamps
	CreatedBy string     `gorm:"size:40" timestampable:"on:create;actor"`
	UpdatedBy string     `gorm:"size:40" timestampable:"on:update;actor"`
	DeletedAt *time.Time `gorm:"index" softdelete:"at;timeaware"`
	DeletedBy string     `gorm:"size:40" softdelete:"by"`
}

// Comment is timeaware so that it goes with an article whose deletion is scheduled.
type Comment struct {
	ID        uint
	ArticleID uint `gorm:"index"`
	Article   *Article
	Name      string `gorm:"size:60"`
	Body      string
	Approved  bool
	timestampable.Timestamps
	DeletedAt *time.Time `gorm:"index" softdelete:"at;timeaware"`
	DeletedBy string     `gorm:"size:40" softdelete:"by"`
}

// Tag has a name that is unique among live tags, so a restore can conflict.
type Tag struct {
	ID           uint
	Name         string                    `gorm:"size:40" translatable:"true" softdelete:"unique"`
	Translations translatable.Translations `gorm:"-" translatable:"all"`
	// Articles also tells softdelete.Purge which links to remove.
	Articles []Article `gorm:"many2many:article_tags"`
	timestampable.Timestamps
	softdelete.Deletable
	DeletedBy string `gorm:"size:40" softdelete:"by"`
}

// ArticleTag keeps each article's tags in an order of their own.
type ArticleTag struct {
	ArticleID uint              `gorm:"primaryKey"`
	TagID     uint              `gorm:"primaryKey"`
	Position  sortable.Position `sortable:"position;group:ArticleID"`
}

func (s Section) String() string { return s.Name }
func (a Article) String() string { return a.Title }
func (c Comment) String() string { return "Comment by " + c.Name }
func (t Tag) String() string     { return t.Name }
