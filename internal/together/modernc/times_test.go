// Package modernc_test has the tests on modernc.org/sqlite. That driver registers the
// same name as glebarez/sqlite, so the two cannot be in one program.
package modernc_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	_ "modernc.org/sqlite"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Album struct {
	ID        uint
	Photos    []Photo        `softdelete:"cascade"`
	DeletedAt gorm.DeletedAt `softdelete:"at;timeaware"`
}

type Photo struct {
	ID, AlbumID uint
	softdelete.Deletable
}

func open(t *testing.T, settings string, now *time.Time) *gorm.DB {
	t.Helper()
	driver := sqlite.New(sqlite.Config{DriverName: "sqlite", DSN: filepath.Join(t.TempDir(), "test.db") + settings})
	db, err := gorm.Open(driver, &gorm.Config{Logger: logger.Discard, NowFunc: func() time.Time { return *now }})
	require.NoError(t, err)
	pool, err := db.DB()
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, pool.Close()) })
	require.NoError(t, db.Use(softdelete.New()))
	require.NoError(t, db.AutoMigrate(&Album{}, &Photo{}))
	return db
}

func ids(t *testing.T, db *gorm.DB, model any) (found []uint) {
	t.Helper()
	dbtest.OK(t, db.Model(model).Order("id").Pluck("id", &found))
	return found
}

func TestTimesCompareInEitherFormatOfText(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{"", "?_time_format=sqlite"} {
		for _, start := range []time.Time{
			dbtest.T1.UTC(),
			dbtest.T1.Add(123456789).In(time.FixedZone("NST", -(3*60+30)*60)),
			time.Now(), // Its text has a reading of the monotonic clock too.
		} {
			now := start
			db := open(t, settings, &now)
			require.NoError(t, softdelete.Check(db, &Album{}, &Photo{}))
			dbtest.OK(t, db.Create([]Album{{ID: 1, Photos: []Photo{{ID: 1}}}, {ID: 2}}))

			dbtest.OK(t, db.Delete(&Album{ID: 1}))
			dbtest.OK(t, softdelete.Restore(db, &Album{ID: 1}))
			require.Equal(t, []uint{1}, ids(t, db, &Photo{}), start)

			dbtest.OK(t, db.Delete(&Album{ID: 1}))
			require.NoError(t, softdelete.Schedule(db, &Album{ID: 2}, start.Add(time.Minute).UTC()))
			require.Equal(t, []uint{2}, ids(t, db, &Album{}), start)
			now = start.Add(2 * time.Minute)
			require.Empty(t, ids(t, db, &Album{}), start)

			for i, before := range []time.Duration{-time.Second, time.Second, 90 * time.Second} {
				_, err := softdelete.Purge(db, &Album{}, start.Add(before))
				require.NoError(t, err)
				require.Len(t, ids(t, db.Unscoped(), &Album{}), 2-i, start)
			}
		}
	}
}

func TestCheckNamesTheSettingWhereTimesAreNumbers(t *testing.T) {
	t.Parallel()
	err := softdelete.Check(open(t, "?_time_integer_format=unix", new(time.Time)), &Album{})
	require.ErrorIs(t, err, softdelete.ErrSchema)
	require.ErrorContains(t, err, "_time_format=sqlite")
}
