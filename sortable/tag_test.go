package sortable_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestAWrongTagNamesTheFieldAndTheFix(t *testing.T) {
	integer := reflect.TypeFor[int]()
	cases := []struct {
		typ       reflect.Type
		tag, want string
	}{
		{integer, `sortable:""`, "lacks the bare word position"},
		{integer, `sortable:"group:List"`, "lacks the bare word position"},
		{integer, `sortable:"position:1"`, "lacks the bare word position"},
		{integer, `sortable:"position;grup:List"`, `unknown key "grup" (did you mean group?)`},
		{integer, `sortable:"position;group:Lsit"`, "did you mean List?"},
		{integer, `sortable:"position;group:"`, "has an empty item"},
		{integer, `sortable:"position;group:At"`, "group:At is a position"},
		{integer, `sortable:"position;base:one"`, "base:one is no whole number"},
		{integer, `sortable:"position;base:-1"`, "base:-1 is out of range"},
		{reflect.TypeFor[int8](), `sortable:"position;base:200"`, "use 0 to 126"},
		{integer, `sortable:"position;unique:maybe"`, "unique:maybe is not known"},
		{reflect.TypeFor[string](), `sortable:"position"`, "string cannot hold a position"},
		{reflect.TypeFor[float64](), `sortable:"position"`, "float64 cannot hold a position"},
		{integer, `gorm:"-" sortable:"position"`, "not a plain column"},
		{integer, `gorm:"primaryKey" sortable:"position"`, "cannot be a key"},
		{integer, `gorm:"<-:create" sortable:"position"`, "forbids writing"},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sortable.New())
		for _, c := range cases {
			model := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "ID", Type: reflect.TypeFor[uint]()},
				{Name: "List", Type: integer},
				{Name: "At", Type: c.typ, Tag: reflect.StructTag(c.tag)},
			})).Interface()
			err := sortable.Migrate(db.DB, model)
			require.ErrorIs(t, err, sortable.ErrInvalidTag, c.tag)
			assert.ErrorContains(t, err, ".At: ")
			assert.ErrorContains(t, err, c.want)
			require.ErrorIs(t, db.Table("any").Create(model).Error, sortable.ErrInvalidTag, c.tag)
		}
	})
}
