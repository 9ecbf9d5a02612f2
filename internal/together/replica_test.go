package together_test

import (
	"context"
	"errors"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/plugin/dbresolver"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// withStaleReplica connects to db with a replica that holds one section and
// never learns more. asked collects the statements that reach the replica.
func withStaleReplica(t *testing.T, db *dbtest.DB, config *gorm.Config, resolverFirst bool, asked *[]string) *dbtest.DB {
	t.Helper()
	replica := dbtest.New(t, db.Server)
	setupMagazine(t, replica)
	dbtest.OK(t, replica.Create(&Section{Name: "Stale"}))
	pool, dialector, err := tapped(db.Server, replica.DSN, func(_ context.Context, statement string) error {
		*asked = append(*asked, statement)
		return nil
	})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, pool.Close()) })

	split, resolver := db.Reopen(config), dbresolver.Register(dbresolver.Config{Replicas: []gorm.Dialector{dialector}})
	if resolverFirst {
		split.With(resolver)
	}
	require.NoError(t, register(split.DB))
	if !resolverFirst {
		split.With(resolver)
	}
	*asked = nil
	return split
}

// withoutKeys leaves out what differs between two fillings of the magazine.
func withoutKeys(rows []string) []string {
	keys := regexp.MustCompile(` \w*id=\d+`)
	for i, row := range rows {
		rows[i] = keys.ReplaceAllString(row, "")
	}
	return rows
}

func TestNoWriteAsksTheReplica(t *testing.T) {
	t.Parallel()
	for name, skip := range map[string]bool{"resolver last": false, "resolver first, SkipDefaultTransaction": true} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				setupMagazine(t, db)
				var asked []string
				split := withStaleReplica(t, db, &gorm.Config{SkipDefaultTransaction: skip}, skip, &asked)
				o := observe(t, db, magazineTables...)
				for _, w := range writes {
					require.NoError(t, w.run(db.DB, w.prepare(t, db)), w.name)
					want := withoutKeys(o.contents(t))
					require.NoError(t, w.run(split.DB, w.prepare(t, db)), w.name)
					assert.ElementsMatch(t, want, withoutKeys(o.contents(t)), w.name)
					assert.Empty(t, asked, w.name)
					asked = nil
				}

				for _, migrate := range migrations {
					require.NoError(t, migrate(split.DB, &Section{}, &Article{}, &Credit{}))
				}
				assert.Empty(t, asked, "Migrate")

				var names []string
				dbtest.OK(t, split.Clauses(sortable.Ordered()).Model(&Section{}).Pluck("name", &names))
				assert.Equal(t, []string{"Stale"}, names, "reads go to the replica")
				assert.Len(t, asked, 1)
			})
		})
	}
}

func TestWritesJudgeTranslationsByThePrimaryAndReadsUseTheReplica(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		replica := dbtest.New(t, db.Server)
		for server, german := range map[*dbtest.DB]string{replica: "Veraltet", db: "Größe"} {
			dbtest.OK(t, server.With(allFive()...).Setup([]any{&Post{}}, migrations...).Create(&Post{Title: "Size"}))
			require.NoError(t, translatable.Set(server.DB, &Post{ID: 1}, "de", translatable.Values{"Title": german}))
		}
		resolver := dbresolver.Register(dbresolver.Config{Replicas: []gorm.Dialector{dbtest.Dialector(db.Server, replica.DSN)}})
		split := db.Reopen(&gorm.Config{}).With(allFive()...).With(resolver)
		resolver.SetMaxIdleConns(0) // Nothing else closes the replica's connections.

		var stale Post
		dbtest.OK(t, inGerman(split.DB).Take(&stale, 1))
		assert.Equal(t, "Veraltet", stale.Title)
		dbtest.OK(t, inGerman(split.DB).Session(&gorm.Session{SkipDefaultTransaction: true}).Save(&stale))
		require.NoError(t, translatable.Set(split.DB, &stale, "fr", translatable.Values{"Title": "Taille"}))
		assert.Equal(t, 2, count(t, db, "post_translations WHERE title IN ('Veraltet', 'Taille')"))
		assert.Equal(t, 1, count(t, db, "posts WHERE title = 'Size'"))
		assert.Equal(t, 1, count(t, replica, "post_translations"))
	})
}

func TestSoftDeletesAndMigrateWorkBesideAReplicaWithNoTables(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupMagazine(t, db)
		m := fillMagazine(t, db)
		resolver := dbresolver.Register(dbresolver.Config{Replicas: []gorm.Dialector{dbtest.Dialector(db.Server, dbtest.New(t, db.Server).DSN)}})
		split := db.Reopen(&gorm.Config{}).With(resolver, softdelete.New())
		resolver.SetMaxIdleConns(0)

		dbtest.OK(t, split.Delete(&m.sport))
		require.ErrorIs(t, split.Save(&m.sport).Error, softdelete.ErrDeleted)
		dbtest.OK(t, softdelete.Restore(split.DB, &m.sport))
		assert.Equal(t, 4, count(t, db, "articles WHERE deleted_at IS NULL"))
		purged, err := softdelete.Purge(split.DB, &Section{}, dbtest.T2)
		require.NoError(t, err)
		assert.EqualValues(t, 1, purged)
		require.NoError(t, errors.Join(softdelete.Migrate(split.DB, &Section{}), softdelete.Check(split.DB, &Section{})))
	})
}
