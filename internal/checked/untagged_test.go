//go:build !race

package checked_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// A dry run keeps the driver out of the count. The race detector empties pools
// at random, and parallel tests would be counted too.
func TestAnUntaggedManyToManyReadCostsNoMoreWithManyModels(t *testing.T) {
	type Language struct{ ID uint }
	type Person struct {
		ID        uint
		Languages []Language `gorm:"many2many:spoken"`
	}
	allocations := func(db *dbtest.DB) float64 {
		dry := db.Session(&gorm.Session{DryRun: true})
		for i := range 200 {
			model := reflect.StructOf([]reflect.StructField{
				{Name: "ID", Type: reflect.TypeFor[uint]()},
				{Name: fmt.Sprint("Deleted", i), Type: reflect.TypeFor[gorm.DeletedAt](), Tag: `softdelete:"at"`},
			})
			dbtest.OK(t, dry.Table(fmt.Sprint("table_", i)).Find(reflect.New(model).Interface()))
		}
		return testing.AllocsPerRun(100, func() {
			require.NoError(t, dry.Model(&Person{ID: 1}).Association("Languages").Find(&[]Language{}))
		})
	}
	plain := dbtest.New(t, dbtest.SQLite)
	assert.InDelta(t, allocations(plain), allocations(withPlugins(plain.Reopen(&gorm.Config{}))), 10)
}
