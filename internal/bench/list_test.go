package bench_test

import (
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Item struct {
	ID       uint
	ListID   uint
	Title    string            `gorm:"size:200"`
	Position sortable.Position `sortable:"position;group:ListID"`
}

func fillList(s side) int {
	n := 10_000 * s.scale
	s.fill("items", n, "list_id, title, position", "1, "+s.numbered("Item ")+", # - 1")
	return n
}

func BenchmarkAppend(b *testing.B) {
	compare(b, &Item{}, func(s side) operation {
		n := fillList(s)
		return operation{run: func(i int) error {
			return s.Create(&Item{ListID: 1, Title: "New", Position: given(s, sortable.At(n+i))}).Error
		}}
	})
}

func BenchmarkAppend1000(b *testing.B) {
	compare(b, &Item{}, func(s side) operation {
		n := fillList(s)
		rows := make([]Item, 1000)
		build := func(round int) error {
			for i := range rows {
				rows[i] = Item{ListID: 1, Title: "New", Position: given(s, sortable.At(n+round*len(rows)+i))}
			}
			return nil
		}
		_ = build(0)
		return operation{reset: build, run: func(int) error { return s.Create(&rows).Error }}
	})
}

func BenchmarkLastToFirst(b *testing.B) {
	compare(b, &Item{}, func(s side) operation {
		n := fillList(s)
		last := func(round int) uint { return uint(n - (round-1)%n) }
		return operation{
			run: func(i int) error {
				if s.plain {
					return moveToTopByHand(s, last(i))
				}
				return sortable.MoveToTop(s.DB.DB, &Item{ID: last(i)})
			},
			reset: func(int) error { s.analyze("items"); return nil },
		}
	})
}

// moveToTopByHand is the shortest correct SQL: lock the list, read, shift, place.
func moveToTopByHand(s side, id uint) error {
	lock := map[string]string{
		dbtest.SQLite:   "UPDATE items SET id = id WHERE 1=0",
		dbtest.Postgres: "SELECT pg_advisory_xact_lock(1)",
		dbtest.MySQL:    "INSERT INTO behavior_locks (space, slot) VALUES (1, -1) ON DUPLICATE KEY UPDATE version = version + 1",
	}[s.Server]
	return s.Transaction(func(tx *gorm.DB) error {
		var from int64
		if err := tx.Exec(lock).Error; err != nil {
			return err
		}
		if err := tx.Raw("SELECT position FROM items WHERE id = ?", id).Scan(&from).Error; err != nil {
			return err
		}
		if err := found(tx.Exec("UPDATE items SET position = position + 1 WHERE list_id = 1 AND position < ?", from), from); err != nil {
			return err
		}
		return tx.Exec("UPDATE items SET position = 0 WHERE id = ?", id).Error
	})
}

// BenchmarkEightWriters reports appends per second, and their ratio to those of
// plain inserts, which wait for no lock.
func BenchmarkEightWriters(b *testing.B) {
	for _, lists := range []struct {
		name  string
		count int
	}{{"OneList", 1}, {"EightLists", 8}} {
		b.Run(lists.name, func(b *testing.B) {
			eachServer(b, func(b *testing.B, server string, scale int) {
				const writers, each = 8, 25
				sides := [2]side{newSide(b, server, scale, true, &Item{}), newSide(b, server, scale, false, &Item{})}
				fillList(sides[0])
				fillList(sides[1])
				var times [2][]float64
				for b.Loop() {
					for which, s := range sides {
						start := time.Now()
						dbtest.Writers(b, writers, func(writer int) (err error) {
							for i := 0; i < each && err == nil; i++ {
								err = s.Create(&Item{ListID: uint(1 + writer%lists.count), Position: given(s, sortable.At(i))}).Error
							}
							return err
						})
						times[which] = append(times[which], time.Since(start).Seconds())
					}
				}
				b.ReportMetric(writers*each/median(times[1]), "rows/s")
				b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
			})
		})
	}
}
