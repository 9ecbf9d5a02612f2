package checked_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// Animal has old slugs, in a table that its tests write by hand.
type Animal struct {
	ID   uint
	Name string
	Slug string `sluggable:"from:Name;history"`
}

// withCitext puts the extension in a database of the test's own, as a database can have it only once.
func withCitext(t *testing.T, db *dbtest.DB) *dbtest.DB {
	t.Helper()
	name := db.Schema()
	execute(t, db, "CREATE DATABASE "+name+" TEMPLATE template0")
	t.Cleanup(func() { execute(t, db, "DROP DATABASE "+name+" WITH (FORCE)") })
	own := db.WithSetting("dbname", name)
	execute(t, own, "CREATE SCHEMA "+name, "CREATE EXTENSION citext")
	return own
}

// createAnimals makes the table, with a slug that ignores case.
func createAnimals(t *testing.T, db *dbtest.DB) *dbtest.DB {
	t.Helper()
	if db.Server == dbtest.Postgres {
		db = withCitext(t, db)
	}
	execute(t, db, "CREATE TABLE animals (id bigint PRIMARY KEY, name text, slug "+map[string]string{
		dbtest.SQLite:   "varchar(60) /* COLLATE RTRIM, */ DEFAULT 'a,b' COLLATE NOCASE",
		dbtest.Postgres: "citext",
		dbtest.MySQL:    "varchar(60) COLLATE utf8mb4_unicode_ci",
	}[db.Server]+")")
	return withPlugins(db)
}

func renameRedFox(t *testing.T, db *dbtest.DB) {
	t.Helper()
	execute(t, db, "INSERT INTO animals VALUES (1, 'Red Fox', 'Red-Fox')")
	dbtest.OK(t, db.Model(&Animal{ID: 1}).Update("name", "Vixen"))
}

func requireOldSlugStaysTaken(t *testing.T, db *dbtest.DB) {
	t.Helper()
	second := Animal{ID: 2, Name: "Red Fox"}
	dbtest.OK(t, db.Create(&second))
	require.Equal(t, "red-fox-1", second.Slug)
	for _, slug := range []string{"Red-Fox", "red-fox"} {
		var found Animal
		match, err := sluggable.Find(db.DB, &found, slug)
		require.NoError(t, err)
		require.Equal(t, sluggable.Match{Slug: "vixen", Moved: true}, match)
	}
	pending, err := sluggable.MigrationSQL(db.DB, &Animal{})
	require.NoError(t, err)
	require.Empty(t, pending)
}

func TestOldSlugsCompareAsTheSlugsColumnDoes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = createAnimals(t, db)
		require.NoError(t, sluggable.Migrate(db.DB, &Animal{}))
		renameRedFox(t, db)
		requireOldSlugStaysTaken(t, db)
	})
}

func TestAHistoryThatComparesOtherwiseServesUntilMigrateChangesIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = createAnimals(t, db)
		require.NoError(t, sluggable.Migrate(db.DB, &Animal{}))
		execute(t, db, map[string][]string{
			dbtest.SQLite: {
				"DROP TABLE animals_slug_history",
				"CREATE TABLE animals_slug_history (id integer PRIMARY KEY, owner_id bigint NOT NULL," +
					" field varchar(128) NOT NULL, slug text NOT NULL)",
				"CREATE INDEX by_slug ON animals_slug_history (slug)",
				"CREATE INDEX by_owner ON animals_slug_history (owner_id)",
			},
			dbtest.Postgres: {"ALTER TABLE animals_slug_history ALTER slug TYPE text"},
			dbtest.MySQL:    {"ALTER TABLE animals_slug_history MODIFY slug text COLLATE utf8mb4_bin NOT NULL"},
		}[db.Server]...)
		require.NoError(t, sluggable.Check(db.DB, &Animal{}))
		renameRedFox(t, db)

		require.NoError(t, sluggable.Migrate(db.DB, &Animal{}))
		requireOldSlugStaysTaken(t, db)
		require.NoError(t, sluggable.Check(db.DB, &Animal{}))
		dbtest.OK(t, db.Model(&Animal{ID: 1}).Update("name", "Cub"))
	})
}

func TestOldSlugsOfABinaryColumnKeepTheirCase(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		execute(t, db, "CREATE TABLE animals (id bigint PRIMARY KEY, name text, slug varbinary(60))")
		require.NoError(t, sluggable.Migrate(withPlugins(db).DB, &Animal{}))
		renameRedFox(t, db)

		_, err := sluggable.Find(db.DB, &Animal{}, "red-fox")
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		_, err = sluggable.Find(db.DB, &Animal{}, "Red-Fox")
		require.NoError(t, err)
	})
}
