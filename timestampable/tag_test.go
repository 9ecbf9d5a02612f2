package timestampable_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Unstamped struct{ ID uint }

func TestAWrongTagNamesTheFieldAndTheFix(t *testing.T) {
	instant, text := reflect.TypeFor[time.Time](), reflect.TypeFor[string]()
	cases := []struct {
		typ       reflect.Type
		tag, want string
	}{
		{instant, "", "does not say when (add on:create"},
		{instant, "on:creat", "on:creat is not known (did you mean create?)"},
		{instant, "on:create;onse", `unknown key "onse" (did you mean once?)`},
		{instant, "on:create;on:update", "on is given twice"},
		{instant, "on:update;field:Title", "field does not go with on:update"},
		{instant, "on:change", "add field:Name"},
		{instant, "on:change;field:Titel", "field:Titel names no field (did you mean Title?)"},
		{instant, "on:change;field:Title,,Views", "has an empty item"},
		{instant, "on:change;field:At", "watches itself"},
		{instant, "on:change;field:Title,Views;value:1", "value goes with one field"},
		{instant, "on:change;field:Views;value:many", "value:many is no int"},
		{instant, "on:change;field:Blog.Name", "needs a value"},
		{instant, "on:change;field:Blog.Nme;value:a", "did you mean Name?"},
		{instant, "on:change;field:Blag.Name;value:a", "did you mean Blog?"},
		{instant, "on:change;field:Title;once:maybe", "once:maybe is not known (use one of true, false)"},
		{instant, "on:create;unit:milli", "unit is for integers"},
		{text, "actor", "does not say when (add on:create"},
		{text, "on:create;actor;unit:milli", "unit is for times"},
		{reflect.TypeFor[*Blog](), "on:create;actor", "actor needs a column"},
		{instant, "touch", "touch is for a belongs-to relation"},
		{text, "on:create", "string cannot hold a time (use time.Time"},
		{reflect.TypeFor[int32](), "on:create;unit:milli", "int32 is too small for this time (use int64)"},
		{reflect.TypeFor[int64](), "on:create;unit:hours", "use one of second, milli, nano"},
		{reflect.TypeFor[*Unstamped](), "touch", "no stamp to move on Unstamped"},
		{reflect.TypeFor[*Blog](), "touch;on:update", "on does not go with touch"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New())
		for _, c := range cases {
			model := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "ID", Type: reflect.TypeFor[uint]()},
				{Name: "Title", Type: text},
				{Name: "Views", Type: reflect.TypeFor[int]()},
				{Name: "BlogID", Type: reflect.TypeFor[uint]()},
				{Name: "Blog", Type: reflect.TypeFor[*Blog]()},
				{Name: "AtID", Type: reflect.TypeFor[uint]()},
				{Name: "At", Type: c.typ, Tag: reflect.StructTag(`timestampable:"` + c.tag + `"`)},
			})).Interface()
			err := timestampable.Migrate(db.DB, model)
			require.ErrorIs(t, err, timestampable.ErrInvalidTag, c.tag)
			assert.ErrorContains(t, err, ".At: ")
			assert.ErrorContains(t, err, c.want)
		}
	})
}

func TestAWrongTagFailsEveryStatementOnItsModel(t *testing.T) {
	type Typo struct {
		ID    uint
		Title string
		At    time.Time `timestampable:"on:change;field:Titel"`
	}
	type OnEmbedded struct {
		ID   uint
		Blog `timestampable:"on:create"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.AutoMigrate(&Typo{}))
		db.With(timestampable.New())
		const want = "timestampable: Typo.At: field:Titel names no field (did you mean Title?): invalid tag"
		assert.Empty(t, db.Statements(func() {
			require.EqualError(t, db.Create(&Typo{}).Error, want)
			require.EqualError(t, db.Find(&[]Typo{}).Error, want)
			require.EqualError(t, db.Model(&Typo{ID: 1}).Update("title", "a").Error, want)
			require.EqualError(t, db.Delete(&Typo{ID: 1}).Error, want)
			require.EqualError(t, db.Model(&Typo{}).Select("id").Row().Scan(new(int)), want)
		}))
		require.ErrorContains(t, timestampable.Migrate(db.DB, &OnEmbedded{}), "OnEmbedded.Blog: GORM maps no column to this field")
	})
}

func TestTagsWorkInEmbeddedStructsAndOnRenamedColumns(t *testing.T) {
	type Address struct {
		City    string     `gorm:"column:town"`
		MovedAt *time.Time `timestampable:"on:change;field:City"`
		SeenAt  *time.Time `timestampable:"on:change;field:town"`
	}
	type Customer struct {
		ID   uint
		Home Address `gorm:"embedded;embeddedPrefix:home_"`
		Work Address `gorm:"embedded;embeddedPrefix:work_"`
		*timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Customer{})
		c := create(t, db, Customer{})
		db.Clock.Set(t2)
		c.Work.City = "Graz"
		dbtest.OK(t, db.Save(c))
		for _, row := range []*Customer{c, load[Customer](t, db, c.ID)} {
			assert.Equal(t, []time.Time{never, never, t2, t2, t1, t2},
				[]time.Time{utc(row.Home.MovedAt), utc(row.Home.SeenAt), utc(row.Work.MovedAt), utc(row.Work.SeenAt), row.CreatedAt.UTC(), row.UpdatedAt.UTC()})
		}
	})
}
