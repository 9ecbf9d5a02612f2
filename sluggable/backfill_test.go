package sluggable_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func backfill(t *testing.T, db *gorm.DB, model any) int64 {
	t.Helper()
	filled, err := sluggable.Backfill(db, model)
	require.NoError(t, err)
	return filled
}

func TestBackfillFillsOnlyWhatIsEmpty(t *testing.T) {
	type Legacy struct {
		gorm.Model
		Title string
		Slug  *string `sluggable:"from:Title"`
		Loud  string  `sluggable:"from:Title;style:upper"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Legacy{})
		empty, kept := "", "a"
		rows := []*Legacy{{Title: "a"}, {Title: "a", Slug: &empty, Loud: "x"}, {Title: "b", Slug: &kept}, {Title: "?", Loud: "y"}, {Title: "c"}}
		dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(rows))
		dbtest.OK(t, db.Delete(rows[1]))
		db.Clock.Set(dbtest.T2)

		assert.EqualValues(t, 1, backfill(t, db.Where("title = 'c'").Or("title = 'd'"), &Legacy{}))
		assert.EqualValues(t, 3, backfill(t, db.DB, &Legacy{}))
		assert.Zero(t, backfill(t, db.DB, &Legacy{}))
		assert.Equal(t, []string{"a-1", "a-2", "a", "NULL", "c"}, slugs(t, db, "legacies"))
		var loud []string
		dbtest.OK(t, db.Table("legacies").Order("id").Pluck("loud", &loud))
		assert.Equal(t, []string{"A", "x", "B", "y", "C"}, loud)
		assert.Equal(t, dbtest.T1, load[Legacy](t, db, 1).UpdatedAt.UTC())
	})
}

func TestBackfillWorksInChunks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		dbtest.OK(t, db.Clauses(sluggable.Skip()).Create(notes(times(1700, "same")...)))
		statements := db.Statements(func() { assert.EqualValues(t, 1700, backfill(t, db.DB, &Note{})) })
		assert.Equal(t, 4, countContaining(statements, "LIMIT 500"))
		assert.Less(t, len(statements), 60)
		distinctSlugs(t, db, "notes", 1700)
	})
}

func TestBackfillFillsATreeFromTheTop(t *testing.T) {
	type Node struct {
		ID       uint
		Name     string
		ParentID *uint
		Parent   *Node
		Slug     string `sluggable:"from:Name;parent:Parent;history"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Node{})
		dbtest.OK(t, db.Exec("INSERT INTO nodes (id, name, parent_id, slug) VALUES (3, 'a', NULL, NULL), (2, 'b', 3, ''), (1, 'c', 2, NULL), (4, 'd', 1, 'mine')"))
		assert.EqualValues(t, 3, backfill(t, db.DB, &Node{}))
		assert.Equal(t, []string{"a/b/c", "a/b", "a", "a/b/c/mine"}, slugs(t, db, "nodes"))
		assert.Equal(t, []string{"mine"}, slugs(t, db, "nodes_slug_history"))
	})
}

func countContaining(statements []string, text string) int {
	return len(slices.DeleteFunc(slices.Clone(statements), func(s string) bool { return !strings.Contains(s, text) }))
}
