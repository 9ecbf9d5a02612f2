package main

import (
	"net/http"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
	"github.com/gorm-behaviors/behaviors/translatable"
)

var statuses = []string{draft, published}

func articleAdmin(router *web.Router) admin.Model[Article] {
	return admin.Model[Article]{
		Name:   "article",
		Group:  "Content",
		Parent: "Section",
		Owner:  "AuthorID",

		List:  []string{"Title", "Section.Name", "Position", "Status", "Tags.Name", "Author.Name", "PublishedAt"},
		Order: []string{"Section.Position", "Position"},
		Filters: []admin.Filter{
			admin.TextFilter("Title"),
			admin.RelatedFilter("Section", "Name"),
			admin.RelatedFilter("Tags", "Name").As("Tag"),
			admin.RelatedFilter("Author", "Name"),
			admin.TextFilter("Section.Name").As("Name of the section"),
			admin.TextFilter("Tags.Name").As("Name of a tag"),
			admin.ChoiceFilter("Status", statuses),
			admin.NumberFilter("Minutes"),
			admin.DateFilter("PublishedAt").As("Published between"),
			admin.NullFilter("PublishedAt").As("Never published"),
			admin.BoolFilter("Featured"),
			admin.CountFilter("Comments").As("Number of comments"),
			admin.CountFilter("Tags").As("Number of tags"),
			admin.EmptyFilter("Comments").As("Without comments"),
			admin.EmptyFilter("Tags").As("Without tags"),
			admin.CallbackFilter("mine", func(db *gorm.DB, user admin.Account) *gorm.DB {
				return db.Where("author_id = ?", user.ID)
			}),
			admin.CallbackFilter("translated", func(db *gorm.DB, _ admin.Account) *gorm.DB {
				return db.Clauses(translatable.Translated())
			}).As("Translated into this language"),
		},
		Search: []string{"Title", "Slug", "Body"},
		Show: []string{
			"Title", "Slug", "Section.Name", "Position", "Status", "Featured", "Minutes", "Tags.Name", "Author.Name",
			"Body", "CreatedAt", "UpdatedAt", "PublishedAt", "CreatedBy", "UpdatedBy",
		},

		Form: []admin.Field{
			{Group: "Text", Name: "Title", Required: true},
			{Group: "Text", Name: "Slug", Help: "Follows the title, unless you type one. Empty it to undo that. Old slugs redirect."},
			{Group: "Text", Name: "Body", Max: 20000},
			{Group: "Publishing", Name: "Status", Choices: statuses},
			{Group: "Publishing", Name: "Author", Restricted: true},
			{Group: "Publishing", Name: "Minutes", Min: 1, Max: 240, Help: "How long it takes to read."},
			{Group: "Publishing", Name: "Featured"},
			{Group: "Filing", Name: "Section"},
			{Group: "Filing", Name: "Tags", Help: "They are shown in this order."},
		},
		New: func(user admin.Account) Article {
			return Article{AuthorID: user.ID, Status: draft, Minutes: 1}
		},
		Validate: func(article Article) admin.Problems {
			if article.Status == published && article.Body == "" {
				return admin.Problems{"Body": "A published article needs a body."}
			}
			return nil
		},

		Actions: []admin.Action[Article]{
			{Name: "publish", Right: admin.Edit, Done: "published", Run: publish,
				Offer: func(article Article) bool { return article.Status == draft }},
			{Name: "unpublish", Right: admin.Edit, Done: "unpublished", Run: unpublish,
				Offer: func(article Article) bool { return article.Status == published }},
		},
		PublicURL: func(article Article, locale string) string {
			if article.Status != published {
				return ""
			}
			return router.URL("article."+locale, article.Slug)
		},
	}
}

func publish(tx *gorm.DB, ids []uint) error {
	var empty []string
	if err := tx.Model(&Article{}).Where("id IN ? AND body = ''", ids).Order("id").Pluck("title", &empty).Error; err != nil {
		return err
	}
	if len(empty) > 0 {
		return web.Refuse(http.StatusConflict, "Nothing was published: “%s” needs a body.", empty[0])
	}
	return tx.Model(&Article{}).Where(ids).Update("status", published).Error
}

func unpublish(tx *gorm.DB, ids []uint) error {
	return tx.Model(&Article{}).Where(ids).Update("status", draft).Error
}
