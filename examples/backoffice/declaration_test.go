package main

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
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
		s.Roles = []*admin.Role{{Name: "admin", All: admin.Grants{"label": ^admin.Right(0)}}}
		c := s.as("admin")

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
