package main

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

// withGuest leaves the reader, whose account is number 1, no right but those that are shared.
func (s *testSite) withGuest() (guest *client) {
	s.Roles = []*admin.Role{{Name: "reader"}, authorRole, editorRole, adminRole}
	return s.as("reader")
}

func TestAShareOpensJustItsRoutesOfJustItsRow(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		guest, admin := s.withGuest(), s.as("admin")
		needs := map[string]string{
			"GET (list|choices?filter=Tags|#/show)":     "view",
			"GET #/edit":                                "edit",
			"POST #/(edit|unpublish|move/down)":         "edit",
			"POST batch unpublish":                      "edit",
			"GET #/(delete|schedule)":                   "delete",
			"POST #/(delete|schedule)":                  "delete",
			"POST batch delete":                         "delete",
			"GET trash":                                 "restore",
			"GET export":                                "export",
			"(GET|POST) (create|#/share|#/purge)":       "never",
			"GET #/comment/(list|create|1/show|1/edit)": "never",
		}
		send := func(request, id string) (code int) {
			fields := append(strings.Fields(strings.ReplaceAll(request, "#", id)), "")
			s.undoing(func() {
				if fields[0] == http.MethodGet {
					code = guest.get("/admin/article/" + fields[1]).Code
				} else {
					code = guest.post("/admin/article/"+fields[1], "at=2027-01-01T00:00&account=3&confirmed=yes&id="+id+"&action="+fields[2]).Code
				}
			})
			return code
		}
		for right, form := range map[string]string{
			"none": "remove=yes", "view": "", "edit": "right=edit", "delete": "right=delete", "restore": "right=restore", "export": "right=export",
		} {
			admin.post("/admin/article/1/share", "account=1&"+form).follow()
			for pattern, needed := range needs {
				for _, request := range alternatives(pattern) {
					want := []int{http.StatusForbidden}
					if needed == right || needed == "view" && right != "none" {
						want = []int{http.StatusOK, http.StatusSeeOther}
					}
					require.Contains(t, want, send(request, "1"), "%s: %s", right, request)
					if strings.Contains(request, "#") || strings.Contains(request, "batch") {
						require.Equal(t, http.StatusForbidden, send(request, "2"), "%s: %s of another row", right, request)
					}
				}
			}
		}
	})
}

func TestListsBatchesAndExportsHoldJustTheSharedRows(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		guest, admin := s.withGuest(), s.as("admin")
		for id, rights := range map[string]string{"1": "", "2": "&right=edit&right=export", "3": "&right=restore", "5": "&right=edit"} {
			admin.post("/admin/article/"+id+"/share", "account=1"+rights).follow()
		}
		admin.post("/admin/article/6/share", "account=2&right=edit&right=export").follow()
		admin.post("/admin/article/batch", "action=delete&confirmed=yes&id=3&id=4").follow()

		list := guest.get("/admin/article/list")
		require.Equal(t, "1 2 5", list.ids())
		require.Equal(t, []string{"2", "5"}, list.attributes("[name=id]", "value"))
		require.Empty(t, list.texts(`td a[href*="/section/"], [name="Tags.id"] [value="1"]`))
		require.Equal(t, "3", guest.get("/admin/article/trash").ids())
		lines := guest.get("/admin/article/export").csv()
		require.Equal(t, []any{2, "2"}, []any{len(lines), lines[1][0]})
		require.Equal(t, "Articles | 3 articles", guest.get("/admin/").text("main strong, main small"))
		require.Equal(t, "Sowing tomatoes indoors", guest.get("/admin/search?q=frost").text("main li"))
		require.Equal(t, []string{"2", "5"}, guest.post("/admin/article/batch", "action=unpublish&all=yes").form()["id"])

		s.changesNothing(func() {
			guest.post("/admin/article/batch", "action=unpublish&id=1&id=2").is(http.StatusForbidden)
			guest.post("/admin/article/4/restore", "").is(http.StatusForbidden)
			require.NotContains(t, guest.get("/admin/article/4/show").is(http.StatusNotFound).Body.String(), "Beans")
		})
		guest.post("/admin/article/3/restore", "").follow()
		require.Equal(t, "1 2 3 5", guest.get("/admin/article/list").ids())
	})
}

func TestAnOwnerPassesOnOnlyWhatTheyHave(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const share = "/admin/article/1/share"
		author, reader := s.as("author"), s.as("reader")
		require.Equal(t, "Account… | admin | editor | reader", author.get(share).text("#add option"))
		s.changesNothing(func() {
			for _, right := range []string{"export", "restore", "share", "purge"} {
				author.post(share, "account=1&right=edit&right="+right).is(http.StatusForbidden)
			}
			author.post(share, "account=99").is(http.StatusBadRequest)
			author.post(share, "account=2&right=edit").is(http.StatusBadRequest)
		})
		s.as("admin").post(share, "account=1&right=export&right=delete").follow()
		page := author.post(share, "account=1&right=edit").follow()
		require.Equal(t, "This is shared with reader.", page.text("[role=status]"))
		require.Equal(t, []string{"edit", "export"}, page.attributes("[checked]", "value"))
		require.Equal(t, []string{"export"}, page.attributes("[disabled]", "value"))

		reader.submit("/admin/article/1/edit", url.Values{"Minutes": {"9"}, "Author": {"1"}}).follow()
		article := s.article(1)
		require.Equal(t, []any{9, uint(2), "reader"}, []any{article.Minutes, article.AuthorID, article.UpdatedBy})
		author.post(share, "account=1&remove=yes").follow()
		reader.get("/admin/article/1/edit").is(http.StatusForbidden)
	})
}

func TestASharedRowCannotBeTakenThroughADeclaredField(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		model := articleAdmin(s.Router)
		model.Name, model.Form = "post", []admin.Field{{Name: "Author"}}
		require.NoError(t, admin.Register(s.Site, model))
		rights := admin.Grants{"post": read | write | admin.Share}
		s.Roles = []*admin.Role{{Name: "author", Own: rights}, {Name: "reader", Own: rights}}
		s.as("author").post("/admin/post/1/share", "account=1&right=edit").follow()
		reader := s.as("reader")
		s.changesNothing(func() { reader.submit("/admin/post/1/edit", url.Values{"Author": {"1"}}).is(http.StatusForbidden) })
	})
}

func TestSavingAShareChangesOnlyTheBoxesThatWereChanged(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const share, line = "/admin/article/1/share", `[aria-label="Share with reader"]`
		tabA, tabB := s.as("admin"), s.as("author")
		unshared := tabA.get(share)
		tabB.post(share, "account=1&right=edit").follow()
		shared := tabA.post(share, unshared.fieldsOf("#add", "account=1&right=export")).follow()
		require.Equal(t, []string{"edit", "export"}, shared.attributes("[checked]", "value"))

		tabB.post(share, "account=1&right=delete").follow()
		shared = tabA.post(share, shared.fieldsOf(line, "right=restore")).follow()
		require.Equal(t, []string{"delete", "restore", "export"}, shared.attributes("[checked]", "value"))
		shared = tabA.post(share, strings.Replace(shared.fieldsOf(line, ""), "right=delete&", "", 1)).follow()
		require.Equal(t, []string{"restore", "export"}, shared.attributes("[checked]", "value"))

		tabB.post(share, "account=1&remove=yes").follow()
		s.changesNothing(func() {
			page := tabA.post(share, shared.fieldsOf(line, "right=edit")).is(http.StatusConflict)
			require.Equal(t, "Someone else has ended the share with reader, so nothing was changed.", page.text("[role=alert]"))
		})
	})
}

func TestRowsThatAreNotSharedDoNotShowThroughARelation(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.as("admin").post("/admin/article/2/share", "account=1").follow()
		guest := s.grant("reader", admin.Grants{"section": read, "tag": read | admin.Export}, nil)

		require.Equal(t, "Earthing up potatoes", guest.get("/admin/tag/4/show").text("dd .chip"))
		require.Equal(t, "Earthing up potatoes", guest.get("/admin/tag/export?Name=basics").csv()[1][2])
		for path, want := range map[string]string{
			"tag/list?Articles.count=1":      "4 1",
			"tag/list?Articles.empty=no":     "4 1",
			"section/list?Articles.count=0":  "2 3",
			"article/list?Comments.count=1":  "",
			"article/list?Comments.empty=no": "",
			"article/list?Tags.count=2":      "2",
		} {
			require.Equal(t, want, guest.get("/admin/"+path).ids(), path)
		}

		author := s.grant("author", admin.Grants{"article": read, "tag": read}, admin.Grants{"comment": read})
		require.Equal(t, "1", author.get("/admin/article/list?Comments.count=1&Comments.count.op=ge").ids())
		author = s.grant("author", admin.Grants{"tag": read}, admin.Grants{"article": read})
		require.Equal(t, "Sowing tomatoes indoors", author.get("/admin/tag/4/show").text("dd .chip"))
	})
}
