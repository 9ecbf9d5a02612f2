package sortable_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func spell[T any](rows []T, name func(T) string) string {
	var names strings.Builder
	for _, row := range rows {
		names.WriteString(name(row))
	}
	return names.String()
}

func itemName(i Item) string { return i.Name }

func TestOrderedSortsEveryFormOfRead(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, setup(db, &Item{}), "ABC DE")
		require.NoError(t, sortable.MoveToTop(db.DB, rows["C"]))
		require.NoError(t, sortable.MoveToTop(db.DB, rows["E"]))
		sorted := db.Clauses(sortable.Ordered()).Session(&gorm.Session{})
		found := func(db *gorm.DB) string {
			var items []Item
			dbtest.OK(t, db.Find(&items))
			return spell(items, itemName)
		}
		assert.Equal(t, "CABED", found(sorted))
		assert.Equal(t, "AB", found(sorted.Offset(1).Limit(2)))
		assert.Equal(t, "EDCAB", found(sorted.Order("list DESC")))
		assert.Equal(t, "EDCAB", found(sorted.Order(clause.OrderBy{Expression: gorm.Expr("ABS(list - ?)", 2)})))
		assert.Equal(t, "CABED", found(sorted.Table("items AS i")))
		assert.Equal(t, "ED", found(sorted.Where("id IN (?)", sorted.Model(&Item{}).Where("list = 2").Select("id"))))

		assert.Equal(t, "CABED", found(sorted.Select("name, COUNT(*) OVER () AS id")))
		assert.Equal(t, "CABED", found(sorted.Select("name, (SELECT MAX(id) FROM items) AS id")))

		var scanned []Item
		dbtest.OK(t, sorted.Model(&Item{}).Scan(&scanned))
		assert.Equal(t, "CABED", spell(scanned, itemName))
		generic, err := gorm.G[Item](db.DB, sortable.Ordered()).Find(t.Context())
		require.NoError(t, err)
		assert.Equal(t, "CABED", spell(generic, itemName))

		var first, last Item
		dbtest.OK(t, sorted.First(&first))
		dbtest.OK(t, sorted.Last(&last))
		assert.Equal(t, "CD", first.Name+last.Name)
		assert.NotContains(t, db.ToSQL(func(tx *gorm.DB) *gorm.DB { return tx.Find(&scanned) }), "ORDER BY")
	})
}

func TestOrderedLeavesSummariesAndBatchesWorking(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, sortable.MoveToTop(db.DB, fill[Item](t, setup(db, &Item{}), "ABC DE")["C"]))
		var count int64
		var items []Item
		chain := db.Clauses(sortable.Ordered()).Model(&Item{})
		dbtest.OK(t, chain.Count(&count))
		dbtest.OK(t, chain.Find(&items))
		assert.EqualValues(t, 5, count)
		assert.Equal(t, "CABDE", spell(items, itemName))

		sorted := db.Clauses(sortable.Ordered()).Model(&Item{}).Session(&gorm.Session{})
		var lists, sizes []int
		var highest int
		dbtest.OK(t, sorted.Distinct().Pluck("list", &lists))
		dbtest.OK(t, sorted.Group("list").Order("list").Pluck("COUNT(*)", &sizes))
		dbtest.OK(t, sorted.Select("COALESCE(MAX(position), 0)").Scan(&highest))
		dbtest.OK(t, sorted.Distinct("list").Count(&count))
		assert.ElementsMatch(t, []int{1, 2}, lists)
		assert.Equal(t, []int{3, 2, 2, 2}, append(sizes, highest, int(count)))

		var batches string
		dbtest.OK(t, sorted.FindInBatches(&items, 2, func(*gorm.DB, int) error {
			batches += spell(items, itemName)
			return nil
		}))
		assert.Equal(t, "ABCDE", batches)
	})
}

func TestOrderedReachesPreloads(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Gallery{}, &Photo{})
		dbtest.OK(t, db.Create(&Gallery{Photos: []*Photo{{Name: "A"}, {Name: "B"}, {Name: "C", Position: 1}}}))
		name := func(p *Photo) string { return p.Name }
		var gallery Gallery
		dbtest.OK(t, db.Clauses(sortable.Ordered()).Preload("Photos").First(&gallery))
		assert.Equal(t, "CAB", spell(gallery.Photos, name))

		var photos []*Photo
		require.NoError(t, db.Clauses(sortable.Ordered()).Model(&gallery).Association("Photos").Find(&photos))
		assert.Equal(t, "CAB", spell(photos, name))
		dbtest.OK(t, db.Clauses(sortable.Ordered()).Joins("Gallery").Preload("Gallery.Photos").Find(&photos))
		assert.Equal(t, "CAB CAB", spell(photos, name)+" "+spell(photos[2].Gallery.Photos, name))
	})
}
