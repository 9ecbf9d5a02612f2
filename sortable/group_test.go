package sortable_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Gallery struct {
	ID     uint
	Name   string
	Photos []*Photo
}

type Photo struct {
	ID        uint
	GalleryID *uint
	Gallery   *Gallery
	Kind      *string `gorm:"size:20"`
	Name      string
	Position  uint `sortable:"position;group:Gallery,kind;base:1;unique"`
}

type Worded struct {
	ID       uint
	Word     string            `gorm:"size:40"`
	Position sortable.Position `sortable:"position;group:Word"`
}

func TestEachCombinationOfTheGroupIsAList(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Gallery{}, &Photo{})
		gallery, empty, odd := &Gallery{}, "", `100%_"it's"?`
		dbtest.OK(t, db.Create(gallery))
		groups := []Photo{{}, {Kind: &empty}, {Kind: &odd}, {GalleryID: &gallery.ID}, {Gallery: gallery, Kind: &odd}}
		for _, name := range []string{"A", "B"} {
			batch := append([]Photo{}, groups...)
			for i := range batch {
				batch[i].Name = name
			}
			dbtest.OK(t, db.Create(&batch))
		}
		for _, single := range groups {
			dbtest.OK(t, db.Create(&single))
			require.NoError(t, sortable.MoveToTop(db.DB, &single))
		}
		assert.Equal(t, []int{2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 1, 1, 1, 1, 1}, numbers(t, db, "photos"))
		dbtest.OK(t, db.Exec("UPDATE photos SET position = 9 WHERE position = 3"))
		assert.Equal(t, 5, repair(t, db.DB, &Photo{}))
		dbtest.OK(t, db.Where("name = 'A'").Delete(&Photo{}))
		assert.Equal(t, []int{2, 2, 2, 2, 2, 1, 1, 1, 1, 1}, numbers(t, db, "photos"))
	})
}

func TestAssociationModeMovesRowsBetweenLists(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Gallery{}, &Photo{})
		one := &Gallery{Photos: []*Photo{{Name: "A"}, {Name: "B"}, {Name: "C"}}}
		two := &Gallery{Photos: []*Photo{{Name: "D"}, {Name: "E"}}}
		dbtest.OK(t, db.Create([]*Gallery{one, two}))
		spell := func() string { return orderFrom(t, db.Model(&Photo{}), "gallery_id", "position", 1) }
		a, b, d := one.Photos[0], one.Photos[1], two.Photos[0]

		require.NoError(t, db.Model(two).Association("Photos").Append(a))
		assert.Equal(t, "BC DEA", spell())
		require.NoError(t, db.Model(two).Association("Photos").Delete(d))
		assert.Equal(t, "D BC EA", spell())
		require.NoError(t, db.Model(two).Association("Photos").Replace(b))
		assert.Equal(t, "DEA C B", spell())
		dbtest.OK(t, db.Select("Photos").Delete(&Gallery{ID: one.ID}))
		assert.Equal(t, "DEA B", spell())
	})
}

func TestTheDatabaseSaysWhichTextsAreOneGroup(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Worded{})
		rows := []*Worded{{Word: "cafe"}, {Word: "CAFÉ"}, {Word: "cafe "}, {Word: "cafe"}, {Word: "tea"}}
		dbtest.OK(t, db.Create(rows))
		created, respelt, deleted := []int{0, 0, 0, 1, 0}, []int{1, 0, 0, 0, 0}, []int{0, 0, 0}
		switch {
		case db.IsMariaDB():
			created, respelt, deleted = []int{0, 1, 2, 3, 0}, []int{0, 1, 2, 3, 0}, []int{0, 1, 0}
		case db.Server == dbtest.MySQL: // Its default collation counts a space at the end.
			created, respelt, deleted = []int{0, 1, 0, 2, 0}, []int{0, 1, 0, 2, 0}, []int{0, 1, 0}
		}
		assert.Equal(t, created, numbers(t, db, "wordeds"))
		dbtest.OK(t, db.Model(rows[0]).Update("word", "CAFÉ"))
		assert.Equal(t, respelt, numbers(t, db, "wordeds"))
		dbtest.OK(t, db.Delete(rows[1:3]))
		assert.Equal(t, deleted, numbers(t, db, "wordeds"))
	})
}

func TestGroupsOfAnyType(t *testing.T) {
	type Chore struct {
		ID       uint
		Day      time.Time `gorm:"type:date"`
		Done     bool
		Who      uuid.UUID         `gorm:"size:36"`
		Note     string            // MySQL can index only the start of this.
		Position sortable.Position `sortable:"position;group:Day,Done,Who,Note"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Chore{})
		day, who := dbtest.T1.Truncate(24*time.Hour), uuid.New()
		for range 2 {
			dbtest.OK(t, db.Create([]Chore{{Day: day, Who: who}, {Day: day, Who: who, Done: true}, {Day: day.AddDate(0, 0, 1), Who: who}, {Day: day}}))
		}
		require.NoError(t, sortable.MoveDown(db.DB, &Chore{ID: 1}))
		dbtest.OK(t, db.Delete(&Chore{}, []int{2, 3}))
		assert.Equal(t, []int{1, 0, 0, 0, 0, 1}, numbers(t, db, "chores"))
	})
}

func TestAGroupThatOnlyTheDatabaseKnowsIsRefused(t *testing.T) {
	type Guessed struct {
		ID       uint
		List     int `gorm:"default:(1+1)"`
		Position int `sortable:"position;group:List"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		err := setup(db, &Guessed{}).Create(&Guessed{}).Error
		require.ErrorIs(t, err, sortable.ErrUnsupported)
		require.ErrorContains(t, err, "the group column List is left to the database")
		dbtest.OK(t, db.Create(&Guessed{List: 2}))
		dbtest.OK(t, db.Model(&Guessed{}).Create(map[string]any{"list": gorm.Expr("1 + 1")}))
		assert.Equal(t, []int{0, 1}, numbers(t, db, "guesseds"))
	})
}

func TestAModelMayHaveSeveralPositions(t *testing.T) {
	type Book struct {
		ID       uint
		List     int
		Name     string
		Position sortable.Position `sortable:"position;group:List;unique"`
		Overall  int16             `sortable:"position;base:1;unique"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Book](t, setup(db, &Book{}), "ABC DE")
		overall := func() string { return orderFrom(t, db.Model(&Book{}), "(list - list)", "overall", 1) }
		require.NoError(t, sortable.MoveToTop(db.DB, rows["C"]))
		require.NoError(t, sortable.MoveToTop(db.Clauses(sortable.On("Overall")), rows["E"]))
		assert.Equal(t, []string{"CAB DE", "EABCD"}, []string{order[Book](t, db), overall()})
		assert.EqualValues(t, 1, rows["E"].Overall)

		dbtest.OK(t, db.Delete(rows["A"]))
		dbtest.OK(t, db.Model(rows["B"]).Updates(map[string]any{"list": 2, "overall": -1}))
		assert.Equal(t, []string{"C DEB", "ECDB"}, []string{order[Book](t, db), overall()})

		var names []string
		dbtest.OK(t, db.Model(&Book{}).Clauses(sortable.Ordered(), sortable.On("overall")).Pluck("name", &names))
		assert.Equal(t, []string{"E", "C", "D", "B"}, names)
	})
}

// Body is what rows of any key have. Its columns are reserved words.
type Body struct {
	Name  string
	Group int
	Order sortable.Position `sortable:"position;group:Group;unique"`
}

func (b *Body) body() *Body { return b }

type textKeyed struct {
	Code string `gorm:"primaryKey;size:40"`
	Body
}

type uuidKeyed struct {
	Key uuid.UUID `gorm:"primaryKey;size:36"`
	Body
}

type compositeKeyed struct {
	Code   string `gorm:"primaryKey;size:20"`
	Number int    `gorm:"primaryKey;autoIncrement:false"`
	Body
}

func checkKey[T any, P interface {
	*T
	body() *Body
}](t *testing.T, db *gorm.DB, keyed func(i int) T, keyOf func(*T) any) {
	require.NoError(t, db.AutoMigrate(new(T)))
	require.NoError(t, sortable.Migrate(db, new(T)))
	rows := make([]*T, 6)
	for i := range rows {
		row := keyed(i)
		rows[i], P(&row).body().Name = &row, string(rune('A'+i))
	}
	spell := func() string {
		return orderFrom(t, db.Model(new(T)), db.Statement.Quote("group"), db.Statement.Quote("order"), 0)
	}
	dbtest.OK(t, db.Create(rows))
	require.NoError(t, sortable.MoveTo(db, rows[0], 2))
	require.NoError(t, sortable.MoveAfter(db, rows[5], rows[1]))
	assert.Equal(t, "BFCADE", spell())
	require.NoError(t, sortable.Reorder(db, new(T), []any{keyOf(rows[4]), keyOf(rows[0]), keyOf(rows[5])}))
	assert.Equal(t, "BECADF", spell())
	dbtest.OK(t, db.Model(new(T)).Where("name IN ('B', 'A')").Update("group", 1))
	dbtest.OK(t, db.Delete(rows[2]))
	assert.Equal(t, "EDF BA", spell())
	last, err := sortable.Last(db, rows[0])
	require.NoError(t, err)
	assert.Equal(t, 1, last)

	dbtest.OK(t, db.Clauses(sortable.Skip()).Model(rows[4]).Update("order", 9))
	changed, err := sortable.Repair(db, new(T))
	require.NoError(t, err)
	assert.EqualValues(t, 3, changed)
	assert.Equal(t, "DFE BA", spell())
}

func checkTextKey(t *testing.T, db *gorm.DB) {
	checkKey(t, db, func(i int) textKeyed { return textKeyed{Code: "it's ? " + strconv.Itoa(i)} }, func(r *textKeyed) any { return r.Code })
}

func TestAnyKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		checkTextKey(t, db.DB)
		checkKey(t, db.DB, func(int) uuidKeyed { return uuidKeyed{Key: uuid.New()} }, func(r *uuidKeyed) any { return r.Key.String() })
		checkKey(t, db.DB,
			func(i int) compositeKeyed { return compositeKeyed{Code: strconv.Itoa(i % 2), Number: i / 2} },
			func(r *compositeKeyed) any { return []any{r.Code, r.Number} })
	})
}

func TestAnyTable(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		checkTextKey(t, setup(db.Reopen(&gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: "app_"}, PrepareStmt: true})).DB)
		checkTextKey(t, setup(db).Table("select").Session(&gorm.Session{SkipDefaultTransaction: true}))

		var home string
		dbtest.OK(t, db.Raw(map[string]string{dbtest.SQLite: "SELECT 'main'", dbtest.Postgres: "SELECT current_schema()", dbtest.MySQL: "SELECT DATABASE()"}[db.Server]).Scan(&home))
		require.NoError(t, db.AutoMigrate(&Item{}))
		qualified := db.Table(home + ".items").Session(&gorm.Session{})
		require.NoError(t, sortable.Migrate(qualified, &Item{}))
		dbtest.OK(t, db.Exec("CREATE UNIQUE INDEX by_hand ON items (list, position)"))
		rows := fill[Item](t, db, "ABCDE")
		require.NoError(t, sortable.MoveToTop(qualified, rows["E"]))
		dbtest.OK(t, qualified.Where("name IN ('A', 'C')").Delete(&Item{}))
		dbtest.OK(t, db.Table("items AS i").Model(&Item{}).Where(clause.Eq{Column: "i.name", Value: "D"}).Update("position", 0))
		assert.Equal(t, "DEB", order[Item](t, db))
	})
}

func TestEmbeddedPositions(t *testing.T) {
	type Shelved struct {
		ID   uint
		Spot Body `gorm:"embedded;embeddedPrefix:spot_"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := []*Shelved{{}, {Spot: Body{Group: 1}}, {}}
		dbtest.OK(t, setup(db, &Shelved{}).Create(rows))
		require.NoError(t, sortable.MoveUp(db.Clauses(sortable.On("spot_order")), rows[2]))
		var ids []uint
		dbtest.OK(t, db.Model(&Shelved{}).Clauses(sortable.Ordered()).Pluck("id", &ids))
		assert.Equal(t, []uint{3, 1, 2}, ids)
	})
}

type small[N int8 | uint8] struct {
	ID       uint
	List     int
	Name     string
	Position N `gorm:"not null" sortable:"position;group:List;unique"`
}

func checkSmall[N int8 | uint8](t *testing.T, db *gorm.DB, room int) {
	require.NoError(t, db.AutoMigrate(&small[N]{}))
	require.NoError(t, sortable.Migrate(db, &small[N]{}))
	rows, dots := make([]*small[N], room-2), ""
	for i := range rows {
		rows[i], dots = &small[N]{Name: "."}, dots+"."
	}
	a, b, z := rows[0], rows[1], rows[len(rows)-1]
	a.Name, b.Name, z.Name, dots = "A", "B", "Z", dots[3:]
	spell := func() string { return orderFrom(t, db.Model(&small[N]{}), "list", "position", 0) }
	dbtest.OK(t, db.Create(rows))
	require.NoError(t, sortable.MoveToTop(db, z))
	require.NoError(t, sortable.MoveToBottom(db, a))
	assert.Equal(t, "ZB"+dots+"A", spell())
	require.NoError(t, sortable.Swap(db, a, z))
	dbtest.OK(t, db.Delete(b))
	dbtest.OK(t, db.Create([]*small[N]{{Name: "X", Position: 1}, {Name: "Y", Position: 2}, {Name: "W"}}))
	assert.Equal(t, "AXY"+dots+"ZW", spell())

	err := db.Create(&small[N]{}).Error
	require.ErrorIs(t, err, sortable.ErrUnsupported)
	require.ErrorContains(t, err, "too small for this list")
}

func TestSmallColumnsWorkUntilTheyAreFull(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		checkSmall[int8](t, db.Table("signed").Session(&gorm.Session{}), 128)
		checkSmall[uint8](t, db.Table("unsigneds").Session(&gorm.Session{}), 256)
	})
}
