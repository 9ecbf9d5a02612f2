package main

import (
	"errors"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestAWrongDeclarationFailsAtStart(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		for want, spoil := range map[string]func(m *admin.Model[Article]){
			`Article has no field "Section.Titel"`:                                func(m *admin.Model[Article]) { m.List = []string{"Section.Titel"} },
			`"Section" is a relation: name one of its fields`:                     func(m *admin.Model[Article]) { m.Show = []string{"Section"} },
			`"Tags.Name" has several values, and cannot be sorted by`:             func(m *admin.Model[Article]) { m.Order = []string{"Tags.Name"} },
			`"Title" is of the wrong type for its filter`:                         func(m *admin.Model[Article]) { m.Filters = []admin.Filter{admin.DateFilter("Title")} },
			`a form has no input for "Comments"`:                                  func(m *admin.Model[Article]) { m.Form = []admin.Field{{Name: "Comments"}} },
			`the field "Body" needs a Max`:                                        func(m *admin.Model[Article]) { m.Form = []admin.Field{{Name: "Body"}} },
			`the parent "Author" is no belongs-to relation to a registered model`: func(m *admin.Model[Article]) { m.Parent = "Author" },
			`"Minutes" is no text, and cannot be searched`:                        func(m *admin.Model[Article]) { m.Search = []string{"Minutes"} },
			`"Section" is of the wrong type for its filter`:                       func(m *admin.Model[Article]) { m.Filters = []admin.Filter{admin.CountFilter("Section")} },
			`"Tags" is of the wrong type for its filter`:                          func(m *admin.Model[Article]) { m.Filters = []admin.Filter{admin.RelatedFilter("Tags", "Nme")} },
			`the field "Featured" cannot be Unique, as it is no line of text`:     func(m *admin.Model[Article]) { m.Form = []admin.Field{{Name: "Featured", Unique: true}} },
			`the route "exports" cannot be dropped`:                               func(m *admin.Model[Article]) { m.Drop = []string{"exports"} },
		} {
			model := admin.Model[Article]{Name: "post", List: []string{"Title"}}
			spoil(&model)
			require.EqualError(t, admin.Register(s.Site, model), "admin: post: "+want)
		}
	})
}

func TestADroppedRouteHasNoLinkAndNoBatchAction(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		model := tagAdmin
		model.Name, model.Drop = "label", []string{"create", "delete", "export", "show"}
		require.NoError(t, admin.Register(s.Site, model))
		c := s.grant("admin", admin.Grants{"label": ^admin.Right(0)}, nil)

		page := c.get("/admin/label/list?Name=tools").is(http.StatusOK)
		require.Equal(t, "Trash | Edit", page.text(".heading a, tbody a[href], #batch"))
		s.changesNothing(func() {
			for _, path := range alternatives("/admin/label/(create|1/delete|export|1/show)") {
				c.get(path).is(http.StatusNotFound)
				c.post(path, "Name.en=x").is(http.StatusNotFound)
			}
			c.post("/admin/label/batch", "action=delete&id=1&confirmed=yes").is(http.StatusBadRequest)
		})
	})
}

// Page is the README's example of a new model.
type Page struct {
	ID           uint
	Title        string                    `gorm:"size:100" translatable:"true"`
	Translations translatable.Translations `gorm:"-" translatable:"all"`
	Position     sortable.Position         `sortable:"position;base:1"`
	softdelete.Deletable
	DeletedBy string `gorm:"size:40" softdelete:"by"`
}

func (p Page) String() string { return p.Title }

func TestOneDeclarationServesANewModel(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.NoError(t, migrate(s.DB, &Page{}))
		require.NoError(t, admin.Register(s.Site, admin.Model[Page]{
			Name:    "page",
			Group:   "Content",
			List:    []string{"Title", "Position"},
			Order:   []string{"Position"},
			Filters: []admin.Filter{admin.TextFilter("Title")},
			Search:  []string{"Title"},
			Show:    []string{"Title", "Position"},
			Form:    []admin.Field{{Name: "Title", Required: true}},
		}))
		c := s.grant("admin", admin.Grants{"page": read | write}, nil)
		c.post("/admin/page/create", "Title.en=Rules&Title.de=Regeln").follow()
		c.post("/admin/page/create", "Title.en=Map").follow()
		require.Equal(t, "Map | Regeln", c.post("/admin/page/2/move/up?lang=de", "").follow().text("tbody th"))
	})
}

func TestAnOwnerCannotGiveARowAwayThroughADeclaredField(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		model := commentAdmin
		model.Name, model.Form = "note", []admin.Field{{Name: "Article"}}
		require.NoError(t, admin.Register(s.Site, model))
		author := s.grant("author", nil, admin.Grants{"note": read | write})
		s.changesNothing(func() { author.post("/admin/note/1/edit", "Article=2").is(http.StatusForbidden) })
		require.Equal(t, "Overwintering leeks", author.post("/admin/note/1/edit", "Article=3").follow().text(`[data-id="1"] td:nth-of-type(3)`))
	})
}

func TestAnActionThatFailsIsUndone(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		var failing string
		model := tagAdmin
		model.Name, model.Actions = "label", []admin.Action[Tag]{{Name: "fail", Right: admin.Edit, Run: func(tx *gorm.DB, ids []uint) error {
			return errors.Join(tx.Delete(&Tag{}, ids).Error, tx.Exec(failing).Error)
		}}}
		require.NoError(t, admin.Register(s.Site, model))
		c := s.grant("admin", admin.Grants{"label": read | write}, nil)

		statuses := map[string]int{
			"SELECT * FROM secret_table":                     http.StatusInternalServerError,
			"UPDATE backoffice_comments SET article_id = 99": http.StatusConflict,
		}
		if s.DB.Name() == "postgres" {
			statuses["DO 'BEGIN RAISE deadlock_detected; END'"] = http.StatusConflict
		}
		s.changesNothing(func() {
			for statement, status := range statuses {
				failing = statement
				require.NotContains(t, c.post("/admin/label/1/fail", "").is(status).Body.String(), "secret_table")
			}
		})
	})
}

func TestRoutesHaveNames(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.Equal(t, "/admin/article/7/move/up", s.Router.URL("admin.article.move", "7", "up"))
		require.Equal(t, "/admin/article/7/comment/3/edit", s.Router.URL("admin.article.comment.edit", "7", "3"))
		require.Equal(t, "/de/a%2Fb%3F", s.Router.URL("article.de", "a/b?"))
		require.Equal(t, "/de/", s.Router.URL("index.de"))
		require.Panics(t, func() { s.Router.URL("admin.section.export") })
		require.Panics(t, func() { s.Router.URL("admin.article.edit") })
	})
}

func TestAModelThatWasNotMigratedFailsAtStart(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.NoError(t, s.DB.AutoMigrate(&Page{}))
		err := admin.Register(s.Site, admin.Model[Page]{Name: "page", List: []string{"Title"}})
		require.ErrorIs(t, err, translatable.ErrSchema)
		require.ErrorContains(t, err, "translatable.Migrate")
	})
}

// Banner lacks Translations.
type Banner struct {
	ID    uint
	Title string `translatable:"true"`
	softdelete.Deletable
	DeletedBy string
}

func (b Banner) String() string { return b.Title }

func TestATranslatedModelNeedsItsAllField(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		err := admin.Register(s.Site, admin.Model[Banner]{Name: "banner", List: []string{"Title"}})
		require.EqualError(t, err, `admin: banner: "Title" is translated, so Banner needs a field Translations, tagged translatable:"all"`)
	})
}
