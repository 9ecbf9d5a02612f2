package main

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

var commentAdmin = admin.Model[Comment]{
	Name:   "comment",
	Group:  "Readers",
	Parent: "Article",
	Owner:  "Article.AuthorID",

	List:  []string{"Name", "Body", "Article.Title", "Approved", "CreatedAt"},
	Order: []string{"-CreatedAt"},
	Filters: []admin.Filter{
		admin.TextFilter("Body"),
		admin.RelatedFilter("Article", "Title"),
		admin.TextFilter("Article.Title").As("Title of the article"),
		admin.TextFilter("Article.Section.Name").As("Name of the section"),
		admin.BoolFilter("Approved"),
		admin.DateFilter("CreatedAt").As("Created between"),
	},
	Search: []string{"Name", "Body"},
	Show:   []string{"Name", "Article.Title", "Body", "Approved", "CreatedAt", "UpdatedAt"},

	Form: []admin.Field{
		{Name: "Name", Required: true},
		{Name: "Approved", Help: "Only approved comments are public."},
		{Name: "Body", Required: true, Max: 2000},
	},

	Actions: []admin.Action[Comment]{{
		Name: "approve", Right: admin.Edit, Done: "approved",
		Offer: func(comment Comment) bool { return !comment.Approved },
		Run: func(tx *gorm.DB, ids []uint) error {
			return tx.Model(&Comment{}).Where(ids).Update("approved", true).Error
		},
	}},
	// A comment is scheduled only with its article.
	Drop: []string{"schedule"},
}
