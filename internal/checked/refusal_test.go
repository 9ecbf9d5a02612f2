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

type write func(*gorm.DB) error

// obstructed is a write on the rows of fillBoards, and a row without which it cannot be right.
type obstructed struct {
	name           string
	prepare, write write
	needs          spot
	// spoil is an assignment to a deciding column of that row, if the row has one.
	spoil string
	// guardable is set where the write changes or removes that row without naming it.
	guardable bool
	// late is set where the count or RETURNING shows the difference, with no help from the catalog.
	late bool
}

const (
	keepPosition = "position = OLD.position"
	keepMarker   = "deleted_at = OLD.deleted_at"
	otherSlug    = "slug = 'other'"
)

var (
	firstCard  = spot{"cards", "UPDATE", "id = 1"}
	secondCard = spot{"cards", "UPDATE", "id = 2"}
	firstBoard = spot{"boards", "UPDATE", "id = 1"}
	addedCard  = spot{"cards", "INSERT", "id = 9"}
	germanText = spot{"card_translations", "INSERT UPDATE", "locale = 'de'"}
)

func plainSQL(statement string) write {
	return func(db *gorm.DB) error { return db.Exec(statement).Error }
}

func update(row func() any, column string, value any) write {
	return func(db *gorm.DB) error { return db.Model(row()).Update(column, value).Error }
}

func card(id uint) func() any  { return func() any { return &Card{ID: id} } }
func topic(id uint) func() any { return func() any { return &Topic{ID: id} } }

func errorOf(_ int64, err error) error { return err }

func deleteCard(db *gorm.DB) error   { return db.Delete(&Card{ID: 1}).Error }
func restoreCard(db *gorm.DB) error  { return softdelete.Restore(db, &Card{ID: 1}).Error }
func deleteBoard(db *gorm.DB) error  { return db.Delete(&Board{ID: 1}).Error }
func restoreBoard(db *gorm.DB) error { return softdelete.Restore(db, &Board{ID: 1}).Error }
func moveToTop(db *gorm.DB) error    { return sortable.MoveToTop(db, &Card{ID: 3}) }

func createAtTop(db *gorm.DB) error {
	row := newCard(9, 1, "X")
	row.Position = sortable.At(0)
	return db.Create(row).Error
}

func setGerman(db *gorm.DB) error {
	return translatable.Set(db, &Card{ID: 2}, "de", translatable.Values{"Title": "Neu"})
}

func replaceTags(ids ...uint) write {
	return func(db *gorm.DB) error {
		tags := make([]Tag, len(ids))
		for i, id := range ids {
			tags[i].ID = id
		}
		return sortable.Replace(db, &Board{ID: 1}, "Tags", tags)
	}
}

var obstructedWrites = []obstructed{
	{name: "Create, its row", write: createAtTop, needs: addedCard, spoil: "position = 7", late: true},
	{name: "Create, its group", write: createAtTop, needs: addedCard, spoil: "board_id = 2"},
	{name: "Create, its slug", write: createAtTop, needs: addedCard, spoil: otherSlug},
	{name: "Create, a neighbour", write: createAtTop, needs: secondCard, spoil: keepPosition, guardable: true},
	{name: "Create, one row of a slice", needs: addedCard, spoil: "position = 7", write: func(db *gorm.DB) error {
		return db.Create([]*Card{newCard(8, 1, "X"), newCard(9, 1, "Y"), newCard(10, 1, "Z")}).Error
	}},
	{name: "a move, its row", write: moveToTop, needs: spot{"cards", "UPDATE", "id = 3"}, spoil: keepPosition, late: true},
	{name: "a move, a neighbour", write: moveToTop, needs: secondCard, spoil: keepPosition, guardable: true, late: true},
	{name: "a change of group, its row", write: update(card(1), "board_id", 2), needs: firstCard, spoil: "board_id = OLD.board_id"},
	{name: "a change of group, a neighbour", write: update(card(1), "board_id", 2), needs: secondCard, spoil: keepPosition, guardable: true},
	{name: "Swap", needs: firstCard, spoil: keepPosition, write: func(db *gorm.DB) error { return sortable.Swap(db, &Card{ID: 1}, &Card{ID: 3}) }},
	{name: "Reorder", needs: firstCard, spoil: keepPosition, write: func(db *gorm.DB) error { return sortable.Reorder(db, &Card{}, []uint{3, 1, 2}) }},
	{
		name: "Repair", prepare: plainSQL("UPDATE cards SET position = position + 1"), needs: secondCard, spoil: keepPosition, guardable: true,
		write: func(db *gorm.DB) error { return errorOf(sortable.Repair(db, &Card{})) },
	},
	{name: "Replace, a link that moves", write: replaceTags(3, 1, 2), needs: spot{"pins", "INSERT UPDATE", "tag_id = 1"}, spoil: "position = 0"},
	{name: "Replace, a link that goes", write: replaceTags(2, 3), needs: spot{"pins", "DELETE", "tag_id = 1"}, guardable: true},
	{name: "Replace, a new link", write: replaceTags(4, 1, 2, 3), needs: spot{"pins", "INSERT", "tag_id = 4"}, spoil: "position = 7"},

	{name: "Delete, its row", write: deleteCard, needs: firstCard, spoil: keepMarker, late: true},
	{name: "Delete, a neighbour", write: deleteCard, needs: secondCard, spoil: keepPosition, guardable: true},
	{name: "Delete, a child", write: deleteBoard, needs: secondCard, spoil: keepMarker, guardable: true},
	{name: "Delete, the parent of children", write: deleteBoard, needs: firstBoard, spoil: keepMarker},
	{name: "Restore, its row", prepare: deleteCard, write: restoreCard, needs: firstCard, spoil: keepMarker},
	{name: "Restore, a neighbour", prepare: deleteCard, write: restoreCard, needs: secondCard, spoil: keepPosition, guardable: true},
	{name: "Restore, a child", prepare: deleteBoard, write: restoreBoard, needs: secondCard, spoil: keepMarker, guardable: true},
	{name: "a hard delete, its row", needs: spot{"cards", "DELETE", "id = 2"}, late: true, write: func(db *gorm.DB) error {
		return db.Unscoped().Delete(&Card{ID: 2}).Error
	}},
	{name: "a hard delete, a child", needs: spot{"cards", "DELETE", "id = 2"}, guardable: true, write: func(db *gorm.DB) error {
		return db.Unscoped().Delete(&Board{ID: 1}).Error
	}},
	{name: "Purge, a child", prepare: deleteBoard, needs: spot{"cards", "DELETE", "id = 2"}, guardable: true, write: func(db *gorm.DB) error {
		return errorOf(softdelete.Purge(db, &Board{}, dbtest.T4))
	}},

	{name: "Touch, its row", needs: firstCard, write: func(db *gorm.DB) error { return timestampable.Touch(db, &Card{ID: 1}) }},
	{name: "Touch, the parent", needs: firstBoard, guardable: true, write: func(db *gorm.DB) error { return timestampable.Touch(db, &Card{ID: 1}) }},
	{name: "a rename, the touched parent", write: update(card(1), "title", "New"), needs: firstBoard, guardable: true},

	{name: "a rename, its row", write: update(card(1), "title", "New"), needs: firstCard, spoil: otherSlug, late: true},
	{name: "a rename, the history", write: update(card(1), "title", "New"), needs: spot{"cards_slug_history", "INSERT", "owner_id = 1"}},
	{name: "a rename, a descendant", write: update(topic(1), "name", "new"), needs: spot{"topics", "UPDATE", "id = 3"}, spoil: otherSlug, guardable: true},
	{name: "a change of parent", write: update(topic(3), "parent_id", 1), needs: spot{"topics", "UPDATE", "id = 3"}, spoil: "parent_id = OLD.parent_id"},
	{name: "a change of scope", write: update(topic(3), "tenant", 5), needs: spot{"topics", "UPDATE", "id = 3"}, spoil: "tenant = 6"},
	{
		name: "Backfill", prepare: plainSQL("UPDATE cards SET slug = '' WHERE id < 3"), needs: firstCard, spoil: otherSlug,
		write: func(db *gorm.DB) error { return errorOf(sluggable.Backfill(db, &Card{})) },
	},

	{name: "Create, its translation", needs: germanText, spoil: otherSlug, write: func(db *gorm.DB) error { return german(db).Create(newCard(9, 1, "X")).Error }},
	{name: "Update, its translation", needs: germanText, spoil: otherSlug, write: func(db *gorm.DB) error { return update(card(2), "title", "Neu")(german(db)) }},
	{name: "Set", write: setGerman, needs: germanText, spoil: otherSlug},
	{name: "SetAll", needs: germanText, spoil: otherSlug, write: func(db *gorm.DB) error {
		return translatable.SetAll(db, &Card{ID: 1}, translatable.Translations{"de": {"Title": "Neu"}, "fr": {"Title": "Neuf"}})
	}},
	{name: "Remove", needs: spot{"card_translations", "UPDATE DELETE", "locale = 'de'"}, guardable: true, write: func(db *gorm.DB) error {
		return translatable.Remove(db, &Card{ID: 2}, "de")
	}},
	{name: "Import", needs: spot{"word_translations", "INSERT", "word_id = 2"}, write: func(db *gorm.DB) error {
		return errorOf(translatable.Import(db, &Word{}, db.Raw("SELECT id, 'de' AS locale, 'Wort' AS title FROM words")))
	}},
	{name: "Set, the index", needs: spot{"word_translation_index", "INSERT UPDATE", "word_id = 2"}, write: func(db *gorm.DB) error {
		return translatable.Set(db, &Word{ID: 2}, "de", translatable.Values{"Title": "zwei"})
	}},
	{
		name: "Reindex", prepare: plainSQL("UPDATE words SET title = 'new'"), needs: spot{"word_translation_index", "INSERT UPDATE", "word_id = 2"},
		write: func(db *gorm.DB) error { return translatable.Reindex(db, &Word{}) },
	},
}

// start stores the rows that the write finds.
func (o obstructed) start(t *testing.T, db *dbtest.DB) {
	t.Helper()
	fillBoards(t, db)
	if o.prepare != nil {
		require.NoError(t, o.prepare(db.DB))
		db.Clock.Set(dbtest.T3)
	}
}

// requireRefused makes the write on its own, and then in a caller's transaction that commits.
func (o obstructed) requireRefused(t *testing.T, db *dbtest.DB) {
	t.Helper()
	before := dump(t, db)
	check := func(err error, where string) {
		require.ErrorIs(t, err, sortable.ErrUnsupported, where)
		require.ErrorContains(t, err, o.needs.table, where)
		require.Equal(t, before, dump(t, db), where)
	}
	check(o.write(db.DB), "on its own")

	var err error
	require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
		err = o.write(tx)
		return nil
	}))
	check(err, "in the caller's transaction")
}

// eachWrite runs a test for each write that is chosen.
func eachWrite(t *testing.T, chosen func(obstructed) bool, test func(*testing.T, obstructed)) {
	t.Helper()
	for _, o := range obstructedWrites {
		if chosen(o) {
			t.Run(o.name, func(t *testing.T) { test(t, o) })
		}
	}
}

func anyWrite(obstructed) bool { return true }

func TestAWriteIsRefusedIfATriggerSkipsARowThatItNeeds(t *testing.T) {
	on(t, []string{dbtest.SQLite, dbtest.Postgres}, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		eachWrite(t, anyWrite, func(t *testing.T, o obstructed) {
			o.start(t, db)
			o.needs.skip(t, db)
			o.requireRefused(t, db)
		})
	})
}

func TestAWriteIsRefusedIfATriggerChangesADecidingColumn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		eachWrite(t, func(o obstructed) bool { return o.spoil != "" }, func(t *testing.T, o obstructed) {
			o.start(t, db)
			o.needs.assign(t, db, o.spoil)
			o.requireRefused(t, db)
		})
	})
}

func TestAWriteIsRefusedIfAPolicyGuardsARowThatItNeeds(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		role := db.AsWriter()
		eachWrite(t, func(o obstructed) bool { return o.guardable }, func(t *testing.T, o obstructed) {
			o.start(t, db)
			o.needs.guard(t, db)
			writer := withBoards(t, role.Reopen(&gorm.Config{}))
			defer writer.Close()
			o.requireRefused(t, writer)
		})
	})
}

func TestATriggerThatAnotherConnectionAddsLaterIsNoticed(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		other := db.Reopen(&gorm.Config{})
		t.Run("skips", func(t *testing.T) {
			eachWrite(t, func(o obstructed) bool { return o.late }, func(t *testing.T, o obstructed) {
				o.start(t, db)
				o.needs.skip(t, other)
				o.requireRefused(t, db)
			})
		})
		t.Run("changes", func(t *testing.T) {
			eachWrite(t, func(o obstructed) bool { return o.late && o.spoil != "" && o.needs != secondCard }, func(t *testing.T, o obstructed) {
				o.start(t, db)
				o.needs.assign(t, other, o.spoil)
				o.requireRefused(t, db)
			})
		})
	})
}
