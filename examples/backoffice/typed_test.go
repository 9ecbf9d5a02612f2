package main

import (
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var typedText = url.Values{"Title.en": {"Spuds"}, "Body.fr": {"Un\r\nDeux"}, "Minutes": {"9"}, "Featured": {"true"}, "Tags": {"3"}}

// holdsTypedText fails unless the page's form would post typedText.
func (r response) holdsTypedText() response {
	r.c.s.t.Helper()
	for key, values := range typedText {
		require.Equal(r.c.s.t, values[0], r.form().Get(key), key)
	}
	return r
}

func (s *testSite) hasTypedText() {
	s.t.Helper()
	article := s.article(2)
	require.Equal(s.t, []any{"Spuds", "Un\nDeux", 9, true}, []any{article.Title, s.translations(2)["fr"]["Body"], article.Minutes, article.Featured})
	require.Equal(s.t, "winter", s.visitor().get("/en/spuds").text("article .chip"))
}

func TestSwitchingTheLanguageKeepsWhatWasTyped(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		page := s.as("editor").get(editPotatoes)
		german := page.attributes(`.languages button[name="switch"][form="edit"]`, "formaction")[1]
		pressed := url.Values{"switch": {""}}
		maps.Copy(pressed, typedText)
		s.changesNothing(func() { page = page.save(german, pressed).is(http.StatusOK).holdsTypedText() })
		require.Equal(t, "DE | Gemüse", page.text(".languages [aria-current], #Section [selected]"))
		page.save(german, nil).follow()
		s.hasTypedText()
	})
}

func TestAFormOutlivesItsLogin(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		page := editor.get(editPotatoes)
		s.advance(13 * time.Hour)
		var login string
		s.changesNothing(func() {
			page = page.save(editPotatoes, typedText).is(http.StatusUnauthorized)
			require.Contains(t, page.text("[role=status]"), "What you typed is kept")
			login = page.attributes("form", "action")[0]
			page = page.save(login, url.Values{"name": {"editor"}, "password": {"mistyped"}}).is(http.StatusUnauthorized)
			require.NotContains(t, page.Body.String(), "mistyped")
		})
		form := page.form()
		form.Set("password", s.passwords["editor"])
		require.Equal(t, editPotatoes, editor.post(login, form.Encode()).is(http.StatusTemporaryRedirect).location())
		editor.post(editPotatoes, form.Encode()).follow()
		s.hasTypedText()
	})
}

func TestAFormOutlivesItsRow(t *testing.T) {
	for _, c := range []struct{ form, deleted, alert string }{
		{editPotatoes, "/admin/article/2/", "The article “Earthing up potatoes” is in the trash"},
		{"/admin/section/1/article/2/edit", "/admin/section/1/", "The section “Vegetables” is in the trash"},
	} {
		t.Run(c.alert, func(t *testing.T) {
			onEachDatabase(t, func(t *testing.T, s *testSite) {
				admin := s.as("admin")
				page := s.as("editor").get(c.form)
				admin.post(c.deleted+"delete", "").follow()
				s.changesNothing(func() { page = page.save(c.form, typedText).is(http.StatusNotFound).holdsTypedText() })
				require.Contains(t, page.text("[role=alert]"), c.alert+", so nothing was changed. What you typed is still here.")

				admin.post(c.deleted+"restore", "").follow()
				page.save(c.form, nil).follow()
				s.hasTypedText()
			})
		})
	}
}

func TestAFormComesBackWhenItsRowIsPurgedOrGivenAway(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin, author := s.as("admin"), s.as("author")
		purged, givenAway := author.get("/admin/article/1/edit"), author.get("/admin/article/3/edit")
		admin.post("/admin/article/1/delete", "").follow()
		admin.post("/admin/article/1/purge", "").follow()
		admin.submit("/admin/article/3/edit", url.Values{"Author": {"4"}, "Body.en": {"Secret"}}).follow()
		s.changesNothing(func() {
			page := purged.save("/admin/article/1/edit", typedText).is(http.StatusNotFound).holdsTypedText()
			require.Equal(t, "There is no article with the number 1 any more, so nothing was changed. What you typed is still here.", page.text("[role=alert]"))
			page = givenAway.save("/admin/article/3/edit", typedText).is(http.StatusForbidden).holdsTypedText()
			require.NotContains(t, page.Body.String(), "Secret")
		})
	})
}

func TestAFormFollowsItsRowToAnotherParent(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const below = "/admin/section/1/article/2/edit?lang=de"
		editor := s.as("editor")
		page := editor.get(below)
		s.as("admin").submit(editPotatoes, url.Values{"Section": {"2"}}).follow()
		target := page.save(below, typedText).is(http.StatusTemporaryRedirect).location()
		require.Equal(t, editPotatoes+"?lang=de", target)
		page.save(target, typedText).follow()
		s.hasTypedText()
		require.EqualValues(t, 2, s.article(2).SectionID)
	})
}

func TestAReturnedFormLeadsToTheTrashThatHoldsTheRow(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/article/8/schedule", "at=2026-04-01T13:00").follow()
		admin.post("/admin/article/8/comment/create", "Name=Plot+9&Body=Late").follow()
		trashes := map[string][]string{
			"/admin/article/1/edit":           nil,
			"/admin/article/2/edit":           {"/admin/article/trash"},
			"/admin/section/2/article/create": {"/admin/section/trash"},
			"/admin/comment/6/edit":           {"/admin/article/trash"},
		}
		pages := map[string]response{}
		for path := range trashes {
			pages[path] = admin.get(path)
		}
		admin.post("/admin/article/batch", "action=delete&confirmed=yes&id=1&id=2").follow()
		admin.post("/admin/article/1/purge", "").follow()
		admin.post("/admin/section/2/delete", "").follow()
		s.advance(time.Hour)
		for path, want := range trashes {
			page := pages[path].save(path, nil).is(http.StatusNotFound)
			require.ElementsMatch(t, want, page.attributes("[role=alert] a", "href"), path)
			require.Equal(t, want != nil, strings.Contains(page.text("[role=alert]"), "is in the trash"), path)
		}
	})
}
