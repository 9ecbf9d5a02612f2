package together_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Offer has constraints that only the behaviors' values meet. Its slug's index
// comes before that of its code.
type Offer struct {
	ID        uint
	Slug      string `gorm:"size:40;not null;uniqueIndex:a_slug;check:slug <> ''" sluggable:"from:Title"`
	Code      string `gorm:"size:40;not null;uniqueIndex:b_code"`
	Title     string `gorm:"size:40" translatable:"true"`
	Price     int
	Position  sortable.Position `gorm:"not null" sortable:"position"`
	Made      *time.Time        `gorm:"not null" timestampable:"on:create"`
	Edited    time.Time         `gorm:"not null;check:edited > '2000-01-01'" timestampable:"on:update"`
	Maker     *string           `gorm:"size:40;not null" timestampable:"on:create;actor"`
	DeletedAt gorm.DeletedAt
}

func setupOffers(t *testing.T, db *dbtest.DB) (*gorm.DB, func() []Offer) {
	t.Helper()
	db.With(allFive()...).Setup([]any{&Offer{}}, migrations...)
	asAda := db.WithContext(timestampable.WithActor(t.Context(), "ada"))
	dbtest.OK(t, asAda.Create([]*Offer{{Code: "a", Title: "Tea", Price: 1}, {Code: "b", Title: "Milk", Price: 1}}))
	db.Clock.Set(dbtest.T2)
	return asAda, func() (offers []Offer) {
		dbtest.OK(t, db.Order("id").Find(&offers))
		return offers
	}
}

// A database checks the row that an upsert proposes before it looks for a conflict.
func TestAnUpsertOfAStoredRowMeetsTheConstraintsOfFilledColumns(t *testing.T) {
	byCode, price := []clause.Column{{Name: "code"}}, clause.AssignmentColumns([]string{"price"})
	type upsert struct {
		conflict clause.OnConflict
		rows     func(price int) any
	}
	offer := func(price int) any { return &Offer{Code: "b", Title: "Milk", Price: price} }
	upserts := map[string]upsert{
		"all columns":   {clause.OnConflict{Columns: byCode, UpdateAll: true}, offer},
		"named columns": {clause.OnConflict{Columns: byCode, DoUpdates: price}, offer},
		"by key": {clause.OnConflict{UpdateAll: true}, func(price int) any {
			return &Offer{ID: 2, Code: "b", Title: "Milk", Price: price}
		}},
		"a map": {clause.OnConflict{Columns: byCode, DoUpdates: price}, func(price int) any {
			return map[string]any{"code": "b", "price": price}
		}},
		"beside a new row": {clause.OnConflict{Columns: byCode, DoUpdates: price}, func(price int) any {
			return []*Offer{{Code: "c", Title: "Salt"}, {Code: "b", Price: price}}
		}},
	}
	for name, u := range upserts {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				asAda, stored := setupOffers(t, db)
				want := stored()
				dbtest.OK(t, asAda.Model(&Offer{}).Clauses(u.conflict).Create(u.rows(1)))
				assert.Equal(t, want, stored()[:2])

				dbtest.OK(t, asAda.Model(&Offer{}).Clauses(u.conflict).Create(u.rows(2)))
				got := stored()[:2]
				assert.Equal(t, dbtest.T2, got[1].Edited.UTC())
				want[1].Price, want[1].Edited = 2, got[1].Edited
				assert.Equal(t, want, got)
			})
		})
	}
}

// MySQL updates the row of whichever unique key it tries first.
func TestAnUpsertWritesTheRowOfItsTargetWhateverSlugItCarries(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		asAda, stored := setupOffers(t, db)
		conflict := clause.OnConflict{Columns: []clause.Column{{Name: "code"}}, DoUpdates: clause.AssignmentColumns([]string{"price"})}
		stale := Offer{Code: "b", Slug: "tea", Price: 2}
		dbtest.OK(t, asAda.Clauses(conflict).Create(&stale))
		offers := stored()
		require.Len(t, offers, 2)
		assert.Equal(t, []int{1, 2}, []int{offers[0].Price, offers[1].Price})
		assert.Equal(t, offers[1].ID, stale.ID)
	})
}

func TestAnUpsertsConditionSeesTheRowAsTheCallerProposedIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		asAda, stored := setupOffers(t, db)
		dbtest.OK(t, asAda.Clauses(clause.OnConflict{
			Columns: []clause.Column{{Name: "code"}}, DoUpdates: clause.AssignmentColumns([]string{"price"}),
			Where: clause.Where{Exprs: []clause.Expression{gorm.Expr("excluded.slug = '' OR excluded.price = 9")}},
		}).Create([]*Offer{{Code: "a", Slug: "tea", Price: 2}, {Code: "b", Price: 2}}))
		want, offers := []int{1, 2}, stored()
		if db.Server == dbtest.MySQL { // Its driver drops the condition.
			want[0] = 2
		}
		assert.Equal(t, want, []int{offers[0].Price, offers[1].Price})
	})
}
