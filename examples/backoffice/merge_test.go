package main

import (
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const editPotatoes = "/admin/article/2/edit"

func TestASaveWritesOnlyWhatItsFormChanged(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		tabA := s.as("editor").get(editPotatoes)
		s.as("admin").submit(editPotatoes, url.Values{
			"Title.en": {"Potatoes"}, "Title.fr": {"Patates"}, "Body.de": {""}, "Featured": {"true"}, "Section": {"2"}, "Tags": {"3"},
		}).follow()
		before := s.translations(2)
		require.Equal(t, "Patates", before["fr"]["Title"])

		list := tabA.save(editPotatoes, url.Values{"Minutes": {"9"}}).follow()
		require.Equal(t, before, s.translations(2))
		article := s.article(2)
		require.Equal(t, []any{9, true, uint(2), "editor"}, []any{article.Minutes, article.Featured, article.SectionID, article.UpdatedBy})
		require.Equal(t, "published | winter", list.text(`[data-id="2"] .chip`))
	})
}

func TestAFieldThatBothChangedComesBackWithBothValues(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		tabA := s.as("editor").get(editPotatoes)
		s.as("admin").submit(editPotatoes, url.Values{
			"Title.en": {"Theirs"}, "Body.de": {""}, "Section": {"2"}, "Tags": {"3", "2"}, "Featured": {"true"}, "Title.fr": {"Patates"},
		}).follow()
		mine := url.Values{"Title.en": {"Mine"}, "Body.de": {"Meins"}, "Section": {"3"}, "Tags": {"5"}, "Featured": {"true"}, "Minutes": {"9"}}

		var page response
		s.changesNothing(func() { page = tabA.save(editPotatoes, mine).is(http.StatusConflict) })
		require.Equal(t, []string{"Title.en-conflict", "Body.de-conflict", "Section-conflict", "Tags-conflict"}, page.attributes(".conflict", "id"))
		require.Equal(t, "Theirs | (nothing) | Fruit | winter, summer", page.text(".conflict p"))
		for key, values := range mine {
			require.Equal(t, values[0], page.form().Get(key), key)
		}
		require.Equal(t, "Patates", page.form().Get("Title.fr"))

		page.save(editPotatoes, nil).follow()
		all := s.translations(2)
		require.Equal(t, []any{"Mine", "mine", "Meins", "Patates"}, []any{all["en"]["Title"], all["en"]["Slug"], all["de"]["Body"], all["fr"]["Title"]})
		require.Equal(t, 9, s.article(2).Minutes)
	})
}

func TestAChangeStaysKnownWhileTheFormIsCorrected(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		refused := s.as("editor").submit(editPotatoes, url.Values{"Title.en": {"Mine"}, "Minutes": {"0"}}).is(http.StatusUnprocessableEntity)
		s.as("admin").submit(editPotatoes, url.Values{"Title.en": {"Theirs"}}).follow()
		require.Equal(t, "Theirs", refused.save(editPotatoes, url.Values{"Minutes": {"1"}}).is(http.StatusConflict).text(".conflict p"))
	})
}

func TestWhatABrowserDoesToUntouchedTextIsNoChange(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.NoError(t, s.DB.Model(&Article{ID: 2}).Updates(Article{Title: " Two\nlines ", Body: "\nOne\rTwo\n"}).Error)
		s.changesNothing(func() {
			s.as("editor").submit(editPotatoes, url.Values{"Title.en": {" Twolines "}, "Body.en": {"One\r\nTwo\r\n"}}).follow()
		})
	})
}

// atOnce sends the forms at the same moment, and counts the statuses.
func (s *testSite) atOnce(target string, forms []url.Values) map[int]int {
	var senders sync.WaitGroup
	codes, ready := make([]int, len(forms)), make(chan struct{})
	for i, form := range forms {
		c := s.as("editor")
		senders.Go(func() {
			<-ready
			codes[i] = c.post(target, form.Encode()).Code
		})
	}
	close(ready)
	senders.Wait()
	counts := map[int]int{}
	for _, code := range codes {
		counts[code]++
	}
	return counts
}

func TestOfSavesAtOnceToOneFieldOnlyOneWins(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		page := s.as("editor").get(editPotatoes)
		forms := make([]url.Values, 6)
		for i := range forms {
			forms[i] = page.form()
			forms[i].Set("Body.en", strconv.Itoa(i))
		}
		require.Equal(t, map[int]int{http.StatusSeeOther: 1, http.StatusConflict: 5}, s.atOnce(editPotatoes, forms))
	})
}

func TestAFormThatIsSentTwiceIsCarriedOutOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const create = "/admin/section/1/article/create"
		editor := s.as("editor")
		page := editor.get(create)
		form := page.form()
		form.Set("Title.en", "Kale")
		require.Equal(t, map[int]int{http.StatusSeeOther: 4}, s.atOnce(create, []url.Values{form, form, form, form}))
		require.Equal(t, "“Kale” saved.", editor.post(create, form.Encode()).follow().text("[role=status]"))
		require.Len(t, s.content()["articles"], 13)

		page.save(create, url.Values{"Title.en": {"Chard"}}).follow()
		editor.submit(create, url.Values{"Title.en": {"Kale"}}).follow()
		require.Len(t, s.content()["articles"], 15, "other text, or a form that was opened again, is no repeat")

		edit, confirm := editor.get(editPotatoes), editor.get("/admin/article/3/delete")
		for range 2 {
			edit.save(editPotatoes, url.Values{"Slug.en": {"My Spuds"}}).follow()
			require.Equal(t, "1 article moved to the trash.", confirm.save("/admin/article/3/delete", nil).follow().text("[role=status]"))
		}
	})
}

// fieldsOf is what a browser would post for one of the page's forms, with more values added.
func (r response) fieldsOf(selector, more string) string {
	form := url.Values{}
	for _, node := range r.find(selector).Find("[type=hidden], [checked]:not([disabled])").EachIter() {
		form.Add(node.AttrOr("name", ""), node.AttrOr("value", ""))
	}
	return form.Encode() + "&" + more
}

func TestAButtonThatIsPressedTwiceActsOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/article/batch", "action=delete&confirmed=yes&id=5&id=6").follow()
		for _, c := range []struct{ page, form, target, more, message string }{
			{"list", "#act", "1/move/down", "", "“Sowing tomatoes indoors” is now at position 2."},
			{"trash", "#act", "5/restore", "", "1 article restored."},
			{"trash", "#batch", "batch", "action=restore&id=6", "1 article restored."},
		} {
			form := editor.get("/admin/article/"+c.page).fieldsOf(c.form, c.more)
			for range 2 {
				require.Equal(t, c.message, editor.post("/admin/article/"+c.target, form).follow().text("[role=status]"))
			}
		}
		again := editor.get("/admin/article/list").fieldsOf("#act", "")
		require.Equal(t, "2 3 1 4 5 6 7 8 9 10", editor.post("/admin/article/1/move/down", again).follow().ids())
	})
}

func TestEveryFormGoesAlongToTheLogin(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/article/1/share", "account=1").follow()
		for _, path := range alternatives("/admin/article/(list|1/show|1/edit|1/delete|1/schedule|1/share)") {
			page := admin.get(path)
			for i := range page.find("main form[method=post]").Length() {
				require.NotEmpty(t, page.find("main form[method=post]").Eq(i).Find("[name=token]").AttrOr("value", ""), "form %d of %s", i, path)
			}
		}
		form := admin.get("/admin/article/list").fieldsOf("#batch", "action=unpublish&id=1&id=2")
		s.advance(13 * time.Hour)
		require.Equal(t, []string{"1", "2"}, admin.post("/admin/article/batch", form).is(http.StatusUnauthorized).form()["id"])
	})
}
