package main

import (
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"testing"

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
