package migrate_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Shelf struct {
	ID    uint
	Name  string `gorm:"size:40" translatable:"true"`
	Slug  string `gorm:"size:40;uniqueIndex" sluggable:"from:Name;history" translatable:"true"`
	Books []Book `softdelete:"cascade"`
	softdelete.Deletable
}

type Book struct {
	ID       uint
	ShelfID  uint
	Shelf    *Shelf
	Code     string            `gorm:"size:20" softdelete:"unique"`
	Title    string            `gorm:"size:100;index" translatable:"true"`
	Slug     string            `gorm:"size:150" sluggable:"from:Title;parent:Shelf;history" translatable:"true"`
	Position sortable.Position `sortable:"position;group:ShelfID;unique"`
	Gone     bool              `softdelete:"flag"`
	timestampable.Timestamps
	softdelete.Deletable
}

var models = []any{&Shelf{}, &Book{}}

// behavior is what each of the five packages has.
type behavior struct {
	migrate, check dbtest.Migration
	sql            func(*gorm.DB, ...any) ([]string, error)
}

var behaviors = []behavior{
	{softdelete.Migrate, softdelete.Check, softdelete.MigrationSQL},
	{sluggable.Migrate, sluggable.Check, sluggable.MigrationSQL},
	{sortable.Migrate, sortable.Check, sortable.MigrationSQL},
	{timestampable.Migrate, timestampable.Check, timestampable.MigrationSQL},
	{translatable.Migrate, translatable.Check, translatable.MigrationSQL},
}

func withAllFive(db *dbtest.DB) *dbtest.DB {
	return db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en"))
}

func migrateAll(db *gorm.DB, models ...any) (err error) {
	for _, b := range behaviors {
		err = errors.Join(err, b.migrate(db, models...))
	}
	return err
}

func checkAll(db *gorm.DB, models ...any) (err error) {
	for _, b := range behaviors {
		err = errors.Join(err, b.check(db, models...))
	}
	return err
}

// pending asks all five for their statements, each package's apart.
func pending(t *testing.T, db *dbtest.DB, models ...any) (lists [][]string) {
	t.Helper()
	for _, b := range behaviors {
		statements, err := b.sql(db.DB, models...)
		require.NoError(t, err)
		lists = append(lists, statements)
	}
	return lists
}

func requireReady(t *testing.T, db *dbtest.DB, models ...any) {
	t.Helper()
	require.NoError(t, checkAll(db.DB, models...))
	require.Empty(t, slices.Concat(pending(t, db, models...)...))
}

// run has the driver run statements, with no GORM in between.
func run(t *testing.T, db *dbtest.DB, statements ...string) {
	t.Helper()
	pool, err := db.DB.DB()
	require.NoError(t, err)
	for _, statement := range statements {
		_, err := pool.ExecContext(t.Context(), statement)
		require.NoError(t, err, statement)
	}
}

// fill uses each table and index, and returns the one book.
func fill(t *testing.T, db *dbtest.DB) *Book {
	t.Helper()
	shelf := Shelf{Name: "Old", Books: []Book{{Title: "Size", Code: "x"}}}
	dbtest.OK(t, db.Create(&shelf))
	dbtest.OK(t, db.Model(&Shelf{ID: shelf.ID}).Update("name", "New"))
	require.NoError(t, translatable.Set(db.DB, &shelf.Books[0], "de", translatable.Values{"Title": "Größe"}))
	require.Error(t, db.Create(&Book{ShelfID: shelf.ID, Code: "x"}).Error)
	return &shelf.Books[0]
}

func count(t *testing.T, db *dbtest.DB, from string) (n int64) {
	t.Helper()
	dbtest.OK(t, db.Raw("SELECT COUNT(*) FROM "+from).Scan(&n))
	return n
}

// on is dbtest.Each for some servers.
func on(t *testing.T, servers []string, test func(t *testing.T, db *dbtest.DB)) {
	t.Helper()
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if !slices.Contains(servers, db.Server) {
			t.Skip("this is about other databases")
		}
		test(t, db)
	})
}

var (
	servers  = []string{dbtest.Postgres, dbtest.MySQL}
	postgres = servers[:1]
	mysql    = servers[1:]
)
