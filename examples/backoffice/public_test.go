package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestHomeLeadsToTheVisitorsLanguage(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		for header, want := range map[string]string{"": "/en/", "de-AT,en;q=0.5": "/de/", "ja,fr;q=0.1": "/fr/", ";;;": "/en/"} {
			r := httptest.NewRequest(http.MethodGet, "/", nil)
			r.Header.Set("Accept-Language", header)
			require.Equal(t, want, s.visitor().send(r).is(http.StatusFound).location())
		}
	})
}

func TestTheIndexIsInOrderWithFallbackText(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		for _, path := range alternatives("/admin/(section/2/move/top|article/6/move/up|article/batch)") {
			admin.post(path, "action=delete&id=9&id=10&id=11&confirmed=yes").follow()
		}
		page := s.visitor().get("/fr/").is(http.StatusOK)
		require.Equal(t, []string{
			"Fruits", "Multiplier les fraisiers", "Tailler les pommiers",
			"Légumes", "Semer les tomates à l’abri", "Earthing up potatoes", "Overwintering leeks",
			"Soil and water", "A first compost heap",
		}, page.texts("h2, li a"))
		for _, href := range page.attributes("li a", "href") {
			s.visitor().get(href).is(http.StatusOK)
		}
	})
}

func TestAnArticleFallsBackFieldByFieldAndShowsApprovedComments(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		page := s.visitor().get("/de/ueberwintern-von-lauch").is(http.StatusOK)
		require.Equal(t, "Überwintern von Lauch | "+s.article(3).Body, page.text("h1, .prose"))

		require.NoError(t, s.DB.Delete(&Comment{ID: 1}).Error)
		require.Equal(t, "A cooler room after sprouting helps with that.", s.visitor().get("/en/sowing-tomatoes-indoors").text("li .prose"))
	})
}

func TestOldAndOtherLanguageSlugsRedirect(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.as("editor").submit("/admin/article/2/edit", url.Values{"Title.en": {"Potatoes"}, "Title.de": {"Erdäpfel"}}).follow()
		for from, to := range map[string]string{
			"/en/earthing-up-potatoes":  "/en/potatoes",
			"/de/kartoffeln-anhaeufeln": "/de/erdaepfel",
			"/de/earthing-up-potatoes":  "/de/erdaepfel",
			"/de/potatoes?a=%0D%0Ab":    "/de/erdaepfel?a=%0D%0Ab",
			"/en/erdaepfel":             "/en/potatoes",
			"/fr/kartoffeln-anhaeufeln": "/fr/potatoes",
		} {
			require.Equal(t, to, s.visitor().get(from).is(http.StatusMovedPermanently).location())
			s.visitor().get(to).is(http.StatusOK)
		}
	})
}

func TestAHiddenArticleIsNotPublicByAnySlug(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.submit("/admin/article/2/edit", url.Values{"Title.en": {"Potatoes"}}).follow()
		for _, pair := range [][2]string{
			{"article/2/unpublish", "article/2/publish"},
			{"article/2/delete", "article/2/restore"},
			{"section/1/delete", "section/1/restore"},
		} {
			admin.post("/admin/"+pair[0], "").follow()
			for _, path := range alternatives("/(en|de|fr)/(potatoes|earthing-up-potatoes|kartoffeln-anhaeufeln)") {
				admin.get(path).is(http.StatusNotFound)
			}
			require.NotContains(t, s.visitor().get("/en/").texts("li a"), "Potatoes")
			admin.post("/admin/"+pair[1], "").follow()
			require.Contains(t, s.visitor().get("/en/").texts("li a"), "Potatoes")
		}
	})
}
