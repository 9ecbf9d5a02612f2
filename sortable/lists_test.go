package sortable_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// Item is the model of most tests.
type Item struct {
	ID       uint
	OwnerID  *uint
	List     int
	Name     string            `gorm:"size:40"`
	Position sortable.Position `sortable:"position;group:List"`
}

// Plain has a plain integer, and shares Item's table.
type Plain struct {
	ID       uint
	OwnerID  *uint
	List     int
	Name     string `gorm:"size:40"`
	Position int    `sortable:"position;group:List"`
}

func (Plain) TableName() string { return "items" }

// Card is soft-deletable, under a unique index.
type Card struct {
	ID        uint
	OwnerID   *uint
	List      int
	Name      string            `gorm:"size:40"`
	Position  sortable.Position `sortable:"position;group:List;unique"`
	DeletedAt gorm.DeletedAt
}

func setup(db *dbtest.DB, models ...any) *dbtest.DB {
	return db.With(sortable.New()).Setup(models, sortable.Migrate)
}

// eachIndex runs a test on items, first without a unique index and then with
// one that the model does not declare.
func eachIndex(t *testing.T, test func(t *testing.T, db *dbtest.DB)) {
	dbtest.Each(t, withEachIndex(test))
}

func withEachIndex(test func(t *testing.T, db *dbtest.DB)) func(t *testing.T, db *dbtest.DB) {
	return func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Item]{}, &Item{})
		t.Run("plain", func(t *testing.T) { test(t, db) })
		db.Empty("items", "owners")
		dbtest.OK(t, db.Exec("CREATE UNIQUE INDEX by_hand ON items (list, position)"))
		t.Run("unique", func(t *testing.T) { test(t, db) })
	}
}

// fill empties the table and makes one list for each word, with one row for
// each letter. It returns loaded copies by name.
func fill[T any](t *testing.T, db *dbtest.DB, lists string) map[string]*T {
	t.Helper()
	db.Empty(tableOf[T](t, db))
	var rows []map[string]any
	for list, names := range strings.Fields(lists) {
		for _, name := range names {
			rows = append(rows, map[string]any{"list": list + 1, "name": string(name)})
		}
	}
	dbtest.OK(t, db.Model(new(T)).Create(rows))
	copies := map[string]*T{}
	for _, row := range rows {
		loaded := new(T)
		dbtest.OK(t, db.Where("name = ?", row["name"]).Take(loaded))
		copies[row["name"].(string)] = loaded
	}
	return copies
}

func tableOf[T any](t require.TestingT, db *dbtest.DB) string {
	stmt := &gorm.Statement{DB: db.DB}
	require.NoError(t, stmt.Parse(new(T)))
	return stmt.Table
}

// order spells the live rows as fill takes them, and checks the invariant.
func order[T any](t require.TestingT, db *dbtest.DB) string {
	return orderFrom(t, db.Model(new(T)), "list", "position", 0)
}

func orderFrom(t require.TestingT, db *gorm.DB, group, position string, base int) string {
	var rows []struct {
		Grouped *string
		Name    string
		Placed  *int
	}
	require.NoError(t, db.Select(group+" AS grouped, name, "+position+" AS placed").
		Order("CASE WHEN "+group+" IS NULL THEN 0 ELSE 1 END, "+group+", "+position).Scan(&rows).Error)
	var spelt strings.Builder
	next := base
	for i, row := range rows {
		if i > 0 && !assert.ObjectsAreEqual(row.Grouped, rows[i-1].Grouped) {
			spelt.WriteByte(' ')
			next = base
		}
		require.NotNil(t, row.Placed, "the position of %s", row.Name)
		require.Equal(t, next, *row.Placed, "the position of %s, after %.200q", row.Name, spelt.String())
		spelt.WriteString(row.Name)
		next++
	}
	return spelt.String()
}

// numbers returns every row's position, by key.
func numbers(t *testing.T, db *dbtest.DB, table string) []int {
	t.Helper()
	var positions []int
	dbtest.OK(t, db.Table(table).Order("id").Pluck("COALESCE(position, 9999)", &positions))
	return positions
}
