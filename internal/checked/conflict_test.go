package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

func TestAnIgnoredUpdateMovesNoNeighbour(t *testing.T) {
	on(t, []string{dbtest.SQLite, dbtest.MySQL}, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		execute(t, db, "CREATE UNIQUE INDEX names ON items (lane, name)")
		dbtest.OK(t, db.Create([]*Item{{Name: "a", Lane: 1}, {Name: "b", Lane: 1}, {Name: "c", Lane: 1}, {Name: "a", Lane: 2}}))
		ignore := clause.Update{Modifier: map[string]string{dbtest.SQLite: "OR IGNORE", dbtest.MySQL: "IGNORE"}[db.Server]}

		isRefused(t, db, func() error { return db.Clauses(ignore).Model(&Item{ID: 1}).Update("lane", 2).Error })

		assert.Equal(t, []string{"a 1 0", "b 1 1", "c 1 2", "a 2 0"}, lines(t, db, "SELECT name, lane, position FROM items ORDER BY id"))
	})
}

func TestACreateThatAnUndeclaredIndexSkipsTranslatesNoOtherRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Fruit{})
		execute(t, db, "CREATE UNIQUE INDEX codes ON fruits (code)")
		dbtest.OK(t, db.Create(&Fruit{Code: "x", Name: "Apple"}))

		isRefused(t, db, func() error {
			return german(db.DB).Clauses(clause.OnConflict{DoNothing: true}).Create(&Fruit{Code: "x", Name: "Birne"}).Error
		})

		assert.Equal(t, []string{"Apple"}, lines(t, db, "SELECT name FROM fruits"))
		assert.Empty(t, lines(t, db, "SELECT name FROM fruit_translations"))
	})
}

func TestACreateThatAnUndeclaredIndexSkipsMovesNoNeighbour(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		execute(t, db, "CREATE UNIQUE INDEX names ON items (name)")
		dbtest.OK(t, db.Create([]*Item{{Name: "a", Lane: 1}, {Name: "b", Lane: 1}}))

		isRefused(t, db, func() error {
			return db.Model(&Item{}).Clauses(clause.OnConflict{DoNothing: true}).Create(map[string]any{"name": "b", "lane": 1, "position": 0}).Error
		})

		assert.Equal(t, []string{"a 0", "b 1"}, lines(t, db, "SELECT name, position FROM items ORDER BY id"))
	})
}

// MySQL's upsert updates the row that any unique index finds, whichever columns the clause names.
func TestAnUpsertThatMeetsAnUndeclaredIndexIsRightOrRefused(t *testing.T) {
	updating := func(column string) clause.OnConflict {
		return clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.AssignmentColumns([]string{column})}
	}
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{}, &Fruit{})
		execute(t, db, "CREATE UNIQUE INDEX names ON items (name)", "CREATE UNIQUE INDEX codes ON fruits (code)")
		for name, id := range map[string]uint{"without a key": 0, "with a new key": 9} {
			t.Run("group/"+name, func(t *testing.T) {
				db.Empty("items")
				dbtest.OK(t, db.Create([]*Item{{ID: 1, Name: "a", Lane: 1}, {ID: 2, Name: "b", Lane: 1}, {ID: 3, Name: "c", Lane: 2}}))

				if !isRefused(t, db, func() error { return db.Clauses(updating("lane")).Create(&Item{ID: id, Name: "a", Lane: 2}).Error }) {
					assert.Equal(t, []string{"a 2 1", "b 1 0", "c 2 0"}, lines(t, db, "SELECT name, lane, position FROM items ORDER BY id"))
				}
			})
			t.Run("translation/"+name, func(t *testing.T) {
				db.Empty("fruits")
				dbtest.OK(t, db.Create(&Fruit{ID: 1, Code: "x", Name: "Apple"}))

				if !isRefused(t, db, func() error {
					return german(db.DB).Clauses(updating("name")).Create(&Fruit{ID: id, Code: "x", Name: "Apfel"}).Error
				}) {
					assert.Equal(t, []string{"1 Apple"}, lines(t, db, "SELECT id, name FROM fruits"))
					assert.Equal(t, []string{"1 Apfel"}, lines(t, db, "SELECT fruit_id, name FROM fruit_translations"))
				}
			})
		}
	})
}

func TestTextThatMySQLCutsJoinsTheListAndScopeThatItIsStoredInOrIsRefused(t *testing.T) {
	type Task struct {
		ID       uint
		State    string `gorm:"size:4"`
		Title    string `gorm:"size:20"`
		Slug     string `gorm:"size:20" sluggable:"from:Title;scope:State"`
		Position int    `sortable:"position;group:State"`
	}
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setup(lax(db), &Task{})
		for name, write := range map[string]func() error{
			"Create": func() error { return db.Create(&Task{ID: 3, State: "todo-later", Title: "A"}).Error },
			"Update": func() error { return db.Model(&Task{ID: 2}).Update("state", "todo-later").Error },
		} {
			t.Run(name, func(t *testing.T) {
				db.Empty("tasks")
				dbtest.OK(t, db.Create([]*Task{{ID: 1, State: "todo", Title: "A"}, {ID: 2, State: "done", Title: "A"}}))

				if !isRefused(t, db, write) {
					assert.Equal(t, []string{"a 0", "a-1 1"}, lines(t, db, "SELECT slug, position FROM tasks WHERE state = 'todo' ORDER BY id"))
				}
			})
		}
	})
}
