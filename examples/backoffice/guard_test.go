package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestABadAddressIsA404OrA400(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const ids = "(0|-1|99|abc|1.0|1%20OR%201=1|4294967297|9223372036854775807|9223372036854775808|99999999999999999999999)"
		long := strings.Repeat("a", 60000)
		admin := s.as("admin")
		for pattern, want := range map[string]int{
			"/admin/article/" + ids + "/(show|edit|delete|purge|schedule|share|comment/list|comment/create)": http.StatusNotFound,
			"/admin/(account/list|article|article/1|article/1/tag/list)":                                     http.StatusNotFound,
			"/(xx|EN|de-AT|en_US|..%2F)/(|green-manure)":                                                     http.StatusNotFound,
			"/en/(nothing|11|%25|a/b|" + long + ")":                                                          http.StatusNotFound,
			"/static/(|missing.css)":                                                                         http.StatusNotFound,

			"/(en/|admin/tag/list?Name=|admin/tag/list?|login?next=)(%00|%FF|a%C3)":                     http.StatusBadRequest,
			"/admin/article/list?page=(0|-1|x|1e3|99999999999999999999)":                                http.StatusBadRequest,
			"/admin/article/(list|export|trash|1/show)?lang=(xx|DE|de%0D%0AX:y)":                        http.StatusBadRequest,
			"/admin/article/(list|export|trash)?sort=(Body|title|Tags.Name|Author.PasswordHash|-|1%3B)": http.StatusBadRequest,
			"/admin/article/(list|export|trash)?(Body|Author.PasswordHash|Title.op|Minutes.op)=like":    http.StatusBadRequest,
			"/admin/article/list?(Tags.id|Comments.count)=(x|1.5|99999999999999999999)":                 http.StatusBadRequest,
			"/admin/article/list?(Status.op|Tags.id.op|Comments.count.op)=like":                         http.StatusBadRequest,
			"/admin/article/list?Minutes=(x|1.5|2147483648|99999999999999999999)":                       http.StatusBadRequest,
			"/admin/article/list?PublishedAt.(from|to)=(today|2026-02-30|10000-01-01|-001-01-01)":       http.StatusBadRequest,
			"/admin/article/list?(Status|Featured|mine|Tags.empty|PublishedAt.null)=maybe":              http.StatusBadRequest,
			"/admin/article/list?Title=(%zz|a;b|" + long + ")":                                          http.StatusBadRequest,
		} {
			for _, path := range alternatives(pattern) {
				assert.Equal(t, want, admin.get(path).Code, "%.100s", path)
			}
		}
	})
}

func TestABadPostChangesNothing(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *testSite) {
		admin := s.as("admin")
		s.changesNothing(func() {
			for _, form := range alternatives("Name.en=a&Name.de=(%00|%FF|%zz)") {
				admin.post("/admin/tag/create", form).is(http.StatusBadRequest)
			}
			s.visitor().post("/login", "name=%00").is(http.StatusBadRequest)
			for _, form := range alternatives("id=1&action=(|publish|edit|list)") {
				admin.post("/admin/tag/batch", form).is(http.StatusBadRequest)
			}
			for _, form := range alternatives("action=delete&confirmed=yes&id=1&id=(|x|-1|99|99999999999999999999)") {
				admin.post("/admin/tag/batch", form).is(http.StatusNotFound)
			}
			admin.post("/admin/tag/batch", "action=delete&confirmed=yes"+strings.Repeat("&id=1", 501)).is(http.StatusBadRequest)
		})
	})
}

func TestChangesGoByPostOnly(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		s.fillTrash()
		s.changesNothing(func() {
			for _, path := range alternatives("/admin/article/(1/move/down|1/unpublish|3/restore|batch?action=unpublish&id=1)") {
				require.Equal(t, "POST", admin.get(path).is(http.StatusMethodNotAllowed).Header().Get("Allow"))
			}
			for _, path := range alternatives("/admin/article/(1/delete|3/purge|1/edit|1/schedule)?confirmed=yes&Title.en=x&at=2027-01-01T00:00") {
				admin.get(path).is(http.StatusOK)
				admin.send(httptest.NewRequest(http.MethodDelete, path, nil)).is(http.StatusMethodNotAllowed)
			}
		})
	})
}

func TestACrossOriginPostIsRefused(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		s.changesNothing(func() {
			for _, header := range [][2]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "https://example.org"}} {
				for _, path := range []string{"/admin/article/1/delete", "/login", "/logout"} {
					r := postRequest(path, strings.NewReader("name=admin&password="+s.passwords["admin"]))
					r.Header.Set(header[0], header[1])
					admin.send(r).is(http.StatusForbidden)
				}
			}
		})
		require.Contains(t, admin.get("/admin/tag/list").is(http.StatusOK).Header().Get("Content-Security-Policy"), "default-src 'none'")
	})
}

func TestALargeBodyIsRefused(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *testSite) {
		admin := s.as("admin")
		form := "Name.en=a&padding=" + strings.Repeat("a", 1<<20)
		s.changesNothing(func() {
			admin.post("/admin/tag/create", form).is(http.StatusRequestEntityTooLarge)
			ofUnknownLength := io.MultiReader(strings.NewReader(form))
			admin.send(postRequest("/admin/tag/create", ofUnknownLength)).is(http.StatusRequestEntityTooLarge)
		})
		longest := []string{strings.Repeat("🌱", 20000)}
		admin.submit("/admin/article/1/edit", url.Values{"Body.en": longest, "Body.de": longest, "Body.fr": longest}).follow()
	})
}

func TestTextStaysText(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const markup = `"'></textarea></title><b id=x>`
		text := []string{markup}
		admin := s.as("admin")
		pages := []response{
			admin.submit("/admin/section/1/edit", url.Values{"Name.en": text}).follow(),
			admin.submit("/admin/tag/1/edit", url.Values{"Name.en": text}).follow(),
			admin.submit("/admin/comment/1/edit", url.Values{"Name": text, "Body": text}).follow(),
			admin.submit("/admin/article/1/edit", url.Values{"Title.en": text, "Body.en": text, "Slug.en": {"x"}}).follow(),
			s.visitor().post("/login", "name="+url.QueryEscape(markup)),
			admin.get("/admin/tag/list?Name." + url.QueryEscape(markup)),
			admin.get("/admin/tag/list?Name=" + url.QueryEscape(markup)),
			admin.get("/admin/search?q=" + url.QueryEscape(markup)),
			admin.post("/admin/tag/99/edit", "shown.Name.en=&Name.en="+url.QueryEscape(markup)),
			s.visitor().post("/admin/tag/1/edit", url.Values{"token": text, markup: text}.Encode()),
		}
		for _, path := range alternatives("/(en/|en/x|admin/article/1/show|admin/article/1/edit|admin/article/1/delete|admin/article/1/share|admin/article/list|admin/article/1/comment/list)") {
			pages = append(pages, admin.get(path).is(http.StatusOK))
		}
		for _, page := range pages {
			require.Contains(t, page.Body.String(), "&lt;b id=x&gt;", page.request)
			require.NotContains(t, page.Body.String(), "<b id", page.request)
		}
		require.Equal(t, markup, admin.get("/admin/article/1/edit").form().Get("Body.en"))
	})
}

func TestATrackingParameterMeansNothing(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		for _, path := range alternatives("/(en/|en/green-manure|admin/|admin/search|admin/article/export|admin/article/trash|admin/article/1/edit)") {
			admin.get(path + "?utm_source=x").is(http.StatusOK)
		}
		require.Equal(t, "4 7 12", admin.get("/admin/article/list?utm_source=x&Status=draft&fbclid=y").ids())
	})
}
