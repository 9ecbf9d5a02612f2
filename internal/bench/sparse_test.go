package bench_test

import (
	"testing"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/sortable"
)

type Tile struct {
	ID       uint
	ListID   uint
	Title    string            `gorm:"size:200"`
	Position sortable.Position `sortable:"position;group:ListID;sparse"`
}

// BenchmarkSparse compares a move with a plain update of one row, and a delete with a
// plain one. The list has 1,000 rows, or at the larger size 100,000.
func BenchmarkSparse(b *testing.B) {
	type write = func(db *gorm.DB, row, other *Tile) error
	for _, c := range []struct {
		name string
		run  write
	}{
		{"MoveToTop", func(db *gorm.DB, row, _ *Tile) error { return sortable.MoveToTop(db, row) }},
		{"MoveBefore", func(db *gorm.DB, row, other *Tile) error { return sortable.MoveBefore(db, row, other) }},
		{"MoveDown", func(db *gorm.DB, row, _ *Tile) error { return sortable.MoveDown(db, row) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			compare(b, &Tile{}, func(s side) operation {
				tile := fillTiles(s)
				return operation{run: func(i int) error {
					if s.plain {
						return found(s.Model(tile(i)).Update("title", word(i)), 1)
					}
					return c.run(s.DB.DB, tile(i), tile(i+1))
				}}
			})
		})
	}
	b.Run("Delete", func(b *testing.B) {
		compare(b, &Tile{}, func(s side) operation {
			tile := fillTiles(s)
			return operation{
				run: func(i int) error { return found(s.Delete(tile(i)), 1) },
				reset: func(i int) error {
					return s.Exec("INSERT INTO tiles (id, list_id, position) VALUES (?, 1, ?)", tile(i).ID, int64(tile(i).ID)<<24).Error
				},
			}
		})
	})
}

// fillTiles returns a function that jumps about the list.
func fillTiles(s side) func(round int) *Tile {
	n := 1000 * s.scale * s.scale
	s.fill("tiles", n, "list_id, title, position", "1, "+s.numbered("Tile ")+", # * 4294967296 / 256")
	return func(round int) *Tile { return &Tile{ID: uint(1 + round*387%n)} }
}
