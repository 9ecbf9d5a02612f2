//go:build browser

package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func TestTypedTextSurvivesInTheBrowser(t *testing.T) {
	b := openBrowser(t)
	admin := func() *client { return b.site.as("admin") }
	typed := func() string { return b.all(`[name="Title.en"], [name="Body.fr"]`, "e.value") }
	b.open(editPotatoes)
	b.logIn("editor")
	b.do(fill(`[name="Title.en"]`, "Spuds"), fill(`[name="Body.fr"]`, "Un"+kb.Enter+"Deux"))

	t.Log("switch the language")
	b.follow(`.languages [formaction$="lang=de"]`)
	require.Equal(t, "Spuds Un\nDeux", typed())
	require.Equal(t, "Gemüse", b.text("#Section :checked"))
	require.Equal(t, "Earthing up potatoes", b.site.article(2).Title)

	t.Log("save, by Enter, a row that was changed and then deleted")
	admin().submit(editPotatoes, url.Values{"Title.en": {"Theirs"}, "Title.fr": {"Patates"}}).follow()
	admin().post("/admin/article/2/delete", "").follow()
	b.leave(http.StatusNotFound, chromedp.SendKeys(chromedp.CSS("#Minutes"), kb.Enter))
	require.Equal(t, "Spuds Un\nDeux", typed())

	t.Log("save after the restore, and after the login has ended")
	admin().post("/admin/article/2/restore", "").follow()
	b.site.advance(13 * time.Hour)
	b.leave(http.StatusUnauthorized, click("#edit button"))
	b.do(fill("#name", "editor"), fill("#password", b.site.passwords["editor"]))
	b.leave(http.StatusConflict, click("button"))
	require.Equal(t, "Spuds Un\nDeux", typed())
	require.Equal(t, "Theirs", b.text(".conflict p"))

	t.Log("settle the conflict")
	b.leave(http.StatusOK, chromedp.SendKeys(chromedp.CSS("#Minutes"), kb.Enter))
	require.Equal(t, "/admin/article/list?lang=de", b.path())
	all := b.site.translations(2)
	require.Equal(t, []any{"Spuds", "Patates", "Un\nDeux"}, []any{all["en"]["Title"], all["fr"]["Title"], all["fr"]["Body"]})
	require.Equal(t, "published Grundlagen Frühling", b.text(row(2)+" .chip"))
}

func TestADoubleClickSavesOnceInTheBrowser(t *testing.T) {
	const create = "/admin/section/1/article/create"
	var posts atomic.Int32
	saved := make(chan struct{})
	// As on a slow line, the first post is carried out and its answer does not come.
	b := openBrowserThrough(t, func(site http.Handler, w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/saved":
			<-saved
		case r.Method == http.MethodPost && r.URL.Path == create && posts.Add(1) == 1:
			site.ServeHTTP(httptest.NewRecorder(), r)
			close(saved)
			<-r.Context().Done()
		default:
			site.ServeHTTP(w, r)
		}
	})
	b.open(create)
	b.logIn("author")
	b.do(fill(`[name="Title.en"]`, "Kale"))
	b.do(chromedp.Evaluate[chromedp.Void](`{
		const save = document.querySelector("#edit button");
		fetch("/saved").then(() => save.click());
		save.click();
	}`), chromedp.WaitVisible(chromedp.CSS("#batch")))
	require.EqualValues(t, 2, posts.Load())
	require.Equal(t, "1 2 3 4 13", b.ids())
}

// goBack presses the browser's Back, which fetches the form again and puts its old values in it.
func (b *browser) goBack() {
	b.t.Helper()
	b.leave(http.StatusOK, chromedp.Evaluate[chromedp.Void](`history.back()`))
}

func TestGoingBackToAFormOverwritesNothingInTheBrowser(t *testing.T) {
	b := openBrowser(t)
	admin := b.site.as("admin")
	b.open(editPotatoes)
	b.logIn("editor")

	t.Log("go back to a form that was saved")
	b.do(fill(`[name="Title.en"]`, "Mine"))
	b.follow("#edit button")
	admin.submit(editPotatoes, url.Values{"Title.en": {"Theirs"}, "Title.fr": {"Patates"}, "Featured": {"true"}, "Status": {draft}, "Tags": {"3"}}).follow()
	b.goBack()
	b.do(fill("#Minutes", "9"), fill(`[name="Title.fr"]`, "Pommes de terre"))
	b.site.changesNothing(func() { b.leave(http.StatusConflict, click("#edit button")) })
	require.Equal(t, "Theirs", b.text(".conflict p"))
	b.follow("#edit button")
	article := b.site.article(2)
	require.Equal(t, []any{"Mine", 9, true}, []any{article.Title, article.Minutes, article.Featured})
	require.Equal(t, "draft winter", b.text(row(2)+" .chip"))

	t.Log("go back, twice, to a form that was left by a link")
	b.open(editPotatoes)
	b.do(fill(`[name="Body.fr"]`, "Un"))
	for _, section := range []string{"2", "3"} {
		b.follow("a.home")
		admin.submit(editPotatoes, url.Values{"Section": {section}}).follow()
		b.goBack()
	}
	b.follow("#edit button")
	require.Equal(t, []any{"Un", uint(3)}, []any{b.site.translations(2)["fr"]["Body"], b.site.article(2).SectionID})

	t.Log("go back from a post that is too large")
	b.open(editPotatoes)
	b.do(fill(`[name="Title.en"]`, "Kept"), chromedp.Evaluate[chromedp.Void](`void (document.getElementById("Body.de").value = "a".repeat(1 << 20))`))
	b.leave(http.StatusRequestEntityTooLarge, click("#edit button"))
	b.goBack()
	require.Equal(t, "Kept", b.all(`[name="Title.en"]`, "e.value"))
}
