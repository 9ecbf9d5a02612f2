package sortable_test

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestTheMoveFunctionsGoByTheStoredRows(t *testing.T) {
	one := func(move func(*gorm.DB, any) error) func(*gorm.DB, any, any) error {
		return func(db *gorm.DB, row, _ any) error { return move(db, row) }
	}
	toTwo := func(db *gorm.DB, row any) error { return sortable.MoveTo(db, row, 2) }
	cases := []struct {
		move       func(*gorm.DB, any, any) error
		row, other string
		want       string
	}{
		{one(toTwo), "A", "A", "BCADE"},
		{one(sortable.MoveUp), "C", "C", "ACBDE"}, {one(sortable.MoveUp), "A", "A", "ABCDE"},
		{one(sortable.MoveDown), "C", "C", "ABDCE"}, {one(sortable.MoveDown), "E", "E", "ABCDE"},
		{one(sortable.MoveToTop), "D", "D", "DABCE"}, {one(sortable.MoveToBottom), "B", "B", "ACDEB"},
		{sortable.MoveBefore, "A", "D", "BCADE"}, {sortable.MoveBefore, "E", "B", "AEBCD"}, {sortable.MoveBefore, "B", "C", "ABCDE"},
		{sortable.MoveAfter, "A", "D", "BCDAE"}, {sortable.MoveAfter, "E", "B", "ABECD"}, {sortable.MoveAfter, "C", "C", "ABCDE"},
		{sortable.Swap, "A", "D", "DBCAE"}, {sortable.Swap, "C", "B", "ACBDE"}, {sortable.Swap, "C", "C", "ABCDE"},
	}
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for _, c := range cases {
			rows := fill[Item](t, db, "ZABCDE XY")
			dbtest.OK(t, db.Delete(rows["Z"]))
			rows[c.row].Name, rows[c.row].List = "unsaved", 2
			require.NoError(t, c.move(db.DB, rows[c.row], rows[c.other]))
			assert.Equal(t, c.want+" XY", order[Item](t, db))
			for _, name := range []string{c.row, c.other} {
				assert.Equal(t, name, string(c.want[rows[name].Position.Int()]), "the struct's position, in %s", c.want)
			}
		}
	})
}

func TestLastIsOfTheStoredList(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Card](t, setup(db, &Card{}), "ABCD EF")
		dbtest.OK(t, db.Delete(rows["D"]))
		for name, want := range map[string]int{"A": 2, "F": 1} {
			last, err := sortable.Last(db.DB, &Card{ID: rows[name].ID})
			require.NoError(t, err)
			assert.Equal(t, want, last)
		}
		_, err := sortable.Last(db.Unscoped(), rows["D"])
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
		_, err = sortable.Last(db.Where("list = 2"), rows["A"])
		require.ErrorIs(t, err, gorm.ErrRecordNotFound)
	})
}

func TestReorderPermutesRowsAmongTheirPlaces(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		for names, want := range map[string]string{"DB": "ADCBE", "EDCBA": "EDCBA", "CEA": "CBEDA", "B": "ABCDE", "": "ABCDE"} {
			rows := fill[Item](t, db, "ABCDE")
			var keys []uint
			for _, name := range names {
				keys = append(keys, rows[string(name)].ID)
			}
			require.NoError(t, sortable.Reorder(db.DB, &Item{}, keys))
			assert.Equal(t, want, order[Item](t, db))
		}
		rows := fill[Item](t, db, "ABCD")
		require.NoError(t, sortable.Reorder(db.DB, Item{}, []any{rows["D"], strconv.Itoa(int(rows["C"].ID)), float64(rows["B"].ID), &rows["A"].ID}))
		assert.Equal(t, "DCBA", order[Item](t, db))
	})
}

func TestBadArgumentsChangeNothing(t *testing.T) {
	type Unsorted struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Card](t, setup(db, &Card{}), "ABCZ DE")
		a, b, d, deleted, unknown := rows["A"], rows["B"], rows["D"], rows["Z"], &Card{ID: 999}
		dbtest.OK(t, db.Delete(deleted))
		inList2 := func(db *gorm.DB) *gorm.DB { return db.Where("list = 2") }
		for i, c := range []struct{ got, want error }{
			{sortable.MoveBefore(db.DB, a, d), sortable.ErrDifferentList},
			{sortable.MoveAfter(db.DB, a, &Item{ID: b.ID}), sortable.ErrDifferentList},
			{sortable.Swap(db.DB, a, d), sortable.ErrDifferentList},
			{sortable.Reorder(db.DB, &Card{}, []uint{b.ID, a.ID, d.ID}), sortable.ErrDifferentList},
			{sortable.Reorder(db.DB, &Card{}, []uint{b.ID, a.ID, 999}), gorm.ErrRecordNotFound},
			{sortable.Reorder(db.DB, &Card{}, []uint{b.ID, deleted.ID}), gorm.ErrRecordNotFound},
			{sortable.Reorder(db.DB, &Card{}, []uint{b.ID, a.ID, b.ID}), gorm.ErrInvalidValue},
			{sortable.Reorder(db.DB, &Card{}, []any{b.ID, nil}), gorm.ErrInvalidValue},
			{sortable.Reorder(db.DB, &Card{}, []string{"1 OR 1=1"}), gorm.ErrInvalidValue},
			{sortable.Reorder(db.DB, &Card{}, 7), gorm.ErrInvalidValue},
			{sortable.Reorder(db.DB, &Card{}, nil), gorm.ErrInvalidValue},
			{sortable.Reorder(db.DB, nil, []uint{1}), gorm.ErrModelValueRequired},
			{sortable.MoveDown(db.DB, unknown), gorm.ErrRecordNotFound},
			{sortable.MoveAfter(db.DB, a, unknown), gorm.ErrRecordNotFound},
			{sortable.MoveUp(db.DB, deleted), gorm.ErrRecordNotFound},
			{sortable.MoveUp(db.Unscoped(), deleted), gorm.ErrRecordNotFound},
			{sortable.MoveDown(db.Scopes(inList2), a), gorm.ErrRecordNotFound},
			{sortable.Swap(db.Where("list = 2"), a, b), gorm.ErrRecordNotFound},
			{sortable.MoveDown(db.DB, &Card{}), gorm.ErrPrimaryKeyRequired},
			{sortable.MoveDown(db.DB, *a), gorm.ErrInvalidValue},
			{sortable.MoveDown(db.DB, nil), gorm.ErrInvalidValue},
			{sortable.MoveDown(db.DB, (*Card)(nil)), gorm.ErrInvalidValue},
			{sortable.MoveDown(db.DB, &Unsorted{ID: 1}), sortable.ErrUnsupported},
			{sortable.MoveDown(db.Clauses(sortable.On("Name")), a), gorm.ErrInvalidField},
			{sortable.MoveDown(db.Reopen(&gorm.Config{}).DB, a), sortable.ErrNotRegistered},
		} {
			require.ErrorIs(t, c.got, c.want, "case %d", i)
		}
		assert.Equal(t, "ABC DE", order[Card](t, db))
		assert.Equal(t, 0, a.Position.Int())
	})
}

// Stamped counts its hooks, and has both kinds of update stamp.
type Stamped struct {
	ID        uint
	List      int
	Name      string
	Position  sortable.Position `sortable:"position;group:List;unique"`
	ChangedAt time.Time         `timestampable:"on:update"`
	UpdatedAt time.Time
}

func (*Stamped) BeforeUpdate(tx *gorm.DB) error {
	if calls, ok := tx.Statement.Context.Value(hookCalls{}).(*int); ok {
		*calls++
	}
	return nil
}

type hookCalls struct{}

func TestOnlyTheMovedRowsAreStamped(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db.With(timestampable.New()), &Stamped{})
		for i, c := range []struct {
			write   func(*gorm.DB, map[string]*Stamped) error
			stamped string
			hooks   int
		}{
			{func(db *gorm.DB, r map[string]*Stamped) error { return db.Model(r["D"]).Update("position", 0).Error }, "D", 1},
			{func(db *gorm.DB, r map[string]*Stamped) error { return db.Delete(r["A"]).Error }, "", 0},
			{func(db *gorm.DB, r map[string]*Stamped) error { return sortable.MoveToTop(db, r["D"]) }, "D", 0},
			{func(db *gorm.DB, r map[string]*Stamped) error { return sortable.MoveDown(db, r["D"]) }, "", 0},
			{func(db *gorm.DB, r map[string]*Stamped) error { return sortable.MoveBefore(db, r["D"], r["A"]) }, "D", 0},
			{func(db *gorm.DB, r map[string]*Stamped) error {
				return sortable.Reorder(db, &Stamped{}, []*Stamped{{ID: r["C"].ID}, {ID: r["B"].ID}, {ID: r["A"].ID}})
			}, "AC", 0},
		} {
			db.Clock.Set(dbtest.T1)
			rows := fill[Stamped](t, db, "ABCD")
			db.Clock.Set(dbtest.T2)
			hooks := 0
			require.NoError(t, c.write(db.WithContext(context.WithValue(t.Context(), hookCalls{}, &hooks)), rows))
			assert.Equal(t, c.hooks, hooks, "case %d", i)
			for _, column := range []string{"changed_at", "updated_at"} {
				var names []string
				dbtest.OK(t, db.Model(&Stamped{}).Where(column+" = ?", dbtest.T2).Order("name").Pluck("name", &names))
				assert.Equal(t, c.stamped, strings.Join(names, ""), "case %d, %s", i, column)
			}
			assert.Equal(t, c.stamped == "D", rows["D"].ChangedAt.Equal(dbtest.T2), "case %d", i)
			assert.Equal(t, c.stamped == "D", rows["D"].UpdatedAt.Equal(dbtest.T2), "case %d", i)
		}

		db.Clock.Set(dbtest.T1)
		a := fill[Stamped](t, db, "AB")["A"]
		db.Clock.Set(dbtest.T3)
		require.NoError(t, sortable.MoveDown(db.Clauses(timestampable.Skip()), a))
		assert.Equal(t, "BA", order[Stamped](t, db))
		assert.Equal(t, dbtest.T1, a.ChangedAt.UTC())
	})
}

func TestAMoveLeavesTranslatedFieldsAsTheyWereRead(t *testing.T) {
	type Page struct {
		ID       uint
		Title    string            `gorm:"size:40" translatable:"true"`
		Slug     string            `gorm:"size:40" translatable:"true" sluggable:"from:Title"`
		Position sortable.Position `sortable:"position"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en"), sortable.New(), sluggable.New()).Setup([]any{&Page{}}, translatable.Migrate, sluggable.Migrate, sortable.Migrate)
		dbtest.OK(t, db.Create([]Page{{Title: "Home"}, {Title: "Help"}}))
		german := db.WithContext(translatable.WithLocale(t.Context(), "de"))
		dbtest.OK(t, german.Model(&Page{ID: 2}).Update("title", "Hilfe"))
		var page Page
		dbtest.OK(t, german.First(&page, 2))

		require.NoError(t, sortable.MoveToTop(db.DB, &page))
		assert.Equal(t, "hilfe 0", page.Slug+" "+page.Position.String())
		require.NoError(t, sortable.Swap(german, &page, &Page{ID: 1}))
		require.NoError(t, sortable.MoveUp(german, &page))
		var titles []string
		dbtest.OK(t, german.Model(&Page{}).Clauses(sortable.Ordered()).Pluck("title", &titles))
		assert.Equal(t, []string{"Hilfe", "Home"}, titles)
	})
}
