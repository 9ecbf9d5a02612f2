package pipeline_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Flyer struct {
	ID       uint
	Tenant   int
	Title    string `gorm:"size:40" translatable:"true"`
	Slug     string `gorm:"size:40" sluggable:"from:Title" translatable:"true"`
	Position int    `sortable:"position"`
	timestampable.Timestamps
}

// flyers stores a for tenant 1 and b for tenant 2 in each table, at T1.
func flyers(t *testing.T, db *dbtest.DB, tables ...string) {
	t.Helper()
	db.With(sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en"))
	for _, table := range tables {
		require.NoError(t, db.Table(table).AutoMigrate(&Flyer{}))
		for _, migrate := range []dbtest.Migration{sluggable.Migrate, sortable.Migrate, translatable.Migrate} {
			require.NoError(t, migrate(db.Table(table), &Flyer{}))
		}
		dbtest.OK(t, db.Table(table).Create([]Flyer{{Tenant: 1, Title: "a"}, {Tenant: 2, Title: "b"}}))
	}
	db.Clock.Set(dbtest.T2)
}

func TestHelpersWriteToTheTableThatAScopeNames(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		flyers(t, db, "flyers", "old_flyers")
		old := db.Scopes(func(db *gorm.DB) *gorm.DB { return db.Table("old_flyers") }).Session(&gorm.Session{})
		require.NoError(t, sortable.MoveToTop(old, &Flyer{ID: 2}))
		require.NoError(t, translatable.Set(old, &Flyer{ID: 2}, "en", translatable.Values{"Title": "c"}))
		require.NoError(t, timestampable.Touch(old, &Flyer{ID: 1}))

		state := func(db *gorm.DB) (got []any) {
			var rows []Flyer
			dbtest.OK(t, db.Order("position").Find(&rows))
			for _, row := range rows {
				got = append(got, row.Slug, row.UpdatedAt.UTC())
			}
			return got
		}
		assert.Equal(t, []any{"c", dbtest.T2, "a", dbtest.T2}, state(old))
		assert.Equal(t, []any{"a", dbtest.T1, "b", dbtest.T1}, state(db.DB))
	})
}

func TestFindGoesByTheLocaleThatAScopeNames(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		flyers(t, db, "flyers")
		require.NoError(t, translatable.Set(db.DB, &Flyer{ID: 1}, "de", translatable.Values{"Title": "Größe"}))

		german := func(db *gorm.DB) *gorm.DB { return db.Clauses(translatable.In("de")) }
		match, err := sluggable.Find(db.Scopes(german), &Flyer{}, "a")
		require.NoError(t, err)
		assert.Equal(t, sluggable.Match{Slug: "groesse", Moved: true}, match)
	})
}

func TestHelpersLeaveRowsOutsideTheConditions(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		flyers(t, db, "flyers")
		require.NoError(t, translatable.Set(db.DB, &Flyer{ID: 2}, "de", translatable.Values{"Title": "x"}))
		db.Clock.Set(dbtest.T3)

		tenant := func(db *gorm.DB) *gorm.DB { return db.Where("tenant = ?", 1).Or("tenant = ?", 3) }
		for _, own := range []*gorm.DB{tenant(db.DB), db.Scopes(tenant), tenant(db.DB).Distinct().Limit(5).Offset(5).Clauses(clause.Locking{Strength: "UPDATE"})} {
			own = own.Session(&gorm.Session{})
			for id, want := range map[uint]error{1: nil, 2: gorm.ErrRecordNotFound} {
				assert.ErrorIs(t, translatable.Set(own, &Flyer{ID: id}, "de", translatable.Values{"Title": "y"}), want)
				assert.ErrorIs(t, translatable.Remove(own, &Flyer{ID: id}, "de"), want)
				assert.ErrorIs(t, timestampable.Touch(own, &Flyer{ID: id}), want)
			}
		}
		var other Flyer
		dbtest.OK(t, db.Clauses(translatable.In("de")).First(&other, 2))
		assert.Equal(t, []any{"x", dbtest.T2}, []any{other.Title, other.UpdatedAt.UTC()})
	})
}
