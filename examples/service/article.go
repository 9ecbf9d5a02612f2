package main

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/gorm-behaviors/behaviors/sortable"
)

// Article has all five behaviors. Each tenant has its own slugs and its own list.
type Article struct {
	ID       uint   `json:"id"`
	TenantID uint32 `json:"-" gorm:"uniqueIndex:articles_slug"`
	Title    string `json:"title" gorm:"size:200" translatable:"true"`
	Slug     string `json:"slug" gorm:"size:120;uniqueIndex:articles_slug" sluggable:"from:Title;scope:TenantID;history" translatable:"true"`
	Status   string `json:"status" gorm:"size:20"`
	// With moves:explicit, a client can send back a stale position and undo no move.
	Position    sortable.Position `json:"position" sortable:"position;group:TenantID;moves:explicit"`
	PublishedAt *time.Time        `json:"published_at" timestampable:"on:change;field:Status;value:published"`
	CreatedAt   time.Time         `json:"created_at" timestampable:"on:create"`
	UpdatedAt   time.Time         `json:"updated_at" timestampable:"on:update"`
	DeletedAt   *time.Time        `json:"-" softdelete:"at"`
}

var models = []any{&Article{}}

// locales starts with the default.
var locales = []string{"en", "de", "fr"}

// articleBody is what a client sends. It may be an article as the client got it, of
// which the title and the status are taken.
type articleBody struct {
	Article
	// Titles has the title in further locales.
	Titles map[string]string `json:"titles"`
}

func (b *articleBody) check() error {
	if b.Status = cmp.Or(b.Status, "draft"); b.Status != "draft" && b.Status != "published" {
		return badField("status", "must be draft or published")
	}
	for _, locale := range slices.Sorted(maps.Keys(b.Titles)) {
		if !slices.Contains(locales, locale) {
			return badField("titles", "may have only the locales "+strings.Join(locales, ", "))
		}
		if err := checkTitle("titles."+locale, b.Titles[locale]); err != nil {
			return err
		}
	}
	return checkTitle("title", b.Title)
}

func checkTitle(field, title string) error {
	if strings.TrimSpace(title) == "" || utf8.RuneCountInString(title) > 200 || strings.ContainsFunc(title, unicode.IsControl) {
		return badField(field, "must be one line of 1 to 200 characters")
	}
	return nil
}
