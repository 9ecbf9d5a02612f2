package tenants_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Article has all five behaviors, with the tenant as slug scope and list group.
type Article struct {
	ID       uint
	TenantID uint                      `gorm:"uniqueIndex:article_slug"`
	Title    string                    `gorm:"size:100" translatable:"true"`
	Slug     string                    `gorm:"size:120;uniqueIndex:article_slug" sluggable:"from:Title;scope:TenantID;history" translatable:"true"`
	All      translatable.Translations `gorm:"-" translatable:"all"`
	Position sortable.Position         `sortable:"position;group:TenantID"`
	Views    int
	timestampable.Timestamps
	softdelete.Deletable
}

// Board is a parent that its cards touch, and that takes them along.
type Board struct {
	ID       uint
	TenantID uint
	Title    string            `gorm:"size:100" translatable:"true"`
	Slug     string            `gorm:"size:120" sluggable:"from:Title;scope:TenantID;history" translatable:"true"`
	Position sortable.Position `sortable:"position;group:TenantID"`
	Views    int
	Cards    []*Card `softdelete:"cascade"`
	Tasks    []*Task `softdelete:"cascade"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Card has a path under its board, and a list in it.
type Card struct {
	ID       uint
	TenantID uint
	BoardID  uint
	Board    *Board            `timestampable:"touch"`
	Title    string            `gorm:"size:100" translatable:"true"`
	Slug     string            `gorm:"size:180" sluggable:"from:Title;scope:TenantID;parent:Board;history" translatable:"true"`
	Position sortable.Position `sortable:"position;group:BoardID"`
	Views    int
	timestampable.Timestamps
	softdelete.Deletable
}

// Task is in a sparse list of its board, and has an indexed title.
type Task struct {
	ID       uint
	TenantID uint
	BoardID  uint
	Title    string            `gorm:"size:100" translatable:"true;indexed"`
	Slug     string            `gorm:"size:120" sluggable:"from:Title;scope:TenantID;history" translatable:"true"`
	Position sortable.Position `sortable:"position;group:BoardID;sparse"`
	Views    int
	timestampable.Timestamps
	softdelete.Deletable
}

// Page is a tree for each tenant.
type Page struct {
	ID       uint
	TenantID uint
	ParentID *uint
	Parent   *Page
	Title    string            `gorm:"size:100" translatable:"true"`
	Slug     string            `gorm:"size:700" sluggable:"from:Title;scope:TenantID;parent:Parent;history" translatable:"true"`
	Position sortable.Position `sortable:"position;group:TenantID,ParentID"`
	Views    int
	timestampable.Timestamps
	softdelete.Deletable
}

// Post has a slug with no scope.
type Post struct {
	ID    uint
	Title string `gorm:"size:100"`
	Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title"`
}

var (
	models     = []any{&Article{}, &Board{}, &Card{}, &Task{}, &Page{}, &Post{}}
	migrations = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}
)

func withAllFive(db *dbtest.DB) *dbtest.DB {
	return db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en", translatable.Locales("de", "de-AT", "fr")))
}

// eachServer runs a test on the migrated databases that have more than one writer.
func eachServer(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	t.Helper()
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite has one writer")
		}
		test(t, withAllFive(db).Setup(models, migrations...))
	})
}

// onPostgres is eachServer for PostgreSQL alone.
func onPostgres(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	t.Helper()
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server != dbtest.Postgres {
			t.Skip("this is about PostgreSQL")
		}
		test(t, withAllFive(db).Setup(models, migrations...))
	})
}

// whileOpen runs other while a transaction that has done first stays open. If
// other waited for it, it would wait for ever, so a generous deadline tells.
func whileOpen(t *testing.T, db *dbtest.DB, first, other func(tx *gorm.DB) error) {
	t.Helper()
	require.NoError(t, db.Transaction(func(open *gorm.DB) error {
		require.NoError(t, first(open))
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
		defer cancel()
		require.NoError(t, other(db.WithContext(ctx)), "beside the open transaction")
		return nil
	}))
}

func inTransaction(work func(*gorm.DB) error) func(*gorm.DB) error {
	return func(db *gorm.DB) error { return db.Transaction(work) }
}

// requireWaits checks that other gets nowhere while a transaction that has done first stays open.
func requireWaits(t *testing.T, db *dbtest.DB, first func(tx *gorm.DB) error, other func(context.Context) error) {
	t.Helper()
	require.NoError(t, db.Transaction(func(open *gorm.DB) error {
		require.NoError(t, first(open))
		ctx, cancel := context.WithTimeout(t.Context(), 700*time.Millisecond)
		defer cancel()
		require.ErrorIs(t, other(ctx), context.DeadlineExceeded)
		return nil
	}))
}

// word is a different text for each number, with no digit in it, and so a slug family of its own.
func word(n int) string {
	letters := []byte{'w'}
	for ; n > 0; n /= 16 {
		letters = append(letters, byte('a'+n%16))
	}
	return string(letters)
}

func articles(tenant uint, n int) []Article {
	rows := make([]Article, n)
	for i := range rows {
		rows[i] = Article{TenantID: tenant, Title: word(i)}
	}
	return rows
}

func count(t testing.TB, db *dbtest.DB, from string) int {
	t.Helper()
	var n int
	dbtest.OK(t, db.Raw("SELECT COUNT(*) FROM "+from).Scan(&n))
	return n
}

// requireSound checks every rule that the tables can show.
func requireSound(t testing.TB, db *dbtest.DB) {
	t.Helper()
	none := func(problem, query string) {
		t.Helper()
		var found []map[string]any
		dbtest.OK(t, db.Raw(query).Scan(&found))
		require.Empty(t, found, problem)
	}
	for name, group := range map[string]string{"article": "tenant_id", "board": "tenant_id", "card": "board_id", "task": "board_id", "page": "tenant_id, parent_id"} {
		broken := "COUNT(DISTINCT position) <> COUNT(*)"
		if name != "task" {
			broken += " OR MIN(position) <> 0 OR MAX(position) <> COUNT(*) - 1"
		}
		none("lists of "+name+"s with a gap or a duplicate", fmt.Sprintf("SELECT %[2]s FROM %[1]ss WHERE deleted_at IS NULL GROUP BY %[2]s HAVING %[3]s", name, group, broken))
		none("slugs of several "+name+"s", fmt.Sprintf(`SELECT tenant_id, slug FROM (
			SELECT id, tenant_id, slug FROM %[1]ss
			UNION ALL SELECT r.id, tenant_id, t.slug FROM %[1]s_translations t JOIN %[1]ss r ON r.id = t.%[1]s_id WHERE t.slug IS NOT NULL
			UNION ALL SELECT r.id, tenant_id, h.slug FROM %[1]ss_slug_history h JOIN %[1]ss r ON r.id = h.owner_id
		) slugs GROUP BY tenant_id, slug HAVING MIN(id) <> MAX(id) OR slug = ''`, name))
		none("translated "+name+"s with no slug", fmt.Sprintf("SELECT * FROM %s_translations WHERE title IS NOT NULL AND slug IS NULL", name))
		none("history of no "+name, fmt.Sprintf("SELECT * FROM %[1]ss_slug_history WHERE owner_id NOT IN (SELECT id FROM %[1]ss)", name))
		none(name+"s with no stamp", fmt.Sprintf("SELECT id FROM %ss WHERE created_at IS NULL OR updated_at < created_at", name))
	}
	const strays = "SELECT c.id, c.slug, p.slug AS parent FROM %s c JOIN %s p ON p.id = c.%s WHERE c.slug NOT LIKE CONCAT(p.slug, '/%%') OR c.slug LIKE CONCAT(p.slug, '/%%/%%')"
	none("cards whose path missed a change", fmt.Sprintf(strays, "cards", "boards", "board_id"))
	none("pages whose path missed a change", fmt.Sprintf(strays, "pages", "pages", "parent_id"))
	none("roots with a path", "SELECT id FROM pages WHERE parent_id IS NULL AND slug LIKE '%/%'")
}
