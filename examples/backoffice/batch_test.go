package main

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestABatchOnAllPagesNamesItsRowsFirst(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		const batch = "/admin/article/batch?Status=published&Minutes=4&Minutes.op=le"
		editor := s.as("editor")
		var page response
		s.changesNothing(func() {
			require.Equal(t, "Delete 12 articles?", editor.post("/admin/article/batch", "action=delete&all=yes&id=1").text("h1"))
			require.Equal(t, []string{"1", "6", "10"}, s.as("author").post(batch, "action=unpublish&all=yes").form()["id"])
			page = editor.post(batch, "action=unpublish&all=yes").is(http.StatusOK)
		})
		editor.post("/admin/article/12/publish", "").follow()
		list := page.save(batch, nil).follow()
		require.Equal(t, "5 articles unpublished.", list.text("[role=status]"))
		require.Equal(t, "12", list.ids())

		editor.post("/admin/article/batch", "action=delete&confirmed=yes&id=1&id=5").follow()
		require.Equal(t, []string{"5"}, editor.post("/admin/section/2/article/batch", "action=restore&all=yes").form()["id"])
	})
}

func TestABatchOnAllPagesHasALimit(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		tags := make([]Tag, 495)
		for i := range tags {
			tags[i].Name = fmt.Sprint(i)
		}
		require.NoError(t, s.DB.Create(tags).Error)
		page := s.as("editor").post("/admin/tag/batch", "action=delete&all=yes").is(http.StatusBadRequest)
		require.Equal(t, "A batch takes 500 rows at most.", page.text("[role=alert]"))
	})
}

func TestABatchOrADropNamesTheRowThatIsGone(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/article/3/delete", "").follow()
		s.changesNothing(func() {
			for _, c := range [][3]string{
				{"article/batch", "action=unpublish&id=1&id=3&id=5", "The article “Overwintering leeks” is in the trash"},
				{"article/batch?lang=de", "action=delete&id=3", "The article “Überwintern von Lauch” is in the trash"},
				{"article/1/move/after", "anchor=3", "The article “Overwintering leeks” is in the trash"},
				{"article/3/move/after?lang=de", "anchor=1", "The article “Überwintern von Lauch” is in the trash"},
				{"article/batch", "action=restore&id=3&id=4", "The article “Beans on a frame” is not in the trash"},
				{"section/2/article/batch", "action=publish&id=4", "The article “Beans on a frame” is not in this list"},
				{"article/batch", "action=unpublish&id=1&id=99", "There is no article with the number 99 any more"},
			} {
				require.Equal(t, c[2]+", so nothing was changed.", editor.post("/admin/"+c[0], c[1]).is(http.StatusNotFound).text("[role=alert]"))
			}
		})
	})
}
