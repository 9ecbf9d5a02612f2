package sortable_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Flagged struct {
	ID       uint
	List     int
	Name     string
	Position sortable.Position `sortable:"position;group:List;unique"`
	Gone     bool              `gorm:"not null;default:false" softdelete:"flag"`
}

type Timed struct {
	ID        uint
	List      int
	Name      string
	Position  sortable.Position `sortable:"position;group:List;unique"`
	DeletedAt *time.Time        `softdelete:"at;timeaware"`
}

func setupDeletable(db *dbtest.DB, models ...any) *dbtest.DB {
	return db.With(sortable.New(), softdelete.New()).Setup(models, softdelete.Migrate, sortable.Migrate)
}

func checkRestore[T any](t *testing.T, db *dbtest.DB) {
	rows := fill[T](t, db, "ABCDE")
	dbtest.OK(t, db.Where("name IN ('B', 'D')").Delete(new(T)))
	assert.Equal(t, "ACE", order[T](t, db))
	assert.Equal(t, []int{0, 1, 1, 3, 2}, numbers(t, db, tableOf[T](t, db)), "deleted rows keep their numbers")
	dbtest.OK(t, softdelete.Restore(db.DB, new(T), "name IN ('B', 'D')"))
	assert.Equal(t, "ABCDE", order[T](t, db))

	for _, name := range []string{"E", "B", "A"} {
		dbtest.OK(t, db.Delete(rows[name]))
	}
	dbtest.OK(t, db.Unscoped().Delete(rows["A"]))
	assert.Equal(t, "CD", order[T](t, db), "a deleted row has no place to close")
	dbtest.OK(t, softdelete.Restore(db.DB, rows["E"]))
	dbtest.OK(t, softdelete.Restore(db.DB, rows["B"]))
	assert.Equal(t, "CBDE", order[T](t, db))
}

func TestRestorePutsARowBackAtItsNumber(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Slip{}, &Card{}, &Flagged{}, &Timed{})
		checkRestore[Slip](t, db)
		checkRestore[Card](t, db)
		checkRestore[Flagged](t, db)
		checkRestore[Timed](t, db)
	})
}

func TestADeletedRowTakesANumberButNoPlace(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Card](t, setupDeletable(db, &Card{}), "ABC D")
		born := &Card{List: 1, Name: "X", DeletedAt: gorm.DeletedAt{Time: dbtest.T1, Valid: true}}
		dbtest.OK(t, db.Create(born))
		assert.Equal(t, 3, born.Position.Int())
		dbtest.OK(t, db.Delete([]*Card{rows["B"], rows["C"]}))
		dbtest.OK(t, db.Unscoped().Model(rows["C"]).Update("position", 0))
		dbtest.OK(t, db.Unscoped().Model(rows["B"]).Update("list", 2))
		assert.Equal(t, "A D", order[Card](t, db))
		dbtest.OK(t, softdelete.Restore(db.DB, &Card{}, "1 = 1"))
		assert.Equal(t, "CAX DB", order[Card](t, db))
	})
}

func TestAScheduledRowKeepsItsPlace(t *testing.T) {
	endings := map[string]func(*gorm.DB, *Timed) error{
		"CAD": func(db *gorm.DB, _ *Timed) error {
			_, err := softdelete.Purge(db, &Timed{}, dbtest.T4)
			return err
		},
		"CABD": func(db *gorm.DB, b *Timed) error { return softdelete.Restore(db, b).Error },
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Timed{})
		expire := func() *Timed {
			db.Clock.Set(dbtest.T1)
			rows := fill[Timed](t, db, "ABCD")
			require.NoError(t, softdelete.Schedule(db.DB, rows["B"], dbtest.T2))
			require.NoError(t, sortable.MoveToTop(db.DB, rows["C"]))
			assert.Equal(t, "CABD", order[Timed](t, db))
			db.Clock.Set(dbtest.T3)
			assert.Equal(t, []int{1, 2, 0, 3}, numbers(t, db, "timeds"))
			return rows["B"]
		}
		for want, end := range endings {
			require.NoError(t, end(db.DB, expire()))
			assert.Equal(t, want, order[Timed](t, db))
		}
		expire()
		assert.Equal(t, 1, repair(t, db.DB, &Timed{}))
		assert.Equal(t, "CAD", order[Timed](t, db))

		b := expire()
		db.Clock.Set(dbtest.T1)
		dbtest.OK(t, db.Delete(b))
		assert.Equal(t, "CAD", order[Timed](t, db))
	})
}

type Museum struct {
	ID    uint
	Rooms []*Room `softdelete:"cascade"`
	softdelete.Deletable
}

type Room struct {
	ID       uint
	MuseumID uint
	Position sortable.Position `sortable:"position;unique"`
	Exhibits []*Exhibit        `gorm:"foreignKey:List" softdelete:"cascade"`
	softdelete.Deletable
}

type Exhibit struct {
	ID       uint
	List     uint
	Name     string
	Position sortable.Position `sortable:"position;group:List;unique"`
	softdelete.Deletable
}

func TestAListGoesAndReturnsWithItsParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Museum{}, &Room{}, &Exhibit{})
		room := func(a, b string) *Room {
			return &Room{Exhibits: []*Exhibit{{Name: a}, {Name: b, Position: sortable.At(0)}}}
		}
		closing := &Museum{Rooms: []*Room{room("A", "B"), room("C", "D")}}
		dbtest.OK(t, db.Create([]*Museum{closing, {Rooms: []*Room{room("E", "F")}}}))

		for _, statement := range db.Statements(func() { dbtest.OK(t, db.Delete(closing)) }) {
			assert.NotRegexp(t, `^UPDATE.*exhibits.*SET.*position`, statement)
		}
		assert.Equal(t, "FE", order[Exhibit](t, db))
		assert.Equal(t, []int{0, 1, 0}, numbers(t, db, "rooms"))
		dbtest.OK(t, softdelete.Restore(db.DB, closing))
		assert.Equal(t, "BA DC FE", order[Exhibit](t, db))
		assert.Equal(t, []int{0, 1, 2}, numbers(t, db, "rooms"))

		dbtest.OK(t, db.Delete(closing))
		_, err := softdelete.Purge(db.DB, &Museum{}, dbtest.T2)
		require.NoError(t, err)
		assert.Equal(t, []int{1, 0}, numbers(t, db, "exhibits"))
		assert.Equal(t, []int{0}, numbers(t, db, "rooms"))
	})
}

// Node is a tree whose rows all share one list.
type Node struct {
	ID       uint
	ParentID *uint
	List     int
	Name     string
	Children []*Node           `gorm:"foreignKey:ParentID" softdelete:"cascade"`
	Position sortable.Position `sortable:"position;group:List;unique"`
	softdelete.Deletable
}

func TestACascadeWithinOneListClosesEveryGap(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Node](t, setupDeletable(db, &Node{}), "ABCDEFG")
		dbtest.OK(t, db.Model([]*Node{rows["A"], rows["F"]}).Update("parent_id", rows["D"].ID))
		dbtest.OK(t, db.Model(rows["B"]).Update("parent_id", rows["F"].ID))

		dbtest.OK(t, db.Delete(rows["D"]))
		assert.Equal(t, "CEG", order[Node](t, db))
		dbtest.OK(t, softdelete.Restore(db.DB, rows["D"]))
		// Each level returns by its own numbers, so the old order is not promised.
		assert.ElementsMatch(t, []rune("ABCDEFG"), []rune(order[Node](t, db)))
		dbtest.OK(t, db.Unscoped().Delete(rows["D"]))
		assert.Equal(t, "CEG", order[Node](t, db))
	})
}

func TestAStepPassesTheNearestRowThatShows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupDeletable(db, &Timed{})
		for _, c := range []struct {
			step      func(*gorm.DB, any) error
			row, want string
		}{
			{sortable.MoveUp, "E", "EB"},
			{sortable.MoveDown, "B", "EB"},
			{sortable.MoveUp, "B", "BE"},
			{sortable.MoveDown, "E", "BE"},
		} {
			db.Clock.Set(dbtest.T1)
			rows := fill[Timed](t, db, "ABCDEF")
			for _, name := range "ACDF" {
				require.NoError(t, softdelete.Schedule(db.DB, rows[string(name)], dbtest.T2))
			}
			db.Clock.Set(dbtest.T3)
			require.NoError(t, c.step(db.DB, rows[c.row]))
			_, err := softdelete.Purge(db.DB, &Timed{}, dbtest.T4)
			require.NoError(t, err)
			assert.Equal(t, c.want, order[Timed](t, db))
		}
	})
}
