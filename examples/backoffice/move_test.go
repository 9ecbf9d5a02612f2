package main

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestArrowsAndDropsMoveWithinTheSection(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for _, step := range [][3]string{
			{"3/move/up", "", "1 3 2 4"},
			{"1/move/down", "", "3 1 2 4"},
			{"4/move/top", "", "4 3 1 2"},
			{"4/move/up", "", "4 3 1 2"},
			{"3/move/bottom", "", "4 1 2 3"},
			{"3/move/down", "", "4 1 2 3"},
			{"3/move/before", "anchor=1", "4 3 1 2"},
			{"4/move/after", "anchor=1", "3 1 4 2"},
			{"4/move/after", "anchor=4", "3 1 4 2"},
		} {
			require.Equal(t, step[2]+" 5 6 7 8 9 10", editor.post("/admin/article/"+step[0], step[1]).follow().ids(), step[0])
		}
		list := editor.post("/admin/section/2/move/up?lang=de", "").follow()
		require.Equal(t, "2 1 3", list.ids())
		require.Equal(t, "“Obst” is now at position 1.", list.text("[role=status]"))
		require.Equal(t, "5 6 7 3 1 4 2 8 9 10", editor.get("/admin/article/list").ids())
	})
}

func TestABadMoveChangesNothing(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/article/3/delete", "").follow()
		s.changesNothing(func() {
			editor.post("/admin/article/1/move/after", "anchor=5").is(http.StatusConflict)
			editor.post("/admin/article/1/move/after", "anchor=3").is(http.StatusNotFound)
			editor.post("/admin/article/1/move/after", "anchor=x").is(http.StatusNotFound)
			editor.post("/admin/article/1/move/sideways", "").is(http.StatusNotFound)
			editor.post("/admin/article/3/move/up", "").is(http.StatusNotFound)
		})
	})
}

func TestMovesWorkAcrossPagesAndUnderFilters(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		second := editor.get("/admin/article/list?page=2")
		require.Equal(t, "", second.text(`[data-id="11"] :disabled`))
		require.Equal(t, "↓ | ⤓", second.text(`[data-id="12"] :disabled`))
		moved := editor.post(second.attributes(`[data-id="11"] [title="Move up"]`, "formaction")[0], "").follow()
		require.Equal(t, "1 2 3 4 5 6 7 8 9 11", moved.ids(), "the list follows the row to its page")
		require.Equal(t, "10 12", editor.get("/admin/article/list?page=2").ids())

		short := editor.get("/admin/article/list?Minutes=3&Section.Name=soil&Minutes.op=le")
		require.Equal(t, "10 12", short.ids())
		editor.post("/admin/article/10/move/top", "").follow()
		require.Equal(t, "12 10", editor.post(short.attributes(`[data-id="10"]`, "data-after")[0], "anchor=12").follow().ids())
		require.Equal(t, "8 9 11 12 10", editor.get("/admin/section/3/article/list").ids())
	})
}

func TestAnotherOrderHidesTheArrows(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		page := s.as("editor").get("/admin/article/list?sort=Title&lang=de").is(http.StatusOK)
		require.Empty(t, page.texts(".moves, [data-list]"))
		require.Equal(t, []string{"/admin/article/list?lang=de"}, page.attributes("p.muted a", "href"))
	})
}

func TestAnArticleGoesToTheEndOfItsNewSection(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		list := s.as("editor").submit("/admin/article/1/edit", url.Values{"Section": {"2"}}).follow()
		require.Equal(t, "2 3 4 5 6 7 1 8 9 10", list.ids())
		require.Equal(t, "1 | 2 | 3 | 1 | 2 | 3 | 4 | 1 | 2 | 3", list.text("tbody td:nth-of-type(3)"))
	})
}

func TestAnArrowStepsOverARowWhoseScheduledDeletionHasCome(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/article/2/schedule", "at=2026-04-01T13:00").follow()
		s.advance(time.Hour)
		require.Equal(t, "3 1 4", editor.post("/admin/section/1/article/3/move/up", "").follow().ids())
		require.Equal(t, "3 4 1", editor.post("/admin/section/1/article/1/move/down", "").follow().ids())
		editor.post("/admin/article/2/restore", "").follow()
		require.Equal(t, "1 | 2 | 3 | 4", editor.get("/admin/section/1/article/list").text("tbody td:nth-of-type(3)"))
	})
}

func TestTheMovedRowKeepsTheFocus(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for _, step := range [][2]string{
			{"3/move/up", "Move up: Overwintering leeks"},
			{"3/move/up", "Move down: Overwintering leeks"},
			{"8/move/bottom", "Move up: A first compost heap"},
		} {
			require.Equal(t, step[1:], editor.post("/admin/article/"+step[0], "").follow().attributes("[autofocus]", "aria-label"))
		}
		require.Empty(t, editor.get("/admin/article/list?page=2").texts("[autofocus]"))
	})
}
