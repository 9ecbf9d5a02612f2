package together_test

import (
	"context"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/plugin/dbresolver"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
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
