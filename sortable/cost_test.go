package sortable_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// seed fills a table with rows in equal lists, numbered in the order of keys.
func seed(t *testing.T, db *dbtest.DB, table string, rows, lists int) {
	db.Empty(table)
	digit := "(SELECT 0 AS d UNION ALL SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT 3 UNION ALL SELECT 4 UNION ALL SELECT 5 UNION ALL SELECT 6 UNION ALL SELECT 7 UNION ALL SELECT 8 UNION ALL SELECT 9)"
	numbered := "SELECT a.d + 10*b.d + 100*c.d + 1000*d.d + 10000*e.d + 100000*f.d AS n FROM " +
		digit + " a, " + digit + " b, " + digit + " c, " + digit + " d, " + digit + " e, (SELECT 0 AS d UNION ALL SELECT 1) f"
	dbtest.OK(t, db.Exec("INSERT INTO "+table+" (id, list, name, position) SELECT n + 1, n % ?, 'x', (n - n % ?) / ? FROM ("+numbered+") numbers WHERE n < ?",
		lists, lists, lists, rows))
}

// assertDense checks the invariant in the database, for tables too big to spell.
func assertDense(t *testing.T, db *gorm.DB, rows int) {
	t.Helper()
	var found struct{ Total, Broken int }
	lists := db.Select("COUNT(*) AS n, COUNT(DISTINCT position) AS different, MIN(position) AS low, MAX(position) AS high").Group("list")
	dbtest.OK(t, db.Session(&gorm.Session{NewDB: true}).Table("(?) AS lists", lists).
		Select("SUM(n) AS total, SUM(CASE WHEN different = n AND low = 0 AND high = n - 1 THEN 0 ELSE 1 END) AS broken").Scan(&found))
	assert.Equal(t, []int{rows, 0}, []int{found.Total, found.Broken})
}

func TestAThousandRowsAreAppendedInThreeStatements(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		want := 3
		if !db.HasReturning() {
			want++ // For the step between generated keys.
		}
		for _, lists := range []int{1, 10, 1000} {
			rows := make([]Item, 1000)
			for i := range rows {
				rows[i].List = i % lists
			}
			assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Create(&rows)) }), want)
		}
		assertDense(t, db.Model(&Item{}), 3000)
	})
}

func TestAWriteThatMovesNothingCostsNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		rows := fill[Item](t, setup(db, &Item{}), "ABC DE")
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Model(rows["A"]).Update("name", "a")) }), 1)
		assert.Len(t, db.Statements(func() { dbtest.OK(t, db.Model(&Item{}).Where("list = 2").Update("name", "x")) }), 1)
		for _, write := range []func(){
			func() { dbtest.OK(t, db.Where("list = 2").Delete(&Item{})) },
			func() { dbtest.OK(t, db.Delete(rows["C"])) },
			func() { require.NoError(t, sortable.MoveUp(db.DB, rows["A"])) },
		} {
			for _, statement := range db.Statements(write) {
				assert.NotRegexp(t, `^UPDATE.*SET \S*position`, statement)
			}
		}
	})
}

func TestAMoveWritesOnlyTheRowsBetweenInFixedStatements(t *testing.T) {
	eachIndex(t, func(t *testing.T, db *dbtest.DB) {
		seed(t, db, "items", 2000, 1)
		// Any write to a row outside the span now fails.
		guard := map[string][]string{
			dbtest.SQLite:   {"CREATE TRIGGER outside BEFORE UPDATE ON items WHEN OLD.id NOT BETWEEN 101 AND 1901 BEGIN SELECT RAISE(ABORT, 'outside'); END", "DROP TRIGGER outside"},
			dbtest.Postgres: {"ALTER TABLE items ADD CONSTRAINT outside CHECK (id BETWEEN 101 AND 1901) NOT VALID", "ALTER TABLE items DROP CONSTRAINT outside"},
			dbtest.MySQL: {"CREATE TRIGGER outside BEFORE UPDATE ON items FOR EACH ROW IF OLD.id NOT BETWEEN 101 AND 1901 THEN SIGNAL SQLSTATE '45000'; END IF",
				"DROP TRIGGER outside"},
		}[db.Server]
		dbtest.OK(t, db.Exec(guard[0]))
		require.NoError(t, sortable.MoveDown(db.DB, &Item{ID: 600})) // The first asks the catalog.
		near := db.Statements(func() { require.NoError(t, sortable.MoveUp(db.DB, &Item{ID: 500})) })
		far := db.Statements(func() { require.NoError(t, sortable.MoveTo(db.DB, &Item{ID: 1901}, 100)) })
		require.Error(t, sortable.MoveTo(db.DB, &Item{ID: 101}, 99))
		dbtest.OK(t, db.Exec(guard[1]))
		assert.Len(t, far, len(near))
		assertDense(t, db.Model(&Item{}), 2000)

		passes := 0
		for _, statement := range far {
			if strings.HasPrefix(statement, "UPDATE") && strings.Contains(statement, "position") {
				passes++
			}
		}
		want := 2 // The shift and the row.
		if db.Migrator().HasIndex(&Item{}, "by_hand") {
			want++
		}
		assert.Equal(t, want, passes)
	})
}

// checkBulk deletes, restores and regroups every other row of each list, and
// returns the number of statements that each took.
func checkBulk(t *testing.T, db *dbtest.DB, table string, rows, lists int) []int {
	seed(t, db, table, rows, lists)
	all := db.Table(table).Model(&Slip{}).Session(&gorm.Session{})
	half := all.Where("(id - 1) % ? < ?", 2*lists, lists).Session(&gorm.Session{})
	var counts []int
	count := func(left int, write func() *gorm.DB) {
		counts = append(counts, len(db.Statements(func() { assert.EqualValues(t, rows/2, dbtest.OK(t, write())) })))
		assertDense(t, all, left)
	}
	count(rows/2, func() *gorm.DB { return half.Delete(&Slip{}) })
	count(rows, func() *gorm.DB { return half.Unscoped().Update("deleted_at", nil) })
	var displaced int64
	dbtest.OK(t, all.Where("position * ? + list + 1 <> id", lists).Count(&displaced))
	assert.Zero(t, displaced, "every row is back in its place")
	count(rows, func() *gorm.DB { return half.Update("list", gorm.Expr("list + 1")) })
	return counts
}

func TestStatementsDoNotGrowWithRowsOrLists(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Slip{}, &Card{})
		for _, table := range []string{"slips", "cards"} {
			checkBulk(t, db, table, 10, 1) // The first asks the catalog.
			assert.Equal(t, checkBulk(t, db, table, 80, 20), checkBulk(t, db, table, 1200, 200))
			assert.Equal(t, checkBulk(t, db, table, 10, 1), checkBulk(t, db, table, 1200, 1))
		}
	})
}

func TestReorderTakesMoreKeysThanCanBeBound(t *testing.T) {
	t.Parallel()
	const rows = 16_000 // SQLite's limit is the lowest.
	db := setup(dbtest.New(t, dbtest.SQLite), &Item{})
	seed(t, db, "items", rows, 1)
	other := &Item{List: 1}
	dbtest.OK(t, db.Create(other))
	keys := make([]uint, rows)
	for i := range keys {
		keys[i] = uint(i + 1)
	}
	keys[0], keys[rows-1] = rows, 1
	require.ErrorIs(t, sortable.Reorder(db.DB, &Item{}, append(keys, other.ID)), sortable.ErrDifferentList)
	require.ErrorIs(t, sortable.Reorder(db.DB, &Item{}, append(keys, other.ID+1)), gorm.ErrRecordNotFound)
	require.NoError(t, sortable.Reorder(db.DB, &Item{}, keys))
	var stored []uint
	dbtest.OK(t, db.Model(&Item{}).Where("list = 0").Order("position").Pluck("id", &stored))
	assert.Equal(t, keys, stored)
}

func TestAnAppendFindsTheEndThroughTheIndex(t *testing.T) {
	type Loose struct {
		ID        uint
		List      *int
		Name      string
		Position  sortable.Position `sortable:"position;group:List;unique"`
		DeletedAt gorm.DeletedAt
	}
	// How to ask for a plan, and what shows that it reads a whole list.
	plans := map[string]struct{ analyze, explain, wasteful string }{
		dbtest.SQLite:   {"ANALYZE looses", "EXPLAIN QUERY PLAN ", `TEMP B-TREE|SCAN looses.*SCAN looses`},
		dbtest.Postgres: {"ANALYZE looses", "EXPLAIN ", `Sort|Seq Scan|Bitmap`},
		dbtest.MySQL:    {"ANALYZE TABLE looses", "EXPLAIN FORMAT=TRADITIONAL ", `filesort|"looses","type":"(ALL|index)"`},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		seed(t, setup(db, &Loose{}), "looses", 4000, 4)
		dbtest.OK(t, db.Exec("UPDATE looses SET list = NULL WHERE list = 0"))
		dbtest.OK(t, db.Exec(plans[db.Server].analyze))
		one, two := 1, 2
		for _, rows := range [][]Loose{{{ID: 5001}}, {{ID: 5002, List: &one}}, {{ID: 5003, List: &one}, {ID: 5004, List: &two}, {ID: 5005}}} {
			read := 0
			for _, statement := range db.Statements(func() { dbtest.OK(t, db.Create(&rows)) }) {
				if strings.Contains(statement, "DESC LIMIT 1") {
					var plan []map[string]any
					dbtest.OK(t, db.Raw(plans[db.Server].explain+statement).Scan(&plan))
					text, err := json.Marshal(plan)
					require.NoError(t, err)
					assert.NotRegexp(t, plans[db.Server].wasteful, string(text), statement)
					assert.Contains(t, string(text), "sort_unique_looses_list_position")
					read++
				}
			}
			assert.Positive(t, read)
		}
	})
}

func TestAnUntaggedReadAllocatesNothingMore(t *testing.T) {
	type Untagged struct{ ID uint }
	allocations := func(plugins ...gorm.Plugin) float64 {
		db := dbtest.Example(plugins...).Session(&gorm.Session{DryRun: true})
		return testing.AllocsPerRun(200, func() { db.Find(&[]Untagged{}) })
	}
	assert.Equal(t, allocations(), allocations(sortable.New()))
}

func TestAUniqueIndexThatIsAddedUnderARunningProcessIsNoticed(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fill[Item](t, setup(db, &Item{}), "ABCDE")
		for _, write := range []func(tx *gorm.DB) error{
			func(tx *gorm.DB) error { return sortable.MoveTo(tx, &Item{ID: 4}, 1) },
			func(tx *gorm.DB) error { return tx.Create(&Item{List: 1, Position: sortable.At(0)}).Error },
		} {
			for _, run := range []func() error{func() error { return write(db.DB) }, func() error { return db.Transaction(write) }} {
				require.NoError(t, sortable.Migrate(db.DB, &Item{}))
				require.NoError(t, sortable.MoveToBottom(db.DB, &Item{ID: 4}))
				dbtest.OK(t, db.Exec("CREATE UNIQUE INDEX by_hand ON items (list, position)"))
				require.NoError(t, run())
				require.NoError(t, db.Migrator().DropIndex(&Item{}, "by_hand"))
			}
		}
		assertDense(t, db.Model(&Item{}), 7)
	})
}
