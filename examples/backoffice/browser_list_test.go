//go:build browser

package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
)

func (b *browser) waitFor(condition string) {
	b.t.Helper()
	result(b, chromedp.Poll[bool](condition, chromedp.WithPollingTimeout(patience)))
}

func TestARowIsMovedByKeyboardInTheBrowser(t *testing.T) {
	b := openBrowser(t)
	b.open("/admin/article/list")
	b.logIn("editor")
	b.do(chromedp.Focus(chromedp.CSS(row(9) + ` [title="Move down"]`)))
	for _, want := range [][2]string{
		{"1 2 3 4 5 6 7 8 10 9", "Move down"}, {"9 12", "Move down"}, {"12 9", "Move up"}, {"9 12", "Move up"},
	} {
		b.leave(http.StatusOK, chromedp.KeyEvent(kb.Enter))
		b.waitFor(`document.activeElement !== document.body`)
		require.Equal(t, want[0], b.ids())
		require.Equal(t, want[1]+": Watering in a dry spell", b.all("html", "document.activeElement.ariaLabel"))
	}
}

func TestPickingSelectingAndSharingInTheBrowser(t *testing.T) {
	b := openBrowser(t)
	b.open("/admin/?lang=de")
	b.logIn("admin")

	t.Log("search, and share what was found")
	b.leave(http.StatusOK, fill(`header [name="q"]`, "lauch"+kb.Enter))
	b.follow("main li a")
	b.follow(`a[href*="/share"]`)
	b.do(chromedp.SetValue(chromedp.CSS("#add select"), "1"), click(`#add [value="edit"]`))
	b.follow("#add button")
	b.site.as("reader").get("/admin/article/3/edit").is(http.StatusOK)

	t.Log("pick a tag")
	b.open("/admin/article/list?lang=de")
	b.do(click("summary"), fill(`[aria-label="Find: Tag"]`, "grundl"))
	b.waitFor(`document.querySelector('[aria-label="Find: Tag"]').validity.valid`)
	require.Equal(t, "any Grundlagen", b.text(`[name="Tags.id"] option`))
	b.follow(".filters button")
	require.Equal(t, "1 2 8 9", b.ids())

	t.Log("select the page but for one row")
	b.do(click("#select-page"), click(row(2)+" input"), chromedp.SetValue(chromedp.CSS("#batch select"), "unpublish"))
	b.follow("#batch button")
	require.Equal(t, "3 articles unpublished.", b.text("[role=status]"))

	t.Log("select all pages")
	b.open("/admin/article/list")
	b.do(click(`[name="all"]`), click(row(2)+" input"))
	require.Equal(t, "false", b.all(`[name="all"]`, "e.checked"), "a row that is left out must not be changed")
	b.do(click(`[name="all"]`), chromedp.SetValue(chromedp.CSS("#batch select"), "delete"))
	b.follow("#batch button")
	b.follow("button.danger")
	require.Equal(t, "12 articles moved to the trash.", b.text("[role=status]"))
}

func TestARowsActionsAreWithinTheBrowserWindow(t *testing.T) {
	b := openBrowser(t)
	long := []string{strings.Repeat("W", 40)}
	admin := b.site.as("admin")
	for _, path := range []string{"section/1", "tag/1", "article/1", "comment/1"} {
		admin.submit("/admin/"+path+"/edit", map[string][]string{"Name.en": long, "Title.en": long, "Name": long, "Body": long}).follow()
	}
	admin.post("/admin/article/3/delete", "").follow()
	b.open("/login")
	b.logIn("admin")
	for _, width := range []int64{375, 768, 1024, 1261, 1360} {
		b.do(chromedp.EmulateViewport(width, 700))
		for _, path := range alternatives("/admin/(article/list|article/list?lang=de|article/trash|comment/list|section/list|tag/list)") {
			b.open(path)
			const inside = `e.getBoundingClientRect().left >= 0 && e.getBoundingClientRect().right <= e.closest(".table").getBoundingClientRect().right && e.offsetWidth > 0`
			require.Regexp(t, `^(true ?)+$`, b.all(".links > *, .moves > *", inside), "%s at %d", path, width)
			require.Equal(t, "0 0", b.all("html, .table", "e.scrollWidth - e.clientWidth"), "%s at %d", path, width)
		}
	}
}
