package together_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestARowThatGetsSomethingToChangeIsHeldAfterItsParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer at a time")
		}
		setupMix(t, db)
		// Remove first finds no translation. Another writer then adds one.
		armed := true
		require.NoError(t, db.Callback().Row().After("gorm:row").Register("test:meanwhile", func(tx *gorm.DB) {
			if armed && strings.Contains(tx.Statement.SQL.String(), "article_translations") {
				armed = false
				dbtest.OK(t, db.Exec("INSERT INTO article_translations (article_id, locale, title) VALUES (1, 'de', 'Neu')"))
			}
		}))
		statements := db.Statements(func() { require.NoError(t, translatable.Remove(db.DB, &Article{ID: 1}, "de")) })
		require.False(t, armed)
		require.Zero(t, count(t, db, "article_translations"))

		var held []string
		for _, statement := range statements {
			statement = strings.NewReplacer("`", "", `"`, "").Replace(statement)
			for _, table := range []string{"sections", "articles"} {
				if strings.Contains(statement, "FROM "+table) && strings.HasSuffix(statement, " UPDATE") {
					held = append(held, table)
				}
			}
			if strings.HasPrefix(statement, "ROLLBACK TO") {
				held = nil
			}
		}
		require.Equal(t, []string{"sections", "articles"}, slices.Compact(held), strings.Join(statements, "\n"))
	})
}
