package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestAScopeWithAnExpressionAsItsDefaultIsWorkedOut(t *testing.T) {
	type Task struct {
		ID    uint
		State string `gorm:"size:20;default:(lower('TODO'))"`
		Title string `gorm:"size:20"`
		Slug  string `gorm:"size:20" sluggable:"from:Title;scope:State"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Task{})
		dbtest.OK(t, db.Create(&Task{Title: "A"}))
		dbtest.OK(t, db.Create(&Task{Title: "A"}))
		dbtest.OK(t, db.Model(&Task{}).Create(map[string]any{"title": "A"}))
		assert.Equal(t, []string{"todo a", "todo a-1", "todo a-2"}, lines(t, db, "SELECT state, slug FROM tasks ORDER BY id"))
	})
}

func TestAGroupWithAnExpressionAsItsDefaultIsRefused(t *testing.T) {
	type Task struct {
		ID       uint
		State    string `gorm:"size:20;default:(lower('TODO'))"`
		Position int    `sortable:"position;group:State"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Task{})
		require.ErrorIs(t, db.Create(&Task{}).Error, sortable.ErrUnsupported)
		assert.Empty(t, lines(t, db, "SELECT id FROM tasks"))
	})
}

func TestADefaultThatOnlyTheTableHasIsWorkedOut(t *testing.T) {
	type Task struct {
		ID       uint
		State    string `gorm:"size:20"`
		ParentID *uint
		Parent   *Task
		Title    string `gorm:"size:20"`
		Slug     string `gorm:"size:40" sluggable:"from:Title;scope:State;parent:Parent"`
		Position int    `sortable:"position;group:State"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db = withPlugins(withoutForeignKeys(db)).Setup([]any{&Task{}})
		execute(t, db,
			"ALTER TABLE tasks DROP COLUMN state", "ALTER TABLE tasks ADD COLUMN state varchar(20) DEFAULT 'todo'",
			"ALTER TABLE tasks DROP COLUMN parent_id", "ALTER TABLE tasks ADD COLUMN parent_id bigint DEFAULT 1")
		for _, migrate := range migrations {
			require.NoError(t, migrate(db.DB, &Task{}))
		}
		for name, create := range map[string]func() *gorm.DB{
			"Omit":   func() *gorm.DB { return db.Omit("State", "ParentID").Create(&Task{ID: 3, Title: "A"}) },
			"Select": func() *gorm.DB { return db.Select("ID", "Title").Create(&Task{ID: 3, Title: "A"}) },
			"map":    func() *gorm.DB { return db.Model(&Task{}).Create(map[string]any{"id": 3, "title": "A"}) },
		} {
			t.Run(name, func(t *testing.T) {
				db.Empty("tasks")
				top := &Task{ID: 1, State: "todo", Title: "Top"}
				dbtest.OK(t, db.Create(top))
				dbtest.OK(t, db.Create(&Task{ID: 2, State: "todo", Title: "A", ParentID: &top.ID}))

				dbtest.OK(t, create())

				assert.Equal(t, []string{"todo 1 top/a-1 2"}, lines(t, db, "SELECT state, parent_id, slug, position FROM tasks WHERE id = 3"))
			})
		}
	})
}
