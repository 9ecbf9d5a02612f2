package main

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/translatable"
)

func (s *testSite) translations(id uint) translatable.Translations {
	s.t.Helper()
	all, err := translatable.All(s.DB, &Article{ID: id})
	require.NoError(s.t, err)
	return all
}

func TestCreateStoresAllLanguagesAtOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		author := s.as("author")
		list := author.submit("/admin/section/2/article/create?lang=de", url.Values{
			"Title.en": {" Sweet cherries "}, "Body.en": {"One\r\nTwo"}, "Title.de": {"Süße Kirschen"}, "Slug.fr": {"Les Cerises!"},
			"Status": {"published"}, "Featured": {"true"}, "Minutes": {"9"}, "Tags": {"5", "", "2"},
		}).follow()
		require.Equal(t, "5 6 7 13", list.ids())
		require.Equal(t, "“Sweet cherries” saved. The slug “Les Cerises!” became “les-cerises”.", list.text("[role=status]"))
		require.Equal(t, translatable.Translations{
			"en": {"Title": "Sweet cherries", "Slug": "sweet-cherries", "Body": "One\nTwo"},
			"de": {"Title": "Süße Kirschen", "Slug": "suesse-kirschen"},
			"fr": {"Slug": "les-cerises"},
		}, s.translations(13))
		require.Equal(t, []string{
			"Süße Kirschen", "suesse-kirschen", "Obst", "4", "published", "yes", "9", "Schnitt Sommer", "author",
			"One Two", "2026-04-01 12:00", "2026-04-01 12:00", "2026-04-01 12:00", "author", "author",
		}, author.get("/admin/article/13/show?lang=de").texts("dd"))
		require.Empty(t, author.get("/admin/article/list").texts("[role=status]"), "a message is shown once")
	})
}

func TestSavingAnUntouchedFormChangesNothing(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *testSite) {
		admin := s.as("admin")
		s.advance(time.Hour)
		s.changesNothing(func() {
			for _, row := range []string{"article/1", "article/3", "article/4", "section/3", "tag/6", "comment/1"} {
				for _, locale := range locales {
					admin.submit("/admin/"+row+"/edit?lang="+locale, nil).follow()
				}
			}
		})
	})
}

func TestAnEmptyTranslationFallsBack(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.submit("/admin/article/2/edit?lang=de", url.Values{"Title.de": {" "}, "Body.de": {""}, "Title.en": {"Potatoes"}}).follow()
		require.Equal(t, "Potatoes", s.visitor().get("/de/potatoes").is(http.StatusOK).text("h1"))
		require.Equal(t, "/de/potatoes", s.visitor().get("/de/kartoffeln-anhaeufeln").is(http.StatusMovedPermanently).location())
		require.Empty(t, s.translations(2)["de"])

		form := editor.get("/admin/article/2/edit?lang=de")
		require.Equal(t, "", form.form().Get("Title.de"))
		require.Equal(t, []string{"Potatoes"}, form.attributes(`[name="Title.de"]`, "placeholder"))

		editor.submit("/admin/article/1/edit", url.Values{"Title.de": {""}, "Slug.de": {""}, "Body.de": {""}, "Slug.fr": {""}}).follow()
		require.Empty(t, s.translations(1)["de"])
		require.Equal(t, "semer-les-tomates-a-labri", s.translations(1)["fr"]["Slug"])
	})
}

func TestASlugFollowsItsTitleUnlessOneIsTyped(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for _, step := range []struct {
			changes url.Values
			en, de  string
		}{
			{url.Values{"Title.en": {"Potatoes"}, "Title.de": {"Erdäpfel"}}, "potatoes", "erdaepfel"},
			{url.Values{"Slug.en": {"My Spuds"}, "Slug.de": {"knollen"}}, "my-spuds", "knollen"},
			{url.Values{"Minutes": {"30"}, "Body.de": {"Neu"}, "Section": {"2"}}, "my-spuds", "knollen"},
			{url.Values{"Slug.en": {""}, "Slug.de": {""}}, "potatoes", "erdaepfel"},
			{url.Values{"Title.en": {"Green manure"}, "Slug.de": {"der-erste-kompost"}}, "green-manure-1", "der-erste-kompost-1"},
			{url.Values{"Title.en": {"Spuds"}, "Slug.en": {"potatoes"}, "Title.de": {"Knollen"}, "Slug.de": {"erdaepfel"}}, "potatoes", "erdaepfel"},
		} {
			editor.submit("/admin/article/2/edit", step.changes).follow()
			all := s.translations(2)
			require.Equal(t, []any{step.en, step.de}, []any{all["en"]["Slug"], all["de"]["Slug"]}, step.changes)
		}
	})
}

func TestAPublishedArticleNeedsABody(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		typed := url.Values{
			"Title.en": {"Beans"}, "Slug.en": {"beans"}, "Body.en": {""}, "Title.de": {"Bohnen"}, "Slug.de": {""}, "Body.de": {"Text"},
			"Title.fr": {""}, "Slug.fr": {""}, "Body.fr": {""},
			"Section": {"2"}, "Status": {"published"}, "Author": {"4"}, "Minutes": {"12"}, "Featured": {"true"}, "Tags": {"3", "1", "", "", ""},
		}
		s.changesNothing(func() {
			page := editor.submit("/admin/article/4/edit", typed)
			require.Equal(t, map[string]string{"Body.en": "A published article needs a body."}, page.problems())
			shown := page.form()
			maps.DeleteFunc(shown, func(key string, _ []string) bool { return key == "token" || strings.HasPrefix(key, "shown.") })
			require.Equal(t, typed, shown)

			page = editor.post("/admin/article/batch", "action=publish&id=7&id=4").is(http.StatusConflict)
			require.Equal(t, "Nothing was published: “Beans on a frame” needs a body.", page.text("[role=alert]"))
		})
		typed.Set("Status", "draft")
		editor.submit("/admin/article/4/edit", typed).follow()
		require.Nil(t, s.article(4).PublishedAt)
	})
}

func TestPublishingStampsTheArticle(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.advance(time.Hour)
		list := s.as("editor").post("/admin/article/batch", "action=publish&id=7&id=1&id=7").follow()
		require.Equal(t, "2 articles published.", list.text("[role=status]"))
		require.Equal(t, start.Add(time.Hour), s.article(7).PublishedAt.UTC())
		require.Equal(t, start.Add(time.Hour), s.article(7).UpdatedAt.UTC())
		require.Equal(t, start.AddDate(0, 0, -60), s.article(1).PublishedAt.UTC(), "it was published already")
	})
}

func TestABadValueIsExplainedBesideItsField(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/section/3/article/8/delete", "").follow()
		editor.post("/admin/tag/6/delete", "").follow()
		const number, choice, tags = "Give a whole number from 1 to 240.", "Choose one of the options.", "Choose from the options, and each only once."
		s.changesNothing(func() {
			for _, bad := range [][]string{
				{"This is required.", "Title.en", " \t"},
				{"This has 201 characters, and may have 200.", "Title.en", strings.Repeat("ä", 201)},
				{"This has 201 characters, and may have 200.", "Title.fr", strings.Repeat("é", 201)},
				{"This has 121 characters, and may have 120.", "Slug.de", strings.Repeat("a", 121)},
				{"This has 20001 characters, and may have 20000.", "Body.de", strings.Repeat("a", 20001)},
				{number, "Minutes", ""}, {number, "Minutes", "0"}, {number, "Minutes", "241"}, {number, "Minutes", "1.5"},
				{number, "Minutes", "99999999999999999999"},
				{choice, "Status", "archived"}, {choice, "Section", ""}, {choice, "Section", "99"}, {choice, "Author", "-1"},
				{tags, "Tags", "1", "1"}, {tags, "Tags", "99"}, {tags, "Tags", "6"},
			} {
				page := editor.submit("/admin/article/1/edit", url.Values{bad[1]: bad[2:]})
				require.Equal(t, map[string]string{bad[1]: bad[0]}, page.problems())
			}
			require.Equal(t, map[string]string{"Name.en": "This is taken."}, editor.post("/admin/tag/create", "Name.en=spring").problems())
			require.Equal(t, map[string]string{"Name.en": "This is taken."}, editor.post("/admin/tag/2/edit", "Name.en=spring").problems())
		})
		editor.submit("/admin/article/1/edit", url.Values{"Title.en": {strings.Repeat("🌱", 200)}, "Title.de": {strings.Repeat("ä", 200)}}).follow()
	})
}

func TestTagsKeepTheOrderOfTheForm(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		tags := func(slug string) string { return s.visitor().get("/en/" + slug).text("article .chip") }
		editor.submit("/admin/article/1/edit", url.Values{"Tags": {"4", "6", "1"}}).follow()
		require.Equal(t, "basics | tools | spring", tags("sowing-tomatoes-indoors"))
		require.Equal(t, "summer | basics", tags("watering-in-a-dry-spell"))
		require.Equal(t, "basics | tools | spring", editor.get("/admin/article/list").text(`[data-id="1"] td:nth-of-type(5) .chip`))
		require.Equal(t, []string{"4", "6", "1", "", "", ""}, editor.get("/admin/article/1/edit").form()["Tags"])

		editor.submit("/admin/article/1/edit", url.Values{"Tags": nil}).follow()
		require.Equal(t, "", tags("sowing-tomatoes-indoors"))
	})
}

func TestManyEditorsCanWriteAtOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const editors, rounds = 4, 5
		statuses := make(chan int, 3*editors*rounds)
		var writers sync.WaitGroup
		for i := range editors {
			c := s.as("editor")
			writers.Go(func() {
				for round := range rounds {
					form := fmt.Sprintf("Title.en=Kale+%[1]d&Title.de=Kohl+%[1]d&Title.fr=Chou+%[1]d&Section=%[2]d&Status=draft&Author=3&Minutes=1&Tags=2&Tags=1", round, 1+(i+round)%3)
					statuses <- c.post("/admin/article/create", form).Code
					statuses <- c.post(fmt.Sprintf("/admin/article/%d/edit", 1+3*i), form).Code
					statuses <- c.post(fmt.Sprintf("/admin/article/%d/move/top", 1+3*i), "").Code
				}
			})
		}
		writers.Wait()
		close(statuses)
		for status := range statuses {
			require.Equal(t, http.StatusSeeOther, status)
		}
		var places int64
		require.NoError(t, s.DB.Raw("SELECT COUNT(*) FROM (SELECT DISTINCT section_id, position FROM backoffice_articles) places").Scan(&places).Error)
		require.EqualValues(t, 12+editors*rounds, places)
	})
}

func TestATagReturnsToAnArticleThatWasSavedWhileItWasDeleted(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/tag/1/delete", "").follow()
		editor.submit("/admin/article/2/edit", url.Values{"Minutes": {"9"}}).follow()
		editor.post("/admin/tag/1/restore", "").follow()
		require.Equal(t, "basics | spring", s.visitor().get("/en/earthing-up-potatoes").text("article .chip"))
	})
}

func TestATypedSlugOutlivesItsTitle(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.submit(editPotatoes, url.Values{"Slug.en": {"spuds"}, "Slug.de": {"knollen"}, "Title.fr": {"Patates"}}).follow()
		editor.submit(editPotatoes, url.Values{"Title.en": {"Potatoes"}, "Title.de": {"Erdäpfel"}, "Title.fr": {"Pommes de terre"}}).follow()
		all := s.translations(2)
		require.Equal(t, []any{"spuds", "knollen", "pommes-de-terre"}, []any{all["en"]["Slug"], all["de"]["Slug"], all["fr"]["Slug"]})
	})
}

func TestTheEditorIsToldOfASlugThatWasChanged(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for _, c := range [][3]string{
			{"Slug.en", "green-manure", " The slug “green-manure” is taken, so it became “green-manure-1”."},
			{"Slug.de", "der-erste-kompost", " The slug “der-erste-kompost” is taken, so it became “der-erste-kompost-1”."},
			{"Slug.en", "Plot 1", " The slug “Plot 1” became “plot-1”."},
			{"Slug.fr", "patates", ""},
		} {
			list := editor.submit(editPotatoes, url.Values{c[0]: {c[1]}}).follow()
			require.Equal(t, "“Earthing up potatoes” saved."+c[2], list.text("[role=status]"))
		}
	})
}

func TestPublishingAgainKeepsTheFirstDate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/article/1/unpublish", "").follow()
		editor.post("/admin/article/1/publish", "").follow()
		article := s.article(1)
		require.Equal(t, start.AddDate(0, 0, -60), article.PublishedAt.UTC())
		require.Equal(t, []string{"author", "editor"}, []string{article.CreatedBy, article.UpdatedBy})
	})
}

func TestInvisibleTextIsNoText(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for _, text := range []string{"\u200b", "\ufeff \u2060", "\u00ad", "\u3164", "\u2800", "\ufe0f", "\u00a0\x01"} {
			page := editor.submit(editPotatoes, url.Values{"Title.en": {text}, "Body.en": {text}})
			require.Equal(t, map[string]string{"Title.en": "This is required.", "Body.en": "A published article needs a body."}, page.problems(), "%+q", text)
		}
		editor.submit(editPotatoes, url.Values{"Title.en": {"👩\u200d🌾"}, "Title.de": {"\u200b"}}).follow()
		require.Equal(t, "👩\u200d🌾", s.article(2).Title)
		require.NotContains(t, s.translations(2)["de"], "Title")
	})
}

func TestATagsNameIsUniqueInEachLanguageAndAnyCase(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const taken = "This is taken."
		editor := s.as("editor")
		s.changesNothing(func() {
			for form, want := range map[string]map[string]string{
				"Name.en=SPRING":                             {"Name.en": taken},
				"Name.en=spr\u200bing":                       {"Name.en": taken},
				"Name.en=x&Name.de=FRÜHLING":                 {"Name.de": taken},
				"Name.en=x&Name.fr=e\u0301te\u0301":          {"Name.fr": taken},
				"Name.en=x&Name.de=Tools&Name.fr=basics":     {"Name.de": taken, "Name.fr": taken},
				"Name.en=Sommer&Name.de=&Name.fr=somme+rien": {"Name.de": "“Sommer” is taken in this language. Give a translation."},
			} {
				require.Equal(t, want, editor.post("/admin/tag/create", form).problems(), form)
			}
		})
		editor.post("/admin/tag/1/edit", "Name.en=Spring&Name.de=FRÜHLING").follow()

		editor.post("/admin/tag/2/delete", "").follow()
		editor.post("/admin/tag/create", "Name.en=heat&Name.de=sommer").follow()
		s.changesNothing(func() { editor.post("/admin/tag/2/restore", "").is(http.StatusConflict) })

		forms := []url.Values{{"Name.en": {"kale"}}, {"Name.en": {"Kale"}}, {"Name.en": {"KALE"}}, {"Name.en": {"kalE"}}}
		require.Equal(t, map[int]int{http.StatusSeeOther: 1, http.StatusUnprocessableEntity: 3}, s.atOnce("/admin/tag/create", forms))
	})
}

func TestTagsThatAlreadyShareANameCanBeEdited(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.NoError(t, s.DB.Create(&Tag{Name: "Tools"}).Error)
		list := s.as("editor").submit("/admin/tag/7/edit?lang=de", url.Values{"Name.de": {"Werkzeug"}}).follow()
		require.Equal(t, "Werkzeug", list.text(`[data-id="7"] th`))
	})
}

func TestFieldsStandInTheirGroups(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.Equal(t, "Text | Title en | Slug en | Body en | Publishing | Status | Minutes | Featured | Filing | Section | Tags",
			s.as("author").get("/admin/article/1/edit").text(`.group legend, .group .field:first-child label, .group .grid label`))
	})
}

func TestEachKindOfChangeStampsTheRow(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for id, change := range map[uint]url.Values{1: {"Tags": {"3"}}, 3: {"Title.fr": {"Poireaux"}}, 6: {"Minutes": {"9"}}} {
			s.advance(time.Minute)
			editor.submit(fmt.Sprintf("/admin/article/%d/edit", id), change).follow()
			article := s.article(id)
			require.Equal(t, []any{s.DB.NowFunc(), "editor"}, []any{article.UpdatedAt.UTC(), article.UpdatedBy}, change)
		}
	})
}
