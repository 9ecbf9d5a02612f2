package softdelete_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// roundTrip deletes, restores and purges a, whose children are a1 and a2,
// beside b, whose child is b1.
func roundTrip[Parent, Child any](t *testing.T, db *dbtest.DB, a, b Parent) {
	t.Helper()
	db.Setup([]any{new(Parent), new(Child)}, softdelete.Migrate)
	dbtest.OK(t, db.Create([]*Parent{&a, &b}))
	dbtest.OK(t, db.Delete(new(Child), "name = ?", "a1"))
	dbtest.OK(t, db.Delete(&a))
	assert.Equal(t, []string{"b1"}, names[Child](t, db.DB))
	dbtest.OK(t, db.Delete(&b))
	assert.EqualValues(t, 2, dbtest.OK(t, softdelete.Restore(db.DB, []*Parent{&a, &b})))
	assert.Equal(t, []string{"a2", "b1"}, names[Child](t, db.DB))
	dbtest.OK(t, db.Delete(&a))
	assert.EqualValues(t, 1, purge(t, db.DB, new(Parent), t2))
	assert.Equal(t, []string{"b1"}, names[Child](t, db.Unscoped()))
}

func TestEveryKindOfKey(t *testing.T) {
	type Line struct {
		Name  string `gorm:"primaryKey;size:20"`
		Group string `gorm:"size:20"`
		softdelete.Deletable
	}
	type Order struct {
		Key   string `gorm:"primaryKey;size:20"`
		Lines []Line `gorm:"foreignKey:Group" softdelete:"cascade"`
		softdelete.Deletable
	}
	type Page struct {
		ID    uuid.UUID `gorm:"size:36"`
		DocID uuid.UUID `gorm:"size:36"`
		Name  string
		softdelete.Deletable
	}
	type Doc struct {
		ID    uuid.UUID `gorm:"size:36"`
		Pages []Page    `softdelete:"cascade"`
		softdelete.Deletable
	}
	type Room struct {
		Name      string `gorm:"primaryKey;size:20"`
		HouseCity string `gorm:"primaryKey;size:20"`
		HouseNo   int    `gorm:"primaryKey;autoIncrement:false"`
		softdelete.Deletable
	}
	type House struct {
		City  string `gorm:"primaryKey;size:20"`
		No    int    `gorm:"primaryKey;autoIncrement:false"`
		Rooms []Room `gorm:"foreignKey:HouseCity,HouseNo;references:City,No" softdelete:"cascade"`
		softdelete.Deletable
	}
	type Town struct {
		ID   uint
		Name string `gorm:"size:20" softdelete:"unique"`
		Land string `gorm:"size:20"`
		softdelete.Deletable
	}
	type Country struct {
		ID    uint
		ISO   string `gorm:"size:20;unique"`
		Towns []Town `gorm:"foreignKey:Land;references:ISO" softdelete:"cascade"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = db.Reopen(&gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: "app_"}, PrepareStmt: true, SkipDefaultTransaction: true})
		setup(db)
		roundTrip[Order, Line](t, db, Order{Key: "o'?%", Lines: []Line{{Name: "a1"}, {Name: "a2"}}}, Order{Key: "o'?_", Lines: []Line{{Name: "b1"}}})
		page := func(name string) Page { return Page{ID: uuid.New(), Name: name} }
		roundTrip[Doc, Page](t, db, Doc{ID: uuid.New(), Pages: []Page{page("a1"), page("a2")}}, Doc{ID: uuid.New(), Pages: []Page{page("b1")}})
		roundTrip[House, Room](t, db, House{City: "x", No: 1, Rooms: []Room{{Name: "a1"}, {Name: "a2"}}}, House{City: "x", No: 2, Rooms: []Room{{Name: "b1"}}})
		roundTrip[Country, Town](t, db, Country{ISO: "a", Towns: []Town{{Name: "a1"}, {Name: "a2"}}}, Country{ISO: "b", Towns: []Town{{Name: "b1"}}})
	})
}

func TestAPolymorphicKeyMayBeText(t *testing.T) {
	type Sticker struct {
		ID           uint
		Name         string
		OnID, OnType string
		softdelete.Deletable
	}
	type Box struct {
		ID       uint
		Stickers []Sticker `gorm:"polymorphic:On" softdelete:"cascade"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		roundTrip[Box, Sticker](t, db, Box{Stickers: []Sticker{{Name: "a1"}, {Name: "a2"}}}, Box{Stickers: []Sticker{{Name: "b1"}}})
	})
}

func TestAModelWithoutAKeyIsDeletedByCondition(t *testing.T) {
	type Event struct {
		Name string
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Event{})
		create(t, db, []Event{{Name: "a"}, {Name: "b"}})
		dbtest.OK(t, db.Delete(&Event{}, "1 = 1"))
		dbtest.OK(t, softdelete.Restore(db.DB, &Event{}, "name = ?", "a"))
		assert.Equal(t, []string{"a"}, names[Event](t, db.DB))
		_, err := softdelete.Purge(db.DB, &Event{}, t2)
		require.ErrorIs(t, err, softdelete.ErrUnsupported)
	})
}

func TestAnotherTableOfTheModel(t *testing.T) {
	type Node struct {
		ID       uint
		ParentID *uint
		Name     string `gorm:"size:20" softdelete:"unique"`
		Children []Node `gorm:"foreignKey:ParentID;constraint:-" softdelete:"cascade"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Node{})
		home := "main"
		if db.Server != dbtest.SQLite {
			dbtest.OK(t, db.Raw("SELECT "+map[string]string{dbtest.Postgres: "current_schema()", dbtest.MySQL: "DATABASE()"}[db.Server]).Scan(&home))
		}
		require.NoError(t, db.Table("drafts").AutoMigrate(&Node{}))
		one := uint(1)
		rows := func() []Node { return []Node{{ID: 1, Name: "a"}, {ID: 2, Name: "b", ParentID: &one}} }
		create(t, db, rows())
		for _, name := range []string{"drafts", home + ".drafts"} {
			drafts := db.Table(name).Session(&gorm.Session{})
			require.NoError(t, softdelete.Migrate(drafts, &Node{}))
			dbtest.OK(t, db.Table("drafts").Create(rows()))
			require.Error(t, db.Table("drafts").Create(&Node{ID: 3, Name: "a"}).Error)
			dbtest.OK(t, drafts.Delete(&Node{}, 1))
			assert.Empty(t, names[Node](t, drafts))
			dbtest.OK(t, softdelete.Restore(drafts, &Node{ID: 1}))
			assert.Equal(t, []string{"a", "b"}, names[Node](t, drafts))
			dbtest.OK(t, drafts.Delete(&Node{}, 1))
			assert.EqualValues(t, 2, purge(t, drafts, &Node{}, t2))
			assert.Zero(t, count(t, db, "drafts"))
		}
		assert.Equal(t, []string{"a", "b"}, names[Node](t, db.DB))
	})
}

func TestReturningGivesTheRowsThatChanged(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.MySQL {
			t.Skip("MySQL has no UPDATE ... RETURNING")
		}
		setupPosts(db)
		create(t, db, thread("a"))
		var deleted, restored []Post
		dbtest.OK(t, db.Clauses(clause.Returning{}).Delete(&deleted, "name = ?", "a"))
		dbtest.OK(t, softdelete.Restore(db.Clauses(clause.Returning{}), &restored, "name = ?", "a"))
		require.Len(t, deleted, 1)
		assert.Equal(t, t1, utc(deleted[0].DeletedAt))
		assert.Equal(t, []Post{{ID: 1, Name: "a"}}, restored)
	})
}
