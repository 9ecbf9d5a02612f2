package together_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// MySQL would rather scan a table than follow an index through most of it, and a scan
// can wait for any row that is held.
func TestWritesToMostOfATableWaitForNoOtherRow(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		setupMagazine(t, db)
		other, large := &Section{Name: "Other", Articles: []*Article{{Title: "O"}, {Title: "P"}}}, &Section{Name: "Large"}
		for i := range 40 {
			large.Articles = append(large.Articles, &Article{Title: fmt.Sprintf("a%dz", i)})
		}
		dbtest.OK(t, db.Create([]*Section{other, large}))
		longer := gorm.Expr("CONCAT(title, 'x')")
		dbtest.OK(t, inGerman(db.DB).Model(&Article{}).Where("id > 0").Update("title", gorm.Expr("CONCAT(title, 'de')")))
		dbtest.OK(t, db.Model(&Article{}).Where("id > 0").Update("title", longer))

		open := db.Begin()
		defer open.Rollback()
		dbtest.OK(t, open.Model(other.Articles[0]).Update("title", "Held"))
		dbtest.OK(t, inGerman(open).Model(other.Articles[0]).Update("title", "Gehalten"))

		// A write that waited would do so for ever.
		ctx, cancel := context.WithTimeout(t.Context(), 40*time.Second)
		defer cancel()
		writer := db.WithContext(ctx)
		articles := func(db *gorm.DB) *gorm.DB { return db.Model(&Article{}).Where("section_id = ?", large.ID) }
		dbtest.OK(t, articles(writer).Update("title", longer))
		dbtest.OK(t, articles(writer).Update("title", gorm.Expr("REPLACE(title, 'xx', 'x')")))
		dbtest.OK(t, articles(inGerman(writer)).Update("title", longer))
		require.NoError(t, translatable.Remove(writer, large.Articles[3], "de"))
		dbtest.OK(t, writer.Model(&Section{ID: large.ID}).Update("name", "Larger"))
		dbtest.OK(t, articles(inGerman(writer)).Update("title", nil))
		require.NoError(t, sortable.MoveToBottom(writer, large.Articles[0]))
		require.NoError(t, sortable.MoveToTop(writer, large.Articles[0]))
		dbtest.OK(t, writer.Delete(large.Articles[1]))
		dbtest.OK(t, writer.Delete(&Section{ID: large.ID}))
		dbtest.OK(t, softdelete.Restore(writer, &Section{ID: large.ID}))
		dbtest.OK(t, articles(writer.Unscoped()).Where("position > 5").Delete(&Article{}))
		requireWholeLists(t, db, "articles", "section_id")
		dbtest.OK(t, writer.Unscoped().Delete(&Section{ID: large.ID}))

		require.Equal(t, 2, count(t, db, "articles"))
		require.Zero(t, count(t, db, "articles_slug_history WHERE owner_id NOT IN (SELECT id FROM articles)"))
	})
}
