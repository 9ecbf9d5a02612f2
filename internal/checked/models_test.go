package checked_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Board is a parent that its cards touch, and go with.
type Board struct {
	ID    uint
	Cards []Card `softdelete:"cascade"`
	Tags  []Tag  `gorm:"many2many:pins"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Card has all five behaviors.
type Card struct {
	ID, Tenant, BoardID uint
	Board               *Board            `timestampable:"touch"`
	Title               string            `gorm:"size:60" translatable:"true"`
	Slug                string            `gorm:"size:60" translatable:"true" sluggable:"from:Title;history"`
	Position            sortable.Position `sortable:"position;group:BoardID"`
	timestampable.Timestamps
	softdelete.Deletable
}

type Tag struct{ ID uint }

// Pin is the link of an ordered many-to-many.
type Pin struct {
	BoardID  uint              `gorm:"primaryKey"`
	TagID    uint              `gorm:"primaryKey"`
	Position sortable.Position `sortable:"position;group:BoardID"`
}

// Topic has a path within a scope.
type Topic struct {
	ID, Tenant uint
	ParentID   *uint
	Parent     *Topic
	Name       string `gorm:"size:20"`
	Slug       string `gorm:"size:100" sluggable:"from:Name;parent:Parent;scope:Tenant"`
}

// Word has an indexed translation.
type Word struct {
	ID    uint
	Title string `gorm:"size:20" translatable:"true;indexed"`
}

// Item is only sortable.
type Item struct {
	ID       uint
	Name     string `gorm:"size:20"`
	Lane     int
	Position sortable.Position `sortable:"position;group:Lane"`
}

// Fruit is only translatable.
type Fruit struct {
	ID   uint
	Code string `gorm:"size:20"`
	Name string `gorm:"size:20" translatable:"true"`
}

// Ticket has only stamps.
type Ticket struct {
	ID           uint
	Number, A, B int
	timestampable.Timestamps
}

var (
	boardModels = []any{&Tag{}, &Board{}, &Card{}, &Pin{}, &Topic{}, &Word{}}
	migrations  = []dbtest.Migration{softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate}
)

func withPlugins(db *dbtest.DB) *dbtest.DB {
	return db.With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en", translatable.Locales("en", "de", "fr")))
}

func setup(db *dbtest.DB, models ...any) *dbtest.DB {
	return withPlugins(db).Setup(models, migrations...)
}

func withBoards(t *testing.T, db *dbtest.DB) *dbtest.DB {
	t.Helper()
	require.NoError(t, withPlugins(db).SetupJoinTable(&Board{}, "Tags", &Pin{}))
	return db
}

// withoutForeignKeys leaves it to the behaviors to notice a child that outlives its parent.
func withoutForeignKeys(db *dbtest.DB) *dbtest.DB {
	return db.Reopen(&gorm.Config{DisableForeignKeyConstraintWhenMigrating: true})
}

func setupBoards(t *testing.T, db *dbtest.DB) *dbtest.DB {
	t.Helper()
	db = withBoards(t, withoutForeignKeys(db)).Setup(boardModels, migrations...)
	fillBoards(t, db)
	return db
}

// fillBoards stores these rows at T1, in place of all others, and sets the clock to T2:
//
//	board 1: cards 1 "A", 2 "B" (German "Be"), 3 "C"; tags 1, 2, 3
//	board 2: card 4 "D"
//	tag 4, on no board
//	topics:  1 "top", 2 "top/middle", 3 "top/middle/leaf"
//	words:   1 "one", 2 "two"
func fillBoards(t *testing.T, db *dbtest.DB) {
	t.Helper()
	db.Empty(dataTables(t, db)...)
	db.Clock.Set(dbtest.T1)
	top, middle := uint(1), uint(2)
	for _, rows := range []any{
		&Tag{4}, []*Board{{ID: 1, Tags: []Tag{{1}, {2}, {3}}}, {ID: 2}},
		[]*Card{newCard(1, 1, "A"), newCard(2, 1, "B"), newCard(3, 1, "C"), newCard(4, 2, "D")},
		&Topic{ID: 1, Name: "top"}, &Topic{ID: 2, Name: "middle", ParentID: &top}, &Topic{ID: 3, Name: "leaf", ParentID: &middle},
		[]*Word{{1, "one"}, {2, "two"}},
	} {
		dbtest.OK(t, db.Create(rows))
	}
	require.NoError(t, translatable.Set(db.DB, &Card{ID: 2}, "de", translatable.Values{"Title": "Be"}))
	db.Clock.Set(dbtest.T2)
}

func newCard(id, board uint, title string) *Card {
	return &Card{ID: id, Tenant: 1, BoardID: board, Title: title}
}

func german(db *gorm.DB) *gorm.DB { return db.Clauses(translatable.In("de")) }
