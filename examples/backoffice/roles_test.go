package main

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
)

// rolesAgainstRoutes has a line for each request: the statuses for reader, author,
// editor and admin, the method, the path below /admin/, and the form. A path with
// (a|b) stands for both, and @name for one of validForms.
//
// In the trash are section 3, article 3 (the author's), comment 2 and tag 5.
const rolesAgainstRoutes = `
200 200 200 200  GET  section/(list|1/show)
403 403 403 200  GET  section/(create|trash|1/delete|3/purge)
403 403 200 200  GET  section/1/edit
403 403 303 303  POST section/1/edit Name.en=Greens
403 403 303 303  POST section/1/move/(down|bottom|after) anchor=2
403 403 303 303  POST section/2/move/(up|top|before) anchor=1
403 403 403 303  POST section/create Name.en=Herbs
403 403 403 303  POST section/(1/delete|3/restore|3/purge)
403 403 403 303  POST section/batch action=delete&id=1&id=2&confirmed=yes
403 403 403 303  POST section/batch action=(restore|purge)&id=3&confirmed=yes
404 404 404 404  GET  section/(export|1/schedule|1/share)

200 200 200 200  GET  (section/1/|)article/(list|1/show|2/show)
403 200 200 200  GET  (section/1/|)article/(create|1/edit|1/delete|1/schedule)
403 403 200 200  GET  (section/1/|)article/(2/edit|2/delete|2/schedule|trash|export)
403 403 403 200  GET  (section/1/|)article/3/purge
200 200 200 200  GET  (section/1/|)article/choices?filter=Tags
403 200 403 200  GET  (section/1/|)article/1/share
403 403 200 200  GET  (section/1/|)article/2/share
403 303 403 303  POST (section/1/|)article/1/share account=1&right=edit
403 403 303 303  POST (section/1/|)article/2/share account=1&right=edit
403 303 303 303  POST (section/1/|)article/(create|1/edit) @article
403 403 303 303  POST (section/1/|)article/2/edit @article
403 303 303 303  POST (section/1/|)article/1/(delete|unpublish|schedule) at=2027-01-01T00:00
403 403 303 303  POST (section/1/|)article/2/(delete|unpublish|schedule) at=2027-01-01T00:00
403 303 303 303  POST (section/2/|)article/6/publish
403 403 303 303  POST (section/2/|)article/7/publish
403 303 303 303  POST (section/2/|)article/6/move/(up|down|top|bottom|before) anchor=5
403 303 303 303  POST (section/2/|)article/6/move/after anchor=7
403 403 303 303  POST (section/1/|)article/2/move/(up|down|top|bottom|before) anchor=1
403 403 303 303  POST (section/1/|)article/2/move/after anchor=4
403 403 303 303  POST (section/1/|)article/3/restore
403 403 403 303  POST (section/1/|)article/3/purge
403 303 303 303  POST (section/1/|)article/batch action=(delete|unpublish)&id=1&id=4&confirmed=yes
403 403 303 303  POST (section/1/|)article/batch action=(delete|unpublish)&id=1&id=2&id=4&confirmed=yes
403 403 303 303  POST (section/2/|)article/batch action=publish&id=6&id=7
403 403 200 200  POST (section/1/|)article/batch action=delete&id=1&id=2
403 403 303 303  POST (section/1/|)article/batch action=restore&id=3
403 403 403 303  POST (section/1/|)article/batch action=purge&id=3&confirmed=yes
403 404 404 404  POST section/2/article/1/(edit|delete|move/down) @article

200 200 200 200  GET  (article/1/|)comment/(list|1/show)
200 200 200 200  GET  (article/5/|)comment/(list|5/show)
403 200 200 200  GET  (article/1/|)comment/(1/edit|1/delete)
403 403 200 200  GET  (article/5/|)comment/(5/edit|5/delete|trash|export)
403 403 403 200  GET  (article/1/|)comment/2/purge
403 403 403 403  GET  (article/1/|)comment/1/share
403 200 200 200  GET  article/1/comment/create
403 403 200 200  GET  article/5/comment/create
403 303 303 303  POST article/1/comment/create @comment
403 403 303 303  POST article/5/comment/create @comment
403 303 303 303  POST (article/1/|)comment/3/(edit|delete|approve) @comment
403 403 303 303  POST (article/5/|)comment/5/(edit|delete|approve) @comment
403 403 303 303  POST (article/1/|)comment/2/restore
403 403 403 303  POST (article/1/|)comment/2/purge
403 303 303 303  POST (article/1/|)comment/batch action=(delete|approve)&id=1&id=3&confirmed=yes
403 403 303 303  POST (article/5/|)comment/batch action=(delete|approve)&id=5&confirmed=yes
403 403 303 303  POST comment/batch action=(delete|approve)&id=3&id=5&confirmed=yes
403 403 303 303  POST (article/1/|)comment/batch action=restore&id=2
403 403 403 303  POST (article/1/|)comment/batch action=purge&id=2&confirmed=yes
404 404 404 404  GET  article/1/comment/5/show
403 404 404 404  POST article/1/comment/5/(edit|delete|approve) @comment
403 404 404 404  POST article/1/comment/batch action=delete&id=1&id=5&confirmed=yes
403 403 404 404  POST article/5/comment/2/restore
404 404 404 404  GET  article/3/comment/list
404 404 404 404  GET  comment/(create|1/schedule)
404 404 404 404  POST (article/1/|)comment/1/(schedule|move/up) at=2027-01-01T00:00

200 200 200 200  GET  tag/(list|1/show)
403 403 200 200  GET  tag/(create|1/edit|1/delete|trash|export)
403 403 403 200  GET  tag/5/purge
403 403 303 303  POST tag/(create|1/edit) Name.en=autumn
403 403 303 303  POST tag/(1/delete|5/restore)
403 403 403 303  POST tag/5/purge
403 403 303 303  POST tag/batch action=delete&id=1&id=2&confirmed=yes
403 403 303 303  POST tag/batch action=restore&id=5
403 403 403 303  POST tag/batch action=purge&id=5&confirmed=yes
404 404 404 404  POST tag/1/(schedule|move/up) at=2027-01-01T00:00
`

var validForms = strings.NewReplacer(
	"@article", "Title.en=Radishes&Section=1&Status=draft&Author=2&Minutes=1",
	"@comment", "Name=Plot+9&Body=Thanks",
)

// alternatives turns "a(b|c)" into "ab" and "ac".
func alternatives(line string) (lines []string) {
	before, rest, found := strings.Cut(line, "(")
	if !found {
		return []string{line}
	}
	choices, after, _ := strings.Cut(rest, ")")
	for choice := range strings.SplitSeq(choices, "|") {
		lines = append(lines, alternatives(before+choice+after)...)
	}
	return lines
}

func (s *testSite) fillTrash() {
	for _, row := range []any{&Section{ID: 3}, &Article{ID: 3}, &Comment{ID: 2}, &Tag{ID: 5}} {
		require.NoError(s.t, s.DB.Delete(row).Error)
	}
}

// undoing runs requests in a transaction that is rolled back.
func (s *testSite) undoing(requests func()) {
	db := s.DB
	s.DB = db.Begin()
	defer func() {
		s.DB.Rollback()
		s.DB = db
	}()
	requests()
}

func TestRolesAgainstRoutes(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.fillTrash()
		require.NoError(t, s.DB.Model(&Article{ID: 6}).Update("status", draft).Error)
		clients := []*client{s.as("reader"), s.as("author"), s.as("editor"), s.as("admin")}
		before := s.content()

		for line := range strings.Lines(rolesAgainstRoutes) {
			for _, request := range alternatives(validForms.Replace(line)) {
				fields := append(strings.Fields(request), "")
				if len(fields) == 1 {
					continue
				}
				statuses, method, path, form := fields[:4], fields[4], "/admin/"+fields[5], fields[6]
				send := func(c *client) response {
					if method == http.MethodGet {
						return c.get(path)
					}
					return c.post(path, form)
				}
				for i, c := range clients {
					s.undoing(func() {
						got := send(c)
						require.Equal(t, statuses[i], fmt.Sprint(got.Code), "%s: %s", roles[i].Name, request)
						if got.Code == http.StatusSeeOther {
							require.NotEqual(t, before, s.content(), "%s: %s", roles[i].Name, request)
						} else if method == http.MethodPost {
							require.Equal(t, before, s.content(), "%s: %s", roles[i].Name, request)
						}
					})
				}
				if statuses[3] != "404" {
					require.Regexp(t, `^/login(\?|$)`, send(s.visitor()).is(http.StatusSeeOther).location())
				}
			}
		}
		require.Equal(t, before, s.content(), "after the visitor's requests")
	})
}

func TestEveryLinkAndButtonThatIsShownWorks(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.fillTrash()
		// How many pages each role reaches, so that a link which goes missing is noticed too.
		for role, want := range map[string]int{"reader": 40, "author": 78, "editor": 142, "admin": 163} {
			c := s.as(role)
			pages, pressed := []string{"/admin/section/list"}, map[string]bool{}
			for i := 0; i < len(pages); i++ {
				page := c.get(pages[i]).is(http.StatusOK)
				for _, href := range page.attributes(`a[href^="/admin/"]`, "href") {
					if !strings.Contains(href, "?") && !slices.Contains(pages, href) {
						pages = append(pages, href)
					}
				}
				for _, action := range page.attributes("main button[formaction]", "formaction") {
					if !pressed[action] {
						pressed[action] = true
						s.undoing(func() {
							require.Contains(t, []int{http.StatusSeeOther, http.StatusConflict}, c.post(action, "").Code, "%s: %s", role, action)
						})
					}
				}
			}
			require.Len(t, pages, want, role)
		}
	})
}

func TestAnAuthorIsOfferedTheirOwnRowsOnly(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		page := s.as("author").get("/admin/section/1/article/list")
		require.Equal(t, []string{"1", "3", "4"}, page.attributes("input[name=id]", "value"))
		require.Equal(t, []string{"1", "3", "4"}, page.attributes("tr:has(.handle):has(button)", "data-id"))
		require.Equal(t, "Comments | Edit | Delete", page.text(`[data-id="1"] .links a`))
		require.Equal(t, "Comments", page.text(`[data-id="2"] .links a`))
		require.Equal(t, "New article", page.text(".heading a"))
		require.Equal(t, []string{"", "publish", "unpublish", "delete"}, page.attributes("#batch option", "value"))

		page = s.as("reader").get("/admin/article/list")
		require.Empty(t, page.texts("#batch, .heading a, .moves, input[name=id]"))
	})
}

func TestAnAuthorCannotReassignAuthorship(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		author := s.as("author")
		require.NotContains(t, author.get("/admin/article/1/edit").form(), "Author")
		forged := url.Values{"Title.en": {"Radishes"}, "Section": {"1"}, "Author": {"3"}, "AuthorID": {"3"}, "ID": {"2"}}
		author.submit("/admin/article/1/edit", forged).follow()
		author.submit("/admin/article/create", forged).follow()
		require.Equal(t, []uint{2, 2}, []uint{s.article(1).AuthorID, s.article(13).AuthorID})
		require.Equal(t, "Earthing up potatoes", s.article(2).Title)

		s.as("editor").submit("/admin/article/1/edit", url.Values{"Author": {"3"}}).follow()
		author.get("/admin/article/1/edit").is(http.StatusForbidden)
	})
}

func TestAForgedFieldCannotChangeTheParentOfAChildRoute(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		author := s.as("author")
		author.post("/admin/article/1/comment/create", "Name=Plot+9&Body=Thanks&Article=2&ArticleID=2").follow()
		author.post("/admin/comment/1/edit", "Name=Plot+9&Body=Thanks&Article=2&ArticleID=2").follow()
		require.Equal(t, "4", author.get("/admin/article/2/comment/list").ids())
	})
}

func TestARightToOwnRowsNarrowsListsAndExports(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const rights = admin.List | admin.Export | admin.Undelete
		author := s.grant("author", nil, admin.Grants{"article": rights, "comment": rights})
		require.Equal(t, "1 3 4 6 10", author.get("/admin/article/list").ids())
		require.Equal(t, "1 2 3", author.get("/admin/comment/list?sort=CreatedAt").ids())
		require.Len(t, author.get("/admin/comment/export").csv(), 1+3)

		require.NoError(t, s.DB.Delete(&Section{ID: 1}).Error)
		require.Equal(t, "1 2 3", author.get("/admin/comment/trash").ids())
		s.as("reader").get("/admin/").is(http.StatusForbidden)
	})
}
