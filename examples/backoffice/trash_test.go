package main

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestDeleteAsksFirst(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		s.changesNothing(func() {
			page := admin.get("/admin/section/1/delete").is(http.StatusOK)
			require.Equal(t, "Delete 1 section? | Vegetables", page.text("h1, li"))
			require.Contains(t, page.text("form p"), "Their articles and comments go with them.")
			require.Equal(t, "Nothing was selected, so nothing has changed.", admin.post("/admin/tag/batch", "action=delete").follow().text("[role=status]"))
		})
		page := admin.post("/admin/tag/batch", "action=delete&id=2&id=1").is(http.StatusOK)
		require.Equal(t, "Delete 2 tags? | spring | summer", page.text("h1, li"))
		require.Equal(t, "", admin.get("/admin/tag/trash").ids())
		require.Equal(t, "4 5 6 3", admin.post("/admin/tag/batch", page.form().Encode()+"&confirmed=yes").follow().ids())
	})
}

func TestTheTrashSaysWhoDeletedAndWhen(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		s.as("author").post("/admin/article/3/delete", "").follow()
		s.advance(time.Hour)
		admin := s.as("admin")
		admin.post("/admin/section/1/delete", "").follow()
		trash := admin.get("/admin/article/trash?lang=de")
		require.Equal(t, "1 2 4 3", trash.ids())
		require.Equal(t, "Überwintern von Lauch | Gemüse | 2026-04-01 12:00 | author", trash.text(`[data-id="3"] th, [data-id="3"] .text, [data-id="3"] .plain`))
		require.Equal(t, "Earthing up potatoes | 2026-04-01 13:00 | admin", admin.get("/admin/comment/trash").text(`[data-id="4"] .text, [data-id="4"] .plain`))
	})
}

func TestRestoreBringsBackWhatThatDeleteTook(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/comment/2/delete", "").follow()
		admin.post("/admin/article/3/delete", "").follow()
		admin.post("/admin/section/1/delete", "").follow()
		require.Equal(t, "5", admin.get("/admin/comment/list").ids())

		trash := admin.post("/admin/section/1/restore", "").follow()
		require.Equal(t, "Trash | 1 section restored.", trash.text("h1, [role=status]"))
		require.Equal(t, "1 2 4", admin.get("/admin/section/1/article/list").ids())
		require.Equal(t, "5 4 3 1", admin.get("/admin/comment/list").ids())
		admin.post("/admin/article/3/restore", "").follow()
		require.Equal(t, "1 2 3 4", admin.get("/admin/section/1/article/list").ids())
		require.Empty(t, s.article(3).DeletedBy)
	})
}

func TestARefusedRestoreSaysWhyAndChangesNothing(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/tag/batch", "action=delete&id=1&id=2&confirmed=yes").follow()
		admin.post("/admin/tag/create", "Name.en=summer").follow()
		admin.post("/admin/article/1/delete", "").follow()
		admin.post("/admin/section/2/delete", "").follow()
		s.changesNothing(func() {
			for _, refused := range [][3]string{
				{"tag", "id=1&id=2", "two tags would have the same name. Rename or delete the other one first."},
				{"article", "id=1&id=5", "the section “Fruit” is in the trash. Restore it first."},
				{"comment", "id=1", "the article “Sowing tomatoes indoors” is in the trash. Restore it first."},
			} {
				page := admin.post("/admin/"+refused[0]+"/batch", "action=restore&"+refused[1]).is(http.StatusConflict)
				require.Equal(t, "Nothing was restored: "+refused[2], page.text("[role=alert]"))
				require.Equal(t, []string{"/admin/" + refused[0] + "/trash"}, page.attributes("main a", "href"))
			}
		})
	})
}

func TestLiveAndDeletedRowsKeepToTheirOwnRoutes(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/article/1/delete", "").follow()
		admin.post("/admin/article/3/schedule", "at=2026-04-01T12:01").follow()
		s.changesNothing(func() {
			admin.get("/admin/article/1/show").is(http.StatusNotFound)
			for _, path := range alternatives("/admin/article/(1/edit|1/delete|1/unpublish|1/schedule|2/restore|2/purge|3/purge)") {
				admin.post(path, "off=yes").is(http.StatusNotFound)
			}
			admin.post("/admin/article/batch", "action=purge&id=1&id=2&confirmed=yes").is(http.StatusNotFound)
		})
	})
}

func TestPurgeLeavesNothingBehind(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin := s.as("admin")
		admin.post("/admin/tag/4/delete", "").follow()
		admin.post("/admin/tag/4/purge", "").follow()
		require.Equal(t, "spring", s.visitor().get("/en/earthing-up-potatoes").text("article .chip"))

		admin.post("/admin/article/1/share", "account=1").follow()
		admin.post("/admin/article/5/schedule", "at=2027-01-01T00:00").follow()
		admin.post("/admin/section/batch", "action=delete&id=1&id=2&id=3&confirmed=yes").follow()
		require.Equal(t, "2 3", admin.post("/admin/section/1/purge", "").follow().ids())
		require.Len(t, s.content()["articles"], 8)
		admin.post("/admin/section/batch", "action=purge&id=2&id=3&confirmed=yes").follow()
		for table, rows := range s.content() {
			require.Len(t, rows, map[string]int{"accounts": 4, "tags": 5, "tag_translations": 8}[table], table)
		}
	})
}

func TestAScheduledArticleGoesWhenItsTimeComes(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		list := s.as("author").post("/admin/article/1/schedule", "at=2026-04-01T14:00").follow()
		require.Equal(t, "Will be deleted on 2026-04-01 14:00", list.text("tbody .warning"))
		editor.submit("/admin/article/1/edit", nil).follow()
		editor.post("/admin/article/1/comment/create", "Name=Plot+9&Body=Late").follow()
		require.Equal(t, "This will be deleted on 2026-04-01 14:00 UTC, as scheduled by author.", editor.get("/admin/article/1/show").text(".warning"))

		s.advance(2*time.Hour - time.Second)
		s.visitor().get("/en/sowing-tomatoes-indoors").is(http.StatusOK)
		require.Equal(t, "", editor.get("/admin/article/trash").ids())

		s.advance(time.Second)
		s.visitor().get("/en/sowing-tomatoes-indoors").is(http.StatusNotFound)
		require.Equal(t, "5 4", editor.get("/admin/comment/list").ids())
		require.Equal(t, "Vegetables | 2026-04-01 14:00 | author", editor.get("/admin/article/trash").text("td.text, td.plain"))

		editor.post("/admin/article/1/restore", "").follow()
		require.Equal(t, "1 2 3 4", editor.get("/admin/section/1/article/list").ids())
		require.Equal(t, "6 3 2 1", editor.get("/admin/article/1/comment/list").ids())
	})
}

func TestAScheduleCanBeMovedAndCalledOff(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		author := s.as("author")
		s.changesNothing(func() {
			for _, at := range []string{"", "soon", "2026-04-01T12:00", "2027-02-30T10:00", "99999-01-01T00:00"} {
				page := author.post("/admin/article/1/schedule", "at="+at)
				require.Equal(t, map[string]string{"at": "Give a date and time in the future."}, page.problems())
				require.Equal(t, at, page.form().Get("at"))
			}
		})
		author.post("/admin/article/1/schedule", "at=9999-12-31T23:59").follow()
		author.post("/admin/article/1/schedule", "at=2026-04-01T13:00").follow()
		require.Equal(t, "2026-04-01T13:00", author.get("/admin/article/1/schedule").form().Get("at"))
		author.post("/admin/article/1/schedule", "off=yes").follow()
		s.advance(2 * time.Hour)
		require.Equal(t, "3 2 1", author.get("/admin/article/1/comment/list").ids())
	})
}

func TestAScheduleOutlastsAStayInTheTrash(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		admin, author := s.as("admin"), s.as("author")
		author.post("/admin/article/1/schedule", "at=2026-04-01T18:00").follow()
		author.post("/admin/article/3/schedule", "at=2026-04-01T13:00").follow()
		admin.post("/admin/section/1/delete", "").follow()
		s.advance(2 * time.Hour)

		require.Equal(t, "1 section restored. The deletion of 1 article is still scheduled. The scheduled deletion of 1 article came due meanwhile, and stands.",
			admin.post("/admin/section/1/restore", "").follow().text("[role=status]"))
		require.Equal(t, "1 2 4", admin.get("/admin/section/1/article/list").ids())
		require.Equal(t, "This will be deleted on 2026-04-01 18:00 UTC, as scheduled by author.", admin.get("/admin/article/1/show").text(".warning"))

		admin.post("/admin/article/1/delete", "").follow()
		admin.post("/admin/article/1/restore", "").follow()
		require.Equal(t, start.Add(6*time.Hour), s.article(1).DeletedAt.UTC())

		admin.post("/admin/article/1/delete", "").follow()
		s.advance(5 * time.Hour)
		admin.post("/admin/article/batch", "action=restore&id=1&id=3").follow()
		require.Equal(t, "1 2 3 4", admin.get("/admin/section/1/article/list").ids(), "a row that is asked for by name comes back")
		require.Equal(t, "3 2 1", admin.get("/admin/article/1/comment/list").ids())
		require.Empty(t, s.content()["held_schedules"])
	})
}

func TestAScheduleThatSomeoneElseChangedIsNotOverwritten(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const schedule = "/admin/article/1/schedule"
		editor, author := s.as("editor"), s.as("author")
		page := editor.get(schedule)
		author.post(schedule, "at=2026-05-01T08:00").follow()
		s.changesNothing(func() {
			page = page.save(schedule, url.Values{"at": {"soon"}}).is(http.StatusUnprocessableEntity)
			page = page.save(schedule, url.Values{"at": {"2026-06-01T08:00"}}).is(http.StatusConflict)
		})
		require.Contains(t, page.text(".problem"), "Someone else has scheduled it for 2026-05-01 08:00")
		page.save(schedule, nil).follow()
		require.Equal(t, time.June, s.article(1).DeletedAt.Month())

		page = editor.get(schedule)
		author.post(schedule, "off=yes").follow()
		s.changesNothing(func() {
			require.Contains(t, page.save(schedule, nil).is(http.StatusConflict).text(".problem"), "Someone else has called the deletion off")
			page.save(schedule, url.Values{"off": {"yes"}}).follow()
		})
	})
}
