//go:build !race

package pipeline_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// A dry run keeps the driver out of the count. The race detector empties pools
// at random, and parallel tests would be counted too.
func TestAnUntaggedModelAllocatesNothingMore(t *testing.T) {
	type Untagged struct {
		ID   uint
		Name string
	}
	allocations := func(db *dbtest.DB) (counts []float64) {
		dry := db.Session(&gorm.Session{DryRun: true, SkipDefaultTransaction: true})
		for _, run := range []func(){
			func() { dry.Create(&Untagged{Name: "a"}) },
			func() { dry.First(&Untagged{}, 1) },
			func() { dry.Model(&Untagged{ID: 1}).Update("name", "b") },
			func() { dry.Delete(&Untagged{ID: 1}) },
		} {
			counts = append(counts, testing.AllocsPerRun(200, run))
		}
		return counts
	}
	plain := dbtest.New(t, dbtest.SQLite)
	all := plain.Reopen(&gorm.Config{}).With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en"))
	assert.Equal(t, allocations(plain), allocations(all))
}
