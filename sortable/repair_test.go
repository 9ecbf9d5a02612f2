package sortable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// adopt fills list 1 of a table with A, B, ... at the positions, by keys from 1.
func adopt(t *testing.T, db *dbtest.DB, table string, positions ...any) {
	db.Empty(table)
	for i, position := range positions {
		dbtest.OK(t, db.Exec("INSERT INTO "+table+" (id, list, name, position) VALUES (?, 1, ?, ?)", i+1, string(rune('A'+i)), position))
	}
}

func repair(t *testing.T, db *gorm.DB, model any) int {
	t.Helper()
	changed, err := sortable.Repair(db, model)
	require.NoError(t, err)
	return int(changed)
}

func TestRepairGoesByPositionWithNullLastAndThenByKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		adopt(t, setup(db, &Item{}), "items", nil, 0, 0, 9)
		dbtest.OK(t, db.Exec("INSERT INTO items (id, list, name, position) VALUES (5, NULL, 'X', -4), (6, NULL, 'Y', 1), (7, 2, 'Z', 0)"))
		assert.Equal(t, 4, repair(t, db.DB, &Item{}))
		assert.Equal(t, []int{3, 0, 1, 2, 0, 1, 0}, numbers(t, db, "items"))
		assert.Zero(t, repair(t, db.DB, &Item{}))
	})
}

func TestRepairWorksUnderAUniqueIndexAndTakesDeletedRowsAlong(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		adopt(t, setup(db, &Card{}), "cards", 5, 2, nil, 1, -1, 4, 7)
		dbtest.OK(t, db.Exec("UPDATE cards SET deleted_at = ? WHERE name = 'G'", dbtest.T1))
		assert.Equal(t, 4, repair(t, db.DB, &Card{}))
		assert.Equal(t, []int{4, 2, 5, 1, 0, 3, 5}, numbers(t, db, "cards"))
	})
}

func TestAnUnrepairedTableLosesNoRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		adopt(t, setup(db, &Item{}), "items", nil, 0, 0, 9, nil, -3)
		var unnumbered Item
		dbtest.OK(t, db.First(&unnumbered, 5))
		dbtest.OK(t, db.Save(&unnumbered))
		dbtest.OK(t, db.Create(&Item{ID: 7, List: 1, Name: "G"}))
		assert.Equal(t, []int{9999, 0, 0, 9, 9999, -3, 10}, numbers(t, db, "items"))

		require.NoError(t, sortable.MoveToTop(db.DB, &Item{ID: 1}))
		require.NoError(t, sortable.MoveAfter(db.DB, &Item{ID: 6}, &Item{ID: 4}))
		dbtest.OK(t, db.Delete(&Item{ID: 2}))
		repair(t, db.DB, &Item{})
		assert.Equal(t, "ACDFGE", order[Item](t, db))

		adopt(t, db, "items", 0, 0, 0, nil)
		require.NoError(t, sortable.Reorder(db.DB, &Item{}, []int{4, 2, 3, 1}))
		assert.Equal(t, "DBCA", order[Item](t, db))
	})
}

func TestMigrateAsksForRepairBeforeAUniqueIndex(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.With(sortable.New()).AutoMigrate(&Card{}))
		adopt(t, db, "cards", 0, 0, 0)
		require.ErrorContains(t, sortable.Migrate(db.DB, &Card{}), "call sortable.Repair, then Migrate again")
		assert.Equal(t, 2, repair(t, db.DB, &Card{}))
		for range 2 {
			db.Setup([]any{&Card{}, &Gallery{}}, sortable.Migrate)
		}
		assert.Equal(t, "ABC", order[Card](t, db))
		require.Error(t, db.Exec("UPDATE cards SET position = 0").Error, "the index is unique")
		dbtest.OK(t, db.Exec("UPDATE cards SET position = 0, deleted_at = ?", dbtest.T1))
	})
}

func TestMigrateAddsNoSecondIndex(t *testing.T) {
	type Indexed struct {
		ID       uint
		List     int `gorm:"index:own"`
		Position int `gorm:"index:own" sortable:"position;group:List"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Indexed{}, &Item{})
		assert.False(t, db.Migrator().HasIndex(&Indexed{}, "sort_indexeds_list_position"))
		assert.True(t, db.Migrator().HasIndex(&Item{}, "sort_items_list_position"))
	})
}

func TestOnlyMySQLNeedsMigrate(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.With(sortable.New()).AutoMigrate(&Item{}))
		err := db.Create([]Item{{Name: "A"}, {Name: "B", Position: sortable.At(0)}}).Error
		if db.Server == dbtest.MySQL {
			require.ErrorContains(t, err, "call sortable.Migrate(db, &Item{}) first")
			return
		}
		require.NoError(t, err)
		assert.Equal(t, "BA", order[Item](t, db))
	})
}
