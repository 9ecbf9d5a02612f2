package store_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Item struct {
	ID       uint
	Code     string `gorm:"size:20;uniqueIndex"`
	Body     string
	Position int `sortable:"position"`
}

// setup stores so many items, with the keys from 1.
func setup(t *testing.T, db *dbtest.DB, n int) (pipeline.Call, registry.Table, []change.Tuple) {
	t.Helper()
	db.With(sortable.New()).Setup([]any{&Item{}}, sortable.Migrate)
	keys := make([]change.Tuple, n)
	for i := range keys {
		dbtest.OK(t, db.Create(&Item{Code: fmt.Sprint("item ", i)}))
		keys[i] = change.Tuple{change.Int(int64(i + 1))}
	}
	call, err := pipeline.For(db.DB, "sortable")
	require.NoError(t, err)
	table, err := call.TableOf(&Item{})
	require.NoError(t, err)
	return call, table, keys
}

func count(t *testing.T, db *dbtest.DB, condition string) (n int64) {
	t.Helper()
	dbtest.OK(t, db.Model(&Item{}).Where(condition).Count(&n))
	return n
}

func startingWith(verb string, statements []string) []string {
	return slices.DeleteFunc(statements, func(s string) bool { return !strings.HasPrefix(s, verb) })
}

func setBody(tx *store.Tx, table registry.Table, keys []change.Tuple) error {
	body := change.Result{Field: table.Schema.FieldsByDBName["body"], Value: change.Text("written")}
	return tx.UpdateIn(table, []change.Result{body}, table.Key(), keys)
}

func TestReadsAndWritesByKeyAreSplitAtTheLimit(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		call, table, keys := setup(t, db, 8)
		call.LimitRows(3)

		statements := db.Statements(func() {
			require.NoError(t, call.Transact(table, func(tx *store.Tx) error { return setBody(tx, table, keys[1:]) }))
		})
		assert.Len(t, slices.DeleteFunc(statements, func(s string) bool { return !strings.Contains(s, "written") }), 3)
		assert.EqualValues(t, 7, count(t, db, "body = 'written'"))

		require.NoError(t, call.Read(table, func(tx *store.Tx) error {
			found, err := tx.SelectIn(store.Query{Table: table, Fields: table.Key()}, table.Key(), keys)
			assert.Len(t, found, 8)
			return err
		}))
	})
}

func TestAWriteThatIsSplitFailsAsAWhole(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		call, _, _ := setup(t, db, 1)
		call.LimitRows(2)
		alone := db.Session(&gorm.Session{SkipDefaultTransaction: true})
		items := []Item{{Code: "a"}, {Code: "b"}, {Code: "c"}, {Code: "item 0"}}

		require.True(t, store.IsDuplicate(alone.Create(&items).Error))
		assert.EqualValues(t, 1, count(t, db, "1 = 1"))
		assert.Zero(t, items[0].ID)
	})
}

func TestACreateIsSplitByTheBytesThatTheServerTakes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(t, db, 0)
		packet, wantInserts := 4<<20, 1
		if db.Server == dbtest.MySQL {
			dbtest.OK(t, db.Raw("SELECT LEAST(@@max_allowed_packet, 67108864)").Scan(&packet))
			wantInserts = 3
		}
		items := make([]Item, 7)
		for i := range items {
			items[i] = Item{Code: fmt.Sprint(i), Body: strings.Repeat("x", packet/6-1000)}
		}

		statements := db.Statements(func() { dbtest.OK(t, db.Create(&items)) })
		assert.Len(t, startingWith("INSERT INTO "+db.Statement.Quote("items"), statements), wantInserts)
		assert.EqualValues(t, 7, count(t, db, fmt.Sprint("position = id - 1 AND LENGTH(body) = ", packet/6-1000)))
	})
}

func TestWorkStartsAgainOnlyAfterALostRaceAndNotForEver(t *testing.T) {
	deadlock := &mysql.MySQLError{Number: 1213}
	cases := map[string]struct {
		fault          error
		faults, tries  int
		endsWithResult bool
	}{
		"a deadlock on MySQL":           {deadlock, 2, 3, true},
		"a deadlock on PostgreSQL":      {&pgconn.PgError{Code: "40P01"}, 2, 3, true},
		"deadlocks without end":         {deadlock, 1000, 41, false},
		"an error that quotes a number": {&mysql.MySQLError{Number: 1062, Message: "Duplicate entry 'Error 1020'"}, 1, 1, false},
		"a text that reads like one":    {errors.New("Error 1213 (40001): Deadlock found"), 1, 1, false},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			db := dbtest.New(t, dbtest.SQLite)
			call, table, keys := setup(t, db, 2)
			tries := 0
			err := call.Transact(table, func(tx *store.Tx) error {
				if tries++; tries > c.faults {
					return setBody(tx, table, keys[1:])
				}
				return errors.Join(setBody(tx, table, keys[:1]), c.fault)
			})

			assert.Equal(t, c.tries, tries)
			assert.Zero(t, count(t, db, "id = 1 AND body = 'written'"), "a try that failed has left its write")
			if c.endsWithResult {
				require.NoError(t, err)
				assert.EqualValues(t, 1, count(t, db, "body = 'written'"))
			} else {
				require.ErrorIs(t, err, c.fault)
			}
		})
	}
}
