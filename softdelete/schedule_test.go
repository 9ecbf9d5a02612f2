package softdelete_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Offer struct {
	ID        uint
	Name      string
	Coupons   []Coupon   `softdelete:"cascade"`
	Reviews   []Review   `softdelete:"cascade"`
	DeletedAt *time.Time `softdelete:"at;timeaware"`
}

type Coupon struct {
	ID        uint
	OfferID   *uint
	Name      string
	Code      *string        `gorm:"size:20" softdelete:"unique"`
	DeletedAt gorm.DeletedAt `softdelete:"at;timeaware"`
	Gone      bool           `softdelete:"flag"`
}

type Review struct {
	ID      uint
	OfferID uint
	Name    string
	softdelete.Deletable
}

func setupOffers(db *dbtest.DB) { setup(db, &Offer{}, &Coupon{}, &Review{}) }

func offered(t *testing.T, db *gorm.DB) []string {
	t.Helper()
	db = db.Session(&gorm.Session{})
	return append(append(names[Offer](t, db), names[Coupon](t, db)...), names[Review](t, db)...)
}

func TestAScheduledRowIsLiveUntilItsTime(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		row, week := create(t, db, Coupon{Name: "a"}), t1.Add(7*day)
		stale := *row
		for range 2 {
			require.NoError(t, softdelete.Schedule(db.DB, row, week))
		}
		assert.Equal(t, week, row.DeletedAt.Time.UTC())
		dbtest.OK(t, db.Save(&stale))
		assert.Equal(t, []string{"a"}, offered(t, db.DB))
		assert.Empty(t, offered(t, db.Clauses(softdelete.OnlyDeleted())))
		assert.Zero(t, purge(t, db.DB, &Coupon{}, week.Add(day)))

		db.Clock.Set(week)
		assert.Empty(t, offered(t, db.DB))
		assert.Equal(t, []string{"a"}, offered(t, db.Clauses(softdelete.OnlyDeleted())))
		require.ErrorIs(t, db.Save(row).Error, softdelete.ErrDeleted)
		require.ErrorIs(t, softdelete.Schedule(db.Unscoped(), row, week.Add(day)), softdelete.ErrDeleted)

		db.Clock.Set(t1.Add(999_999_999))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(row)))
		assert.Empty(t, offered(t, db.DB))
		assert.True(t, row.Gone)
	})
}

func TestScheduleCascadesToTimeawareChildren(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		offer := create(t, db, Offer{Name: "offer", Coupons: []Coupon{{Name: "early"}, {Name: "plain"}}, Reviews: []Review{{Name: "review"}}})
		at := func(now time.Time) []string {
			return offered(t, db.Session(&gorm.Session{NowFunc: func() time.Time { return now }}))
		}
		require.NoError(t, softdelete.Schedule(db.DB, &offer.Coupons[0], t2))
		require.NoError(t, softdelete.Schedule(db.DB, offer, t3))
		assert.Equal(t, []string{"offer", "early", "plain", "review"}, at(t1))
		assert.Equal(t, []string{"offer", "plain", "review"}, at(t2))
		assert.Equal(t, []string{"review"}, at(t3))

		require.NoError(t, softdelete.Schedule(db.DB, offer, t4))
		assert.Equal(t, []string{"offer", "plain", "review"}, at(t3))
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.DB, offer)))
		assert.Equal(t, []string{"offer", "plain", "review"}, at(t4))

		require.NoError(t, softdelete.Schedule(db.DB, offer, t3))
		db.Clock.Set(t4)
		assert.Zero(t, purge(t, db.DB, &Offer{}, t4), "the review is live")
		dbtest.OK(t, db.Delete(&offer.Reviews[0]))
		assert.EqualValues(t, 1, purge(t, db.DB, &Offer{}, t4))
		assert.Empty(t, offered(t, db.Unscoped()))
	})
}

func TestScheduledChildrenGoWithTheirParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		offer := create(t, db, Offer{Name: "offer", Coupons: []Coupon{{Name: "deleted"}, {Name: "scheduled"}}, Reviews: []Review{{Name: "review"}}})
		dbtest.OK(t, db.Delete(&offer.Coupons[0]))
		require.NoError(t, softdelete.Schedule(db.DB, &offer.Coupons[1], t3))
		for _, remove := range []func() error{
			func() error { return db.Delete(offer).Error },
			func() error { return softdelete.Schedule(db.DB, offer, t1.Add(-day)) },
		} {
			require.NoError(t, remove())
			assert.Empty(t, offered(t, db.DB))
			dbtest.OK(t, softdelete.Restore(db.DB, offer))
			assert.Equal(t, []string{"offer", "scheduled", "review"}, offered(t, db.DB))
		}
	})
}

func TestInstantsAreComparedAndNotTheirText(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		east, west := time.FixedZone("", 14*3600), time.FixedZone("", -8*3600)
		tick := map[string]time.Duration{dbtest.SQLite: 1, dbtest.Postgres: time.Microsecond, dbtest.MySQL: time.Millisecond}[db.Server]
		for _, zones := range [][2]*time.Location{{east, west}, {west, east}, {time.UTC, east}} {
			for _, due := range []time.Time{t2, t2.Add(-tick), t2.Add(tick), t2.Add(time.Second / 2)} {
				db.Clock.Set(t1)
				require.NoError(t, softdelete.Schedule(db.DB, create(t, db, Coupon{Name: "a"}), due.In(zones[0])))
				db.Clock.Set(due.Add(-tick).In(zones[1]))
				assert.Equal(t, []string{"a"}, names[Coupon](t, db.DB), due)
				db.Clock.Set(due.In(zones[1]))
				assert.Empty(t, names[Coupon](t, db.DB), due)
				assert.Zero(t, purge(t, db.DB, &Coupon{}, due.In(zones[1])), due)
				assert.EqualValues(t, 1, purge(t, db.DB, &Coupon{}, due.Add(tick).In(zones[1])), due)
			}
		}
	})
}

func TestAScheduledRowKeepsItsKeyUntilItsTime(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		code := "K"
		old := create(t, db, Coupon{Code: &code})
		dbtest.OK(t, db.Delete(old))
		require.NoError(t, softdelete.Schedule(db.DB, create(t, db, Coupon{Code: &code}), t2))
		require.ErrorIs(t, softdelete.Restore(db.DB, old).Error, softdelete.ErrConflict)
		require.ErrorIs(t, db.Create(&Coupon{Code: &code}).Error, softdelete.ErrConflict)
		require.ErrorIs(t, db.Model(&Coupon{}).Create(map[string]any{"code": code}).Error, softdelete.ErrConflict)
		require.ErrorIs(t, db.Model(create(t, db, Coupon{})).Update("code", code).Error, softdelete.ErrConflict)
		assert.Len(t, names[Coupon](t, db.Where("code = ?", code)), 1)
		db.Clock.Set(t2)
		dbtest.OK(t, softdelete.Restore(db.DB, old))
	})
}

func TestScheduleRefusesWhatItCannotDo(t *testing.T) {
	type Small struct {
		ID uint
		At int32 `softdelete:"at;timeaware"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		a := create(t, db, Offer{Name: "a"})
		create(t, db, Offer{Name: "b"})
		require.ErrorIs(t, softdelete.Schedule(db.DB, &Review{ID: 1}, t2), softdelete.ErrUnsupported)
		require.ErrorIs(t, softdelete.Schedule(db.DB, &Offer{ID: 99}, t2), gorm.ErrRecordNotFound)
		require.ErrorIs(t, softdelete.Schedule(db.DB, &Offer{}, t2), gorm.ErrPrimaryKeyRequired)
		require.ErrorIs(t, softdelete.Schedule(db.DB, *a, t2), gorm.ErrInvalidValue)
		require.ErrorIs(t, softdelete.Schedule(db.DB, a, never), gorm.ErrInvalidValue)
		require.ErrorIs(t, softdelete.Schedule(db.DB, &Small{ID: 1}, t1.AddDate(100, 0, 0)), gorm.ErrInvalidValue)
		require.ErrorIs(t, softdelete.Schedule(db.Where("name = ?", "x").Or("name = ?", "b"), a, t2), gorm.ErrRecordNotFound)
		db.Clock.Set(t4)
		assert.Equal(t, []string{"a", "b"}, offered(t, db.DB))
	})
}

func TestJoinsAndPreloadsKnowTheTime(t *testing.T) {
	type Redemption struct {
		ID       uint
		CouponID uint
		Coupon   *Coupon
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Offer{}, &Coupon{}, &Redemption{})
		require.NoError(t, softdelete.Schedule(db.DB, create(t, db, Redemption{Coupon: &Coupon{Name: "a"}}).Coupon, t2))
		for now, live := range map[time.Time]bool{t1: true, t2: false} {
			db.Clock.Set(now)
			var joined, preloaded Redemption
			var byHand int64
			dbtest.OK(t, db.Joins("Coupon", db.Where(&Coupon{Name: "a"})).First(&joined, "coupon_id > ?", 0))
			dbtest.OK(t, db.Preload("Coupon").First(&preloaded))
			dbtest.OK(t, db.Model(&Redemption{}).Joins("JOIN coupons c ON ? AND c.name = ?", softdelete.Live(&Coupon{}, "c"), "a").Count(&byHand))
			assert.Equal(t, []bool{live, live, live}, []bool{joined.Coupon != nil, preloaded.Coupon != nil, byHand == 1})
		}
	})
}

func TestUnscheduleCallsOffWhatWasScheduledWithTheRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		offer := create(t, db, Offer{Name: "offer", Coupons: []Coupon{{Name: "early"}, {Name: "plain"}, {Name: "deleted"}}})
		other := create(t, db, Offer{Name: "other"})
		dbtest.OK(t, db.Delete(&offer.Coupons[2]))
		require.NoError(t, softdelete.Schedule(db.DB, &offer.Coupons[0], t2))
		require.NoError(t, softdelete.Schedule(db.DB, offer, t3))
		require.NoError(t, softdelete.Schedule(db.DB, other, t3))

		for range 2 {
			require.NoError(t, softdelete.Unschedule(db.DB, offer))
			assert.Nil(t, offer.DeletedAt)
		}
		db.Clock.Set(t4)
		assert.Equal(t, []string{"offer", "plain"}, offered(t, db.DB))
	})
}

func TestUnscheduleBringsNothingBack(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupOffers(db)
		due, deleted := create(t, db, Coupon{Name: "due"}), create(t, db, Coupon{Name: "deleted"})
		require.NoError(t, softdelete.Schedule(db.DB, due, t2))
		require.ErrorIs(t, softdelete.Unschedule(db.Where("name = ?", "another"), due), gorm.ErrRecordNotFound)
		dbtest.OK(t, db.Delete(deleted))
		db.Clock.Set(t2)

		for _, row := range []*Coupon{due, deleted} {
			require.ErrorIs(t, softdelete.Unschedule(db.DB, row), softdelete.ErrDeleted)
			require.ErrorIs(t, softdelete.Unschedule(db.Unscoped(), row), softdelete.ErrDeleted)
			assert.True(t, row.DeletedAt.Valid)
		}
		assert.Empty(t, offered(t, db.DB))

		err := softdelete.Unschedule(db.DB, &Coupon{ID: 99})
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		require.NotErrorIs(t, err, softdelete.ErrDeleted)
		require.ErrorIs(t, softdelete.Unschedule(db.DB, &Review{ID: 1}), softdelete.ErrUnsupported)
	})
}

func TestUnscheduleClearsTheActorAndKeepsTheUniqueValue(t *testing.T) {
	type Voucher struct {
		ID        uint
		Code      string `gorm:"size:20" softdelete:"unique"`
		DeletedAt int64  `softdelete:"at;timeaware"`
		DeletedBy string `softdelete:"by"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Voucher{})
		row := create(t, db, Voucher{Code: "K"})
		require.NoError(t, softdelete.Schedule(db.WithContext(softdelete.WithActor(context.Background(), "ann")), row, t2))
		require.Equal(t, "ann", row.DeletedBy)
		require.NoError(t, softdelete.Unschedule(db.DB, row))

		db.Clock.Set(t3)
		var stored Voucher
		dbtest.OK(t, db.First(&stored))
		assert.Equal(t, Voucher{ID: row.ID, Code: "K"}, stored)
		assert.Equal(t, stored, *row)
		require.Error(t, db.Create(&Voucher{Code: "K"}).Error)
	})
}
