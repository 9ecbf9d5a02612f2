package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// cardsWithoutStamps has all the columns of a card that a decision rests on.
const cardsWithoutStamps = "SELECT id, board_id, position, slug, CASE WHEN deleted_at IS NULL THEN 'live' END FROM cards ORDER BY id"

// outcome makes the write, and returns what is then stored, without the cards' stamps and titles and the history's own keys.
func (o obstructed) outcome(t *testing.T, owner, writer *dbtest.DB) map[string][]string {
	t.Helper()
	before := dump(t, owner)
	require.NoError(t, o.write(writer.DB))
	after := dump(t, owner)
	require.NotEqual(t, before, after, "the write has changed nothing")
	after["cards"] = lines(t, owner, cardsWithoutStamps)
	after["cards_slug_history"] = lines(t, owner, "SELECT owner_id, slug FROM cards_slug_history ORDER BY slug")
	return after
}

func TestAHarmlessObstacleChangesNoResult(t *testing.T) {
	everyCard := spot{"cards", "INSERT UPDATE", "id > 0"}
	// Each obstacle returns the connection to write through.
	obstacles := []struct {
		name, server string
		install      func(*testing.T, *dbtest.DB) *dbtest.DB
	}{
		{"a trigger that sets updated_at", "", func(t *testing.T, db *dbtest.DB) *dbtest.DB {
			everyCard.assign(t, db, "updated_at = '2020-01-01 00:00:00'")
			return db
		}},
		{"a trigger that changes a title", "", func(t *testing.T, db *dbtest.DB) *dbtest.DB {
			spot{"cards", "INSERT UPDATE", "title = 'New' OR NEW.title = 'X'"}.assign(t, db, "title = LOWER(NEW.title)")
			return db
		}},
		{"clientFoundRows", dbtest.MySQL, func(t *testing.T, db *dbtest.DB) *dbtest.DB {
			return withBoards(t, db.WithSetting("clientFoundRows", "true"))
		}},
		{"suppress_redundant_updates_trigger", dbtest.Postgres, func(t *testing.T, db *dbtest.DB) *dbtest.DB {
			for _, table := range dataTables(t, db) {
				suppressRedundantUpdates(t, db, table)
			}
			return db
		}},
		{"a policy for each tenant", dbtest.Postgres, func(t *testing.T, db *dbtest.DB) *dbtest.DB {
			execute(t, db, "ALTER TABLE cards ENABLE ROW LEVEL SECURITY", "CREATE POLICY own ON cards USING (tenant = 1)")
			return withBoards(t, db.AsWriter())
		}},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		want := map[string]map[string][]string{}
		for _, o := range obstructedWrites {
			o.start(t, db)
			want[o.name] = o.outcome(t, db, db)
		}
		for _, obstacle := range obstacles {
			if obstacle.server != "" && obstacle.server != db.Server {
				continue
			}
			t.Run(obstacle.name, func(t *testing.T) {
				writer := obstacle.install(t, db)
				eachWrite(t, anyWrite, func(t *testing.T, o obstructed) {
					o.start(t, db)
					require.Equal(t, want[o.name], o.outcome(t, db, writer))
				})
			})
		}
	})
}

func suppressRedundantUpdates(t *testing.T, db *dbtest.DB, table string) {
	t.Helper()
	execute(t, db, "CREATE TRIGGER suppress BEFORE UPDATE ON "+table+" FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()")
	t.Cleanup(func() { execute(t, db, "DROP TRIGGER suppress ON "+table) })
}

// saveWithOneChange saves all cards, of which only the second has a new title.
func saveWithOneChange(t *testing.T, db *dbtest.DB) {
	t.Helper()
	var cards []*Card
	dbtest.OK(t, db.Order("id").Find(&cards))
	dbtest.OK(t, db.Save(cards[0]))
	cards[1].Title = "New"
	dbtest.OK(t, db.Save(cards))
	assert.Equal(t, []string{"A a 0", "New new 1", "C c 2", "D d 0"}, lines(t, db, "SELECT title, slug, position FROM cards ORDER BY id"))
}

func TestASliceWithUnchangedRowsIsSavedWhereRedundantUpdatesAreSuppressed(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		suppressRedundantUpdates(t, db, "cards")
		saveWithOneChange(t, db)
	})
}

func TestASliceWithUnchangedRowsIsSavedWhereFoundRowsAreCounted(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		saveWithOneChange(t, setupBoards(t, db.WithSetting("clientFoundRows", "true")))
	})
}

func TestATriggerMayTrimATitle(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		spot{"cards", "INSERT UPDATE", "id > 0"}.assign(t, db, "title = TRIM(NEW.title)")

		dbtest.OK(t, db.Create(newCard(9, 2, "  Nine ")))
		dbtest.OK(t, db.Model(&Card{ID: 4}).Update("title", " Four  "))

		assert.Equal(t, []string{"Four four 0", "Nine nine 1"}, lines(t, db, "SELECT title, slug, position FROM cards WHERE board_id = 2 ORDER BY id"))
	})
}

func TestTenantsWhoseRowsAPolicyKeepsApartHaveTheirOwnListsAndSlugs(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		execute(t, db, "ALTER TABLE cards ENABLE ROW LEVEL SECURITY", "CREATE POLICY own ON cards USING (tenant = 2)")
		writer := withBoards(t, db.AsWriter())

		dbtest.OK(t, writer.Create([]*Card{{ID: 7, Tenant: 2, BoardID: 1, Title: "X"}, {ID: 8, Tenant: 2, BoardID: 1, Title: "Y"}, {ID: 9, Tenant: 2, BoardID: 1, Title: "Z"}}))
		require.NoError(t, sortable.MoveToTop(writer.DB, &Card{ID: 9}))
		dbtest.OK(t, writer.Delete(&Card{ID: 7}))

		assert.Equal(t, []string{"1 a 0", "1 b 1", "1 c 2", "2 z 0", "2 y 1"},
			lines(t, db, "SELECT tenant, slug, position FROM cards WHERE board_id = 1 AND deleted_at IS NULL ORDER BY tenant, position"))
	})
}

func TestAListWithOldGapsCanBeWrittenTo(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		for name, c := range map[string]struct {
			write write
			want  []string
		}{
			"Create":            {createAtTop, []string{"X", "A", "B", "C"}},
			"a move up":         {moveToTop, []string{"C", "A", "B"}},
			"a move down":       {func(db *gorm.DB) error { return sortable.MoveAfter(db, &Card{ID: 1}, &Card{ID: 3}) }, []string{"B", "C", "A"}},
			"a change of group": {update(card(1), "board_id", 2), []string{"B", "C"}},
			"Delete":            {deleteCard, []string{"B", "C"}},
		} {
			t.Run(name, func(t *testing.T) {
				fillBoards(t, db)
				execute(t, db, "UPDATE cards SET position = position * 5")
				require.NoError(t, c.write(db.DB))
				assert.Equal(t, c.want, lines(t, db, "SELECT title FROM cards WHERE board_id = 1 AND deleted_at IS NULL ORDER BY position"))
			})
		}
	})
}
