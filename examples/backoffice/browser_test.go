//go:build browser

package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// patience bounds each step. Only a failing one waits that long.
const patience = 2 * time.Minute

type step = chromedp.Action[chromedp.Void]

// browser is headless Chromium on a site of its own.
type browser struct {
	t    *testing.T
	ctx  context.Context
	site *testSite
	base string
}

func openBrowser(t *testing.T) *browser { return openBrowserThrough(t, http.Handler.ServeHTTP) }

// openBrowserThrough has each request go through line on its way to the site.
func openBrowserThrough(t *testing.T, line func(site http.Handler, w http.ResponseWriter, r *http.Request)) *browser {
	chromium, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("REQUIRE_PROGRAMS") == "" {
		t.Skip("chromium is not installed")
	}
	require.NoError(t, err, "REQUIRE_PROGRAMS is set")
	site := newTestSite(t, openSQLite(filepath.Join(t.TempDir(), "test.db")))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { line(site.Router, w, r) }))
	t.Cleanup(server.Close)

	// Without a UserDataDir, chromedp makes a fresh profile and removes it.
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(),
		chromedp.ExecPath(chromium), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun, chromedp.NoDefaultBrowserCheck,
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("disable-back-forward-cache", true), // Else Back fetches a page only sometimes.
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-dev-shm-usage", true),
		chromedp.Flag("password-store", "basic"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.WSURLReadTimeout(patience),
	)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx, chromedp.EmulateViewport(1360, 760)))
	return &browser{t, ctx, site, server.URL}
}

func result[T any](b *browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	require.NoError(b.t, err)
	return value
}

func (b *browser) do(steps ...step) {
	b.t.Helper()
	result(b, chromedp.Steps(steps...))
}

// leave runs steps that lead to another page, and waits until that has loaded.
func (b *browser) leave(status int, steps ...step) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, steps...)
	require.NoError(b.t, err)
	require.EqualValues(b.t, status, response.Status)
}

func (b *browser) open(path string) {
	b.t.Helper()
	b.leave(http.StatusOK, chromedp.Navigate(b.base+path))
}

func (b *browser) follow(selector string) {
	b.t.Helper()
	b.leave(http.StatusOK, click(selector))
}

func (b *browser) logIn(role string) {
	b.t.Helper()
	b.do(fill("#name", role), fill("#password", b.site.passwords[role]))
	b.follow("button")
}

func (b *browser) path() string {
	b.t.Helper()
	return strings.TrimPrefix(result(b, chromedp.Location()), b.base)
}

// all is a JavaScript expression on e, for each element that a selector finds.
func (b *browser) all(selector, expression string) string {
	b.t.Helper()
	return result(b, chromedp.Evaluate[string](fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => %s).join(" ")`, selector, expression)))
}

func (b *browser) text(selector string) string { return b.all(selector, "e.innerText") }
func (b *browser) ids() string                 { return b.all("tbody tr", "e.dataset.id") }

func click(selector string) step { return chromedp.Click(chromedp.CSS(selector)) }

// fill types over what an input holds.
func fill(selector, text string) step {
	selectAll := chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).select()`, selector))
	return chromedp.Steps(selectAll, chromedp.SendKeys(chromedp.CSS(selector), text))
}

func drag(from, to string) step {
	return chromedp.DragAndDrop(chromedp.CSS(from+" .handle"), chromedp.CSS(to))
}

func row(id int) string { return fmt.Sprintf(`tr[data-id="%d"]`, id) }

func TestAnEditorAtWorkInTheBrowser(t *testing.T) {
	b := openBrowser(t)

	t.Log("log in")
	b.open("/admin/article/list")
	require.Equal(t, "/login?next=%2Fadmin%2Farticle%2Flist", b.path())
	b.logIn("editor")
	require.Equal(t, "1 2 3 4 5 6 7 8 9 10", b.ids())

	t.Log("translate, and drag a tag")
	b.follow(row(2) + ` a[href$="/edit"]`)
	b.do(fill(`[name="Title.de"]`, "Erdäpfel häufeln"), fill(`[name="Title.fr"]`, "Butter les pommes de terre"))
	b.do(chromedp.ScrollIntoView(chromedp.CSS("#edit button")), drag("#Tags li:nth-child(2)", "#Tags li:nth-child(1)"))
	result(b, chromedp.Poll[bool](`document.querySelector("#Tags select").value === "1"`, chromedp.WithPollingTimeout(patience)))
	b.follow("#edit button")
	b.follow(`.languages a[href$="lang=de"]`)
	require.Equal(t, "Erdäpfel häufeln", b.text(row(2)+" th"))
	require.Equal(t, "published Frühling Grundlagen", b.text(row(2)+" .chip"))

	t.Log("reorder by arrows and by dragging")
	b.follow(row(3) + ` [title="Move up"]`)
	require.Equal(t, "1 3 2 4 5 6 7 8 9 10", b.ids())
	b.follow(row(5) + ` [title="Move bottom"]`)
	require.Equal(t, "1 3 2 4 6 7 5 8 9 10", b.ids())
	b.leave(http.StatusOK, drag(row(1), row(2)))
	require.Equal(t, "3 2 1 4 6 7 5 8 9 10", b.ids())
	b.leave(http.StatusOK, drag(row(4), row(3)))
	require.Equal(t, "4 3 2 1 6 7 5 8 9 10", b.ids())
	require.Equal(t, "/admin/article/list?lang=de", b.path())

	t.Log("delete")
	b.follow(row(2) + ` a[href*="/delete"]`)
	b.follow("button.danger")
	require.Equal(t, "4 3 1 6 7 5 8 9 10 11", b.ids())
	b.leave(http.StatusNotFound, chromedp.Navigate(b.base+"/de/erdaepfel-haeufeln"))

	t.Log("restore")
	b.open("/admin/article/list")
	b.follow(`a[href$="/trash"]`)
	require.Equal(t, "Vegetables 2026-04-01 12:00 editor", b.text("td.text, td.plain"))
	b.follow(row(2) + ` [formaction$="/restore"]`)
	require.Equal(t, "1 article restored.", b.text("[role=status]"))
	b.follow(".crumbs a")
	require.Equal(t, "4 3 2 1 6 7 5 8 9 10", b.ids())

	t.Log("filter, and publish as a batch")
	b.do(click("summary"), fill(`[name="Title"]`, "currants"))
	b.follow(".filters button")
	b.do(click(row(7)+" input"), chromedp.SetValue(chromedp.CSS("#batch select"), "publish"))
	b.follow("#batch button")
	require.Equal(t, "published summer", b.text("tbody .chip"))

	t.Log("follow redirects from an old slug and to another language's")
	b.open("/de/kartoffeln-anhaeufeln")
	require.Equal(t, "/de/erdaepfel-haeufeln", b.path())
	b.follow(`[hreflang="fr"]`)
	require.Equal(t, "/fr/butter-les-pommes-de-terre", b.path())
	require.Equal(t, "Butter les pommes de terre", b.text("h1"))
	require.Equal(t, b.site.article(2).Body, b.text("article .prose"))
}
