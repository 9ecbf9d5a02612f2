//go:build browser

package main

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// check fails if the page is wider than the window. It saves a screenshot in the
// directory that SCREENSHOTS names, if any.
func (b *browser) check(name string) {
	b.t.Helper()
	require.Equal(b.t, "0", b.all("html", "e.scrollWidth - e.clientWidth"), "%s scrolls sideways", name)
	if directory := os.Getenv("SCREENSHOTS"); directory != "" {
		b.do(chromedp.MouseEvent("mouseMoved", 0, 0))
		require.NoError(b.t, os.MkdirAll(directory, 0o755))
		require.NoError(b.t, os.WriteFile(filepath.Join(directory, name+".png"), result(b, chromedp.FullScreenshot(100)), 0o644))
	}
}

func TestEveryPageFitsTheBrowserWindow(t *testing.T) {
	for _, window := range []struct {
		prefix        string
		width, height int64
	}{{"", 1360, 700}, {"tablet-", 1024, 700}, {"phone-", 375, 760}} {
		b := openBrowser(t)
		b.do(chromedp.EmulateViewport(window.width, window.height))
		visit := func(pages ...string) {
			for i := 0; i < len(pages); i += 2 {
				b.open(pages[i+1])
				b.check(window.prefix + pages[i])
			}
		}
		visit("public-index", "/de/", "public-article", "/en/sowing-tomatoes-indoors", "login", "/login")
		b.logIn("admin")
		visit(
			"dashboard", "/admin/",
			"search", "/admin/search?q=in",
			"article-list", "/admin/article/list",
			"section-list", "/admin/section/list",
			"comment-list", "/admin/comment/list",
			"tag-list", "/admin/tag/list?lang=fr",
			"filters", "/admin/article/list?lang=de&Status=published&Minutes=4&Minutes.op=ge&Tags.id=4&Tags.id.op=ne&sort=Title",
			"child-list", "/admin/article/1/comment/list",
			"comment-form", "/admin/article/1/comment/create",
			"delete", "/admin/section/1/delete",
			"form", "/admin/article/2/edit",
			"create", "/admin/article/create",
		)
		b.do(fill(`[name="Title.de"]`, "Radieschen"), chromedp.SetValue(chromedp.CSS("#Status"), "published"))
		b.leave(http.StatusUnprocessableEntity, click("#edit button"))
		b.check(window.prefix + "form-errors")

		admin := b.site.as("admin")
		b.open(editPotatoes)
		admin.submit(editPotatoes, url.Values{"Title.en": {"Hilling potatoes"}, "Minutes": {"5"}}).follow()
		b.do(fill(`[name="Title.en"]`, "Earthing up early potatoes"), fill("#Minutes", "4"))
		b.leave(http.StatusConflict, click("#edit button"))
		b.check(window.prefix + "form-conflict")
		admin.post("/admin/article/2/delete", "").follow()
		b.leave(http.StatusNotFound, click("#edit button"))
		b.check(window.prefix + "form-deleted")

		admin.post("/admin/article/1/share", "account=1&right=edit").follow()
		admin.post("/admin/article/1/schedule", "at=2026-05-01T08:00").follow()
		b.site.as("author").post("/admin/article/3/delete", "").follow()
		b.site.advance(time.Hour)
		admin.post("/admin/section/2/delete", "").follow()
		visit("share", "/admin/article/1/share", "show", "/admin/article/1/show", "schedule", "/admin/article/1/schedule", "trash", "/admin/article/trash")
		b.leave(http.StatusConflict, click(row(5)+` [formaction$="/restore"]`))
		b.check(window.prefix + "error")
	}
}
