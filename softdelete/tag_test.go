package softdelete_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Counted struct {
	ID uint
	At int64 `softdelete:"at"`
}

func TestAWrongTagNamesTheFieldAndTheFix(t *testing.T) {
	instant, text, truth := reflect.TypeFor[*time.Time](), reflect.TypeFor[string](), reflect.TypeFor[bool]()
	const none, at, flag = "", `softdelete:"at"`, `softdelete:"flag"`
	cases := []struct {
		// beside is the tag of another time field, or with flag of a bool.
		beside    string
		typ       reflect.Type
		tag, want string
	}{
		{none, instant, `softdelete:"at;timeawre"`, "did you mean timeaware?"},
		{none, instant, `softdelete:"at:now"`, "at takes no value"},
		{none, instant, `softdelete:"at;hard:third"`, "use one of second, never"},
		{none, instant, `softdelete:"at;unit:milli"`, "unit is for integers"},
		{none, instant, `softdelete:"at;unique"`, "unique does not go with at"},
		{none, instant, `softdelete:"at" gorm:"not null"`, "cannot be NULL"},
		{none, instant, `softdelete:"at" gorm:"-"`, "at is for a column"},
		{none, instant, `softdelete:"at" gorm:"->"`, "forbids updating"},
		{none, instant, `softdelete:"at" gorm:"primaryKey"`, "cannot be in the primary key"},
		{none, reflect.TypeFor[time.Time](), at, "use *time.Time"},
		{none, text, at, "string cannot hold a time"},
		{none, reflect.TypeFor[int32](), `softdelete:"at;unit:nano"`, "use int64"},
		{none, text, flag, "flag is for a bool"},
		{none, truth, `softdelete:"flag;timeaware"`, "timeaware does not go with flag"},
		{none, text, `softdelete:"by"`, "embed softdelete.Deletable"},
		{none, text, `softdelete:"unique"`, "embed softdelete.Deletable"},
		{none, reflect.TypeFor[*Note](), `softdelete:"cascade"`, "embed softdelete.Deletable"},
		{at, instant, at, "Beside is tagged at too"},
		{at, reflect.TypeFor[gorm.DeletedAt](), none, "so does Beside (keep one)"},
		{at, instant, `softdelete:"timeaware"`, "add at, flag, by, cascade or unique"},
		{at, text, `softdelete:"cascade"`, "cascade is for a has-one, has-many or belongs-to"},
		{at, text, `softdelete:"unique" gorm:"unique"`, "unique among deleted rows too"},
		{at, text, `softdelete:"unique:a,,b"`, "has an empty item"},
		{at, reflect.TypeFor[*Note](), `softdelete:"unique"`, "unique is for a column"},
		{at, reflect.TypeFor[*Member](), `softdelete:"cascade"`, "Member, which cannot be soft-deleted"},
		{at, reflect.TypeFor[*Counted](), `softdelete:"cascade"`, "time-typed at on Counted"},
		{flag, truth, flag, "Beside is tagged flag too"},
		{flag, reflect.TypeFor[*Note](), `softdelete:"cascade"`, "needs a time-typed at"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, c := range cases {
			beside := instant
			if c.beside == flag {
				beside = truth
			}
			model := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "ID", Type: reflect.TypeFor[uint]()},
				{Name: "Beside", Type: beside, Tag: reflect.StructTag(c.beside)},
				{Name: "WrongID", Type: reflect.TypeFor[uint]()},
				{Name: "Wrong", Type: c.typ, Tag: reflect.StructTag(c.tag)},
			})).Interface()
			for _, err := range []error{softdelete.Migrate(db.DB, model), db.Table("t").First(model).Error, db.Table("t").Delete(model, 1).Error} {
				require.ErrorIs(t, err, softdelete.ErrInvalidTag, c.tag)
				assert.ErrorContains(t, err, ".Wrong: ")
				assert.ErrorContains(t, err, c.want)
			}
		}
	})
}

func TestAWrongTagFurtherDownStopsTheCascade(t *testing.T) {
	type Leaf struct{ ID, TwigID uint }
	type Twig struct {
		ID, BoughID uint
		Leaves      []Leaf `softdelete:"cascade"`
		softdelete.Deletable
	}
	type Bough struct {
		ID    uint
		Twigs []Twig `softdelete:"cascade"`
		softdelete.Deletable
	}
	type Tagged struct {
		ID     uint
		Labels []Label `gorm:"many2many:tagged_labels" softdelete:"cascade"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.AutoMigrate(&Bough{}, &Twig{}, &Leaf{}))
		bough := create(t, db, Bough{Twigs: []Twig{{Leaves: make([]Leaf, 1)}}})
		setup(db)
		for _, err := range []error{softdelete.Migrate(db.DB, bough), db.Delete(bough).Error, db.Unscoped().Delete(bough).Error} {
			require.ErrorIs(t, err, softdelete.ErrInvalidTag)
			assert.ErrorContains(t, err, "Twig.Leaves")
		}
		dbtest.OK(t, db.First(&Bough{}))
		dbtest.OK(t, db.First(&Leaf{}))
		assert.ErrorContains(t, softdelete.Migrate(db.DB, &Tagged{}), "put it on a has-many of the link model")
	})
}
