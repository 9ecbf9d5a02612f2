package translatable_test

import (
	"database/sql"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// scans reports whether the database plans to pass over a whole table for a query.
func scans(t *testing.T, db *dbtest.DB, query string) bool {
	t.Helper()
	return regexp.MustCompile(map[string]string{
		dbtest.Postgres: `Seq Scan|rows=\d{4,}`, dbtest.SQLite: `SCAN (owner_row|candidate|t1)\b`, dbtest.MySQL: `\|(owner_row|candidate|t1)\|(\|?)(ALL|index)\|`,
	}[db.Server]).MatchString(planOf(t, db, query))
}

func planOf(t *testing.T, db *dbtest.DB, query string) string {
	t.Helper()
	explain := map[string]string{dbtest.SQLite: "EXPLAIN QUERY PLAN ", dbtest.Postgres: "EXPLAIN ", dbtest.MySQL: "EXPLAIN FORMAT=TRADITIONAL "}[db.Server]
	rows, err := db.Raw(explain + query).Rows()
	require.NoError(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)
	var plan strings.Builder
	for rows.Next() {
		cells := make([]any, len(columns))
		for i := range cells {
			cells[i] = new(sql.NullString)
		}
		require.NoError(t, rows.Scan(cells...))
		for _, cell := range cells {
			plan.WriteString(cell.(*sql.NullString).String + "|")
		}
	}
	require.NoError(t, rows.Err())
	return plan.String()
}

func TestEqualityOnAnIndexedTranslationUsesIndexes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 8192)
		dbtest.OK(t, db.Exec("INSERT INTO word_translations (word_id, locale, title) SELECT id, 'de', CONCAT('Wort ', id) FROM words WHERE id > 1"))
		dbtest.OK(t, db.Exec(map[string]string{dbtest.SQLite: "ANALYZE", dbtest.Postgres: "ANALYZE words, word_translations", dbtest.MySQL: "ANALYZE TABLE words, word_translations"}[db.Server]))
		de := in(db, "de")
		for name, c := range map[string]struct {
			query *gorm.DB
			want  []string
			scans bool
		}{
			"struct":           {de.Where(&Word{Title: "Wort 70"}), []string{"Wort 70"}, false},
			"map":              {de.Where(map[string]any{"title": "Wort 70", "shelf": 0}), []string{"Wort 70"}, false},
			"list":             {de.Where(map[string]any{"title": []string{"Wort 70", "word 1"}}), []string{"word 1", "Wort 70"}, false},
			"clause.Eq":        {de.Where(clause.Eq{Column: "words.title", Value: "Wort 70"}), []string{"Wort 70"}, false},
			"column and value": {de.Where("title", "Wort 70"), []string{"Wort 70"}, false},
			"plain SQL":        {de.Where("title = ?", "Wort 70").Where("views > 0 OR shelf > 0"), []string{"Wort 70"}, false},
			"fallback":         {de.Where(&Word{Title: "word 1"}), []string{"word 1"}, false},
			"hidden default":   {de.Where(&Word{Title: "word 70"}), []string{}, false},
			"other locale":     {in(db, "fr").Where(&Word{Title: "Wort 70"}), []string{}, false},
			"like":             {de.Where("title LIKE ?", "Wort 8192%"), []string{"Wort 8192"}, true},
			"or":               {de.Where(&Word{Title: "Wort 70"}).Or("views = 71"), []string{"Wort 70", "Wort 71"}, true},
			"or in plain SQL":  {de.Where(&Word{Title: "Wort 70"}).Where("1=1\nOR\nviews = 71"), []string{"Wort 70", "Wort 71"}, true},
			"not equal":        {de.Where("views < 3").Where("title != ?", "Wort 2"), []string{"word 1"}, true},
		} {
			var rows []Word
			statements := db.Statements(func() { dbtest.OK(t, c.query.Order("views").Find(&rows)) })
			assert.Equal(t, c.want, titles(rows), name)
			require.Len(t, statements, 1)
			assert.Equal(t, c.scans, scans(t, db, statements[0]), name)
		}
	})
}
