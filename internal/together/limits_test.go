package together_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestCreateInBatchesUnderSkipDefaultTransactionIsOneWritePerBatch(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Post{}}, migrations...)
		clashing := func() []*Post {
			return []*Post{{ID: 1, Title: "A"}, {ID: 2, Title: "A"}, {ID: 3, Title: "A"}, {ID: 1, Title: "A"}}
		}
		require.Error(t, db.CreateInBatches(clashing(), 2).Error)
		require.Zero(t, count(t, db, "posts"))

		require.Error(t, db.Session(&gorm.Session{SkipDefaultTransaction: true}).CreateInBatches(clashing(), 2).Error)
		var slugs []string
		dbtest.OK(t, db.Model(&Post{}).Order("position").Pluck("slug", &slugs))
		require.Equal(t, []string{"a", "a-1"}, slugs)
	})
}

func TestADeadlineEndsTheWaitForALock(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("SQLite's wait ends with its busy timeout")
		}
		setupMagazine(t, db)
		m, o := fillMagazine(t, db), observe(t, db, magazineTables...)
		before := o.contents(t)
		holder := db.Begin()
		defer holder.Rollback()
		require.NoError(t, sortable.MoveToTop(holder, &m.c))

		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		require.ErrorIs(t, db.WithContext(ctx).Delete(&m.a).Error, context.DeadlineExceeded)
		dbtest.OK(t, holder.Rollback())
		require.Equal(t, before, o.contents(t))
	})
}
