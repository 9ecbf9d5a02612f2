//go:build size

package together_test

import (
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// bulkWrite is one Where over all drafts. They run in this order.
type bulkWrite struct {
	name string
	run  func(db *gorm.DB) *gorm.DB
}

var bulkWrites = []bulkWrite{
	{"update", func(db *gorm.DB) *gorm.DB {
		return db.Model(&Post{}).Where("status <> 'keep'").Updates(map[string]any{"status": "published", "title": gorm.Expr("REPLACE(title, 'P', 'Q')")})
	}},
	{"delete", func(db *gorm.DB) *gorm.DB { return db.Where("status <> 'keep'").Delete(&Post{}) }},
	{"restore", func(db *gorm.DB) *gorm.DB { return softdelete.Restore(db.Where("status <> 'keep'"), &Post{}) }},
}

func TestOneWhereWritesAHundredThousandRows(t *testing.T) {
	t.Parallel()
	const rows, kept = 100_000, 20_000
	for _, lists := range []int{1, 20_000} {
		t.Run("lists="+strconv.Itoa(lists), func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				fillPosts(t, db, rows, lists)
				run := func(w bulkWrite, now time.Time) {
					db.Clock.Set(now)
					require.EqualValues(t, rows, dbtest.OK(t, w.run(db.DB)), w.name)
					require.Equal(t, rows, count(t, db, "posts WHERE updated_at = ?", now), w.name)
				}

				run(bulkWrites[0], dbtest.T2)
				require.Equal(t, rows, count(t, db, "posts WHERE published_at = ? AND title LIKE 'Q%' AND slug = LOWER(title)", dbtest.T2))
				require.Equal(t, rows, count(t, db, "posts_slug_history h JOIN posts p ON p.id = h.owner_id WHERE h.slug = REPLACE(p.slug, 'q', 'p')"))

				run(bulkWrites[1], dbtest.T3)
				require.Equal(t, kept, count(t, db, "posts WHERE deleted_at IS NULL AND (position * 6 + 3) * ? + list_id + 1 = id", lists))
				require.Equal(t, rows, count(t, db, "posts WHERE deleted_at = ?", dbtest.T3))

				run(bulkWrites[2], dbtest.T4)
				require.Equal(t, rows+kept, count(t, db, "posts WHERE deleted_at IS NULL AND position * ? + list_id + 1 = id", lists))
			})
		})
	}
}

// cost is the time that a write takes, and the bytes that it allocates.
type cost struct{ seconds, bytes float64 }

func measure(b *testing.B, server string, rows, lists int) []cost {
	b.Helper()
	db := dbtest.New(b, server)
	fillPosts(b, db, rows, lists)
	var costs []cost
	for _, w := range bulkWrites {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		require.EqualValues(b, rows, dbtest.OK(b, w.run(db.DB)))
		elapsed := time.Since(start)
		runtime.ReadMemStats(&after)
		costs = append(costs, cost{elapsed.Seconds(), float64(after.TotalAlloc - before.TotalAlloc)})
	}
	return costs
}

// BenchmarkTenTimesTheRows reports the cost of 100,000 rows over that of 10,000.
func BenchmarkTenTimesTheRows(b *testing.B) {
	for _, server := range dbtest.Servers() {
		for _, shape := range []struct {
			name      string
			few, many int
		}{{"one list", 1, 1}, {"many lists", 2_000, 20_000}} {
			b.Run(server+"/"+shape.name, func(b *testing.B) {
				for b.Loop() {
					small, large := measure(b, server, 10_000, shape.few), measure(b, server, 100_000, shape.many)
					for i, w := range bulkWrites {
						b.ReportMetric(large[i].seconds/small[i].seconds, w.name+"-time-ratio")
						b.ReportMetric(large[i].bytes/small[i].bytes, w.name+"-bytes-ratio")
					}
				}
			})
		}
	}
}
