package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheDashboardGroupsTheModels(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.as("editor").post("/admin/article/2/delete", "").follow()
		page := s.as("author").get("/admin/").is(http.StatusOK)
		require.Equal(t, "Content | 3 sections | 11 articles | 6 tags | Readers | 4 comments", page.text("main h2, main small"))
		require.Equal(t, "New article", page.text(".links a"))
	})
}

func TestOneSearchLooksInAllModels(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		reader := s.as("reader")
		page := reader.get("/admin/search?q=WINTER&lang=de")
		require.Equal(t, "Articles | Überwintern von Lauch | Tags | Winter", page.text("main h2, main li"))
		require.Equal(t, []string{"/admin/article/3/show?lang=de", "/admin/tag/3/show?lang=de"}, page.attributes("main li a", "href"))

		page = reader.get("/admin/search?q=a")
		require.Equal(t, "List 2 sections | List 12 articles | List 4 comments | List 1 tag", page.text("main .button"))
		require.Len(t, page.texts("section:nth-child(2) li"), 5)
		require.Equal(t, "1 3", reader.get(page.attributes("main .button", "href")[0]).ids())

		require.Equal(t, "Nothing holds “%” in this language.", reader.get("/admin/search?q=%25").text("main p"))
		require.Empty(t, reader.get("/admin/search").is(http.StatusOK).texts("main li"))
		reader.get("/admin/search?q=" + strings.Repeat("a", 201)).is(http.StatusBadRequest)
	})
}

func TestTheSearchMarksHitsThatAreNotTranslated(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		reader := s.as("reader")
		page := reader.get("/admin/search?q=wi&lang=de")
		require.Subset(t, page.texts("main li"), []string{"Überwintern von Lauch", "Mulching with straw", "Comment by Plot 4"})
		require.Equal(t, "Mulching with straw", page.text("main .fallback"))
		require.Empty(t, reader.get("/admin/search?q=wi").texts(".fallback"))
	})
}
