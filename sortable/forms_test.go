package sortable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestEveryFormOfCreatePlacesTheRows(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for _, form := range writeforms.Creates[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				fill[Item](t, db, "AB C")
				rows := []*Item{{List: 1, Name: "X"}, {List: 2, Name: "Y"}, {List: 1, Name: "Z"}}
				require.NoError(t, form.Run(db.DB, rows))
				assert.Equal(t, "ABXZ CY", order[Item](t, db))
				if form.Fills {
					assert.Equal(t, []int{2, 1, 3}, []int{rows[0].Position.Int(), rows[1].Position.Int(), rows[2].Position.Int()})
				}

				rows = []*Item{{List: 1, Name: "P", Position: sortable.At(0)}, {List: 1, Name: "Q", Position: sortable.At(2)}}
				require.NoError(t, form.Run(db.DB, rows))
				assert.Equal(t, "PAQBXZ CY", order[Item](t, db))
			})
		}
	})
}

func TestEveryFormOfUpdateKeepsTheLists(t *testing.T) {
	cases := []struct {
		field string
		value any
		want  string
		at    int
	}{
		{"Position", sortable.At(1), "BDC EF", 1},
		{"List", 2, "BC EFD", 2},
		{"Name", "d", "BCd EF", 2},
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for _, form := range writeforms.Updates[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				for _, c := range cases {
					rows := fill[Item](t, db, "ABCD EF")
					dbtest.OK(t, db.Delete(rows["A"])) // The copies are now stale.
					err := form.Run(db.DB, rows["D"], c.field, c.value)
					if c.field == "Position" && form.Is(writeforms.Expression) {
						require.ErrorIs(t, err, sortable.ErrUnsupported)
						assert.Equal(t, "BCD EF", order[Item](t, db))
						continue
					}
					require.NoError(t, err)
					assert.Equal(t, c.want, order[Item](t, db))
					if form.Is(writeforms.Fills) && (c.field != "Name" || form.Is(writeforms.Whole)) {
						assert.Equal(t, c.at, rows["D"].Position.Int(), c.field)
					}
				}
			})
		}
	})
}

func TestEveryFormOfUpdateMovesAPlainInteger(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Plain]{}, &Plain{})
		for _, form := range writeforms.Updates[Plain]() {
			if form.Is(writeforms.Expression) {
				continue
			}
			t.Run(form.Name, func(t *testing.T) {
				row := fill[Plain](t, db, "ABCD")["B"]
				require.NoError(t, form.Run(db.DB, row, "Position", 9))
				assert.Equal(t, "ACDB", order[Plain](t, db))
				if form.Is(writeforms.Fills) {
					assert.Equal(t, 3, row.Position)
				}
			})
		}
	})
}

func checkDeletes[T any](t *testing.T, db *dbtest.DB) {
	for _, form := range writeforms.Deletes[T]() {
		t.Run(form.Name, func(t *testing.T) {
			rows := fill[T](t, db, "ABCDE FG")
			require.NoError(t, form.Run(db.DB, []*T{rows["B"], rows["D"], rows["F"]}))
			assert.Equal(t, "ACE G", order[T](t, db))
		})
	}
}

func TestEveryFormOfDeleteClosesTheGaps(t *testing.T) {
	eachIndex(t, checkDeletes[Item])
}

func TestEveryFormOfSoftDeleteClosesTheGaps(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		checkDeletes[Card](t, setup(db, &writeforms.Owner[Card]{}, &Card{}))
	})
}
