package tenants_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func createRoom(db *gorm.DB) error { return db.Create(&Post{Title: "Room"}).Error }

func TestTwoSpellingsOfATableTakeTheSameLocks(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		elsewhere := withAllFive(dbtest.New(t, db.Server))
		qualified := elsewhere.Table(db.Schema() + ".posts").Session(&gorm.Session{})
		requireWaits(t, db, createRoom, func(ctx context.Context) error { return createRoom(qualified.WithContext(ctx)) })
		if db.Server == dbtest.Postgres {
			second := withAllFive(db.WithSetting("search_path", elsewhere.Schema()+","+db.Schema()))
			requireWaits(t, db, createRoom, func(ctx context.Context) error { return createRoom(second.WithContext(ctx)) })
		}
		require.NoError(t, createRoom(qualified))
	})
}

func TestPostgresWorksWithoutMigrate(t *testing.T) {
	onPostgres(t, func(t *testing.T, db *dbtest.DB) {
		db = withAllFive(db.WithoutLockTables())
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for round := 0; round < 5 && err == nil; round++ {
				err = db.Create(articles(1, []int{1, 40}[writer%2])).Error
			}
			return err
		})
		require.Equal(t, 4*5*41, count(t, db, "articles"))
		requireSound(t, db)
	})
}

func TestProcessesFromBeforeAndAfterMigrateExcludeEachOther(t *testing.T) {
	onPostgres(t, func(t *testing.T, db *dbtest.DB) {
		before := withAllFive(db.WithoutLockTables())
		require.NoError(t, createRoom(before.DB))
		after := withAllFive(db.Reopen(&gorm.Config{}))
		require.NoError(t, sluggable.Migrate(after.DB, &Post{}))
		requireWaits(t, after, createRoom, func(ctx context.Context) error { return createRoom(before.WithContext(ctx)) })
		requireWaits(t, before, createRoom, func(ctx context.Context) error { return createRoom(after.WithContext(ctx)) })
	})
}

func TestTheWritersOfATableGetTheRightsOnItsLockTable(t *testing.T) {
	onPostgres(t, func(t *testing.T, db *dbtest.DB) {
		owner := withAllFive(db.WithoutLockTables())
		writer := withAllFive(owner.AsWriter())
		require.NoError(t, sluggable.Migrate(owner.DB, &Post{}))
		require.NoError(t, createRoom(writer.DB))
		require.Equal(t, 1, count(t, db, "posts_behavior_locks"))
	})
}

func TestUnusedLockRowsCanBeDeletedBesideWriters(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		table := map[string]string{dbtest.Postgres: "articles_behavior_locks", dbtest.MySQL: "behavior_locks"}[db.Server]
		aging := map[string]string{dbtest.Postgres: "taken_at = taken_at - interval '2 days'", dbtest.MySQL: "version = version - 2 * 86400"}[db.Server]
		emptying := map[string]string{
			dbtest.Postgres: "DELETE FROM articles_behavior_locks WHERE taken_at < now() - interval '1 day'",
			dbtest.MySQL: `DELETE l FROM behavior_locks l JOIN behavior_locks taken USING (space)
				WHERE taken.slot = -1 AND taken.version < UNIX_TIMESTAMP() - 86400`,
		}[db.Server]
		rowsPerLock := map[string]int{dbtest.Postgres: 1, dbtest.MySQL: 2}[db.Server]
		dbtest.OK(t, db.Create(articles(1, 30)))
		dbtest.OK(t, db.Exec("UPDATE "+table+" SET "+aging))
		require.NoError(t, createAndTranslate(db.DB, 1))
		require.EqualValues(t, 30*rowsPerLock, dbtest.OK(t, db.Exec(emptying)))
		dbtest.Writers(t, writers, func(int) error { return db.Create(articles(1, 30)).Error })
		requireSound(t, db)
	})
}
