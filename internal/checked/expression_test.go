package checked_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Invoice has a slug and a list that rest on its number.
type Invoice struct {
	ID       uint
	Number   int
	Slug     string `gorm:"size:20" sluggable:"from:Number"`
	Position int    `sortable:"position;group:Number"`
}

func TestASequenceIsAskedOnceForEachRow(t *testing.T) {
	inTurn := func(write func(db *gorm.DB, id int, next clause.Expr) *gorm.DB) func(*gorm.DB, clause.Expr) error {
		return func(db *gorm.DB, next clause.Expr) error {
			return errors.Join(write(db, 1, next).Error, write(db, 2, next).Error, write(db, 3, next).Error)
		}
	}
	forms := []struct {
		name    string
		creates bool
		write   func(*gorm.DB, clause.Expr) error
	}{
		{"Update of one row", false, inTurn(func(db *gorm.DB, id int, next clause.Expr) *gorm.DB {
			return db.Where("id = ?", id).Update("number", next)
		})},
		{"Update of all rows", false, func(db *gorm.DB, next clause.Expr) error { return db.Where("id > 0").Update("number", next).Error }},
		{"upsert", false, inTurn(func(db *gorm.DB, id int, next clause.Expr) *gorm.DB {
			conflict := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: clause.Assignments(map[string]any{"number": next})}
			return db.Clauses(conflict).Create(map[string]any{"id": id, "number": 0})
		})},
		{"Create from a map", true, inTurn(func(db *gorm.DB, id int, next clause.Expr) *gorm.DB {
			return db.Create(map[string]any{"id": id, "number": next})
		})},
	}
	on(t, []string{dbtest.Postgres, dbtest.MySQL}, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.MySQL && !db.IsMariaDB() {
			t.Skip("MySQL has no sequences")
		}
		setup(db, &Ticket{}, &Invoice{})
		next := gorm.Expr(map[string]string{dbtest.Postgres: "nextval('numbers')", dbtest.MySQL: "NEXTVAL(numbers)"}[db.Server])
		start := func(t *testing.T, filled bool) {
			db.Empty("tickets", "invoices")
			// The limit ends a write that would start again for each new number.
			execute(t, db, "DROP SEQUENCE IF EXISTS numbers", "CREATE SEQUENCE numbers MAXVALUE 100")
			if filled {
				dbtest.OK(t, db.Create([]*Ticket{{ID: 1}, {ID: 2}, {ID: 3}}))
				dbtest.OK(t, db.Create([]*Invoice{{ID: 1}, {ID: 2}, {ID: 3}}))
			}
		}

		t.Run("stamps/Update by struct", func(t *testing.T) {
			start(t, true)
			for id := range uint(3) {
				dbtest.OK(t, db.Model(&Ticket{ID: id + 1}).Update("number", next))
			}
			assert.Equal(t, []string{"1", "2", "3"}, lines(t, db, "SELECT number FROM tickets ORDER BY id"))
		})
		for _, form := range forms {
			t.Run("stamps/"+form.name, func(t *testing.T) {
				start(t, !form.creates)
				require.NoError(t, form.write(db.Model(&Ticket{}).Session(&gorm.Session{}), next))
				assert.Equal(t, []string{"1", "2", "3"}, lines(t, db, "SELECT number FROM tickets ORDER BY number"))
			})
			t.Run("slug and group/"+form.name, func(t *testing.T) {
				start(t, !form.creates)
				require.NoError(t, form.write(db.Model(&Invoice{}).Session(&gorm.Session{}), next))
				assert.Equal(t, []string{"1 1 0", "2 2 0", "3 3 0"}, lines(t, db, "SELECT number, slug, position FROM invoices ORDER BY number"))
			})
		}
	})
}

func TestARandomGroupLeavesWholeLists(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		lane := map[string]string{dbtest.SQLite: "1 + abs(random() % 2)", dbtest.Postgres: "1 + floor(random()*2)", dbtest.MySQL: "1 + floor(rand()*2)"}[db.Server]
		for range 8 {
			dbtest.OK(t, db.Create(&Item{Lane: 1}))
		}
		for range 5 {
			dbtest.OK(t, db.Model(&Item{}).Where("id > 0").Update("lane", gorm.Expr(lane)))
			requireWholeLists(t, db)
			assert.Equal(t, []string{"8"}, lines(t, db, "SELECT COUNT(*) FROM items WHERE lane IN (1, 2)"))
		}
	})
}

func TestAFractionAsAnIntegerGroupJoinsTheListThatItIsStoredIn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Item{})
		dbtest.OK(t, db.Create([]*Item{{Name: "a", Lane: 1}, {Name: "b", Lane: 1}, {Name: "c", Lane: 2}}))

		refused := isRefused(t, db, func() error { return db.Model(&Item{ID: 1}).Update("lane", gorm.Expr("lane + 0.6")).Error })

		requireWholeLists(t, db)
		if db.Server != dbtest.SQLite { // SQLite keeps a fraction in an integer column, where no Item could read it.
			require.False(t, refused)
			assert.Equal(t, []string{"a 2 1", "b 1 0", "c 2 0"}, lines(t, db, "SELECT name, lane, position FROM items ORDER BY id"))
		}
	})
}

// Account has columns that hold more than their fields' types can.
type Account struct {
	ID     uint
	Amount float64 `gorm:"type:numeric(30,10)"`
	Data   []byte
	Doc    *string `gorm:"type:json"`
	timestampable.Timestamps
}

func TestAnExpressionIsStoredWithAllItsDigitsAndBytes(t *testing.T) {
	const document = `'{"b": 12345678901234567890.123456789, "a": [1.10, "ä"]}'`
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		plain := db.Reopen(&gorm.Config{})
		setup(db, &Account{})
		bytes, json := "X'00ff5c27c328'", document
		if db.Server == dbtest.Postgres {
			bytes, json = `'\x00ff5c27c328'::bytea`, document+"::json"
		}
		for _, c := range []struct{ column, expression string }{
			{"amount", "amount + 0.0000000001"}, {"amount", "amount / 7"}, {"data", bytes}, {"doc", json},
		} {
			t.Run(c.column+" = "+c.expression, func(t *testing.T) {
				db.Empty("accounts")
				db.Clock.Set(dbtest.T1)
				dbtest.OK(t, db.Create([]*Account{{ID: 1}, {ID: 2}, {ID: 3}, {ID: 4}, {ID: 5}}))
				execute(t, db, "UPDATE accounts SET amount = 12345678901234567890.0123456789")
				stored := func(id int) []string {
					return lines(t, db, fmt.Sprintf("SELECT %s FROM accounts WHERE id = %d", c.column, id))
				}
				before, value := stored(1), gorm.Expr(c.expression)
				db.Clock.Set(dbtest.T2)

				dbtest.OK(t, plain.Model(&Account{ID: 1}).Update(c.column, value))
				dbtest.OK(t, db.Model(&Account{ID: 2}).Update(c.column, value))
				dbtest.OK(t, db.Model(&Account{}).Where("id IN (3, 4)").Update(c.column, value))

				for id := 2; id <= 4; id++ {
					assert.Equal(t, stored(1), stored(id), "account %d, beside plain GORM's", id)
				}
				var account Account
				dbtest.OK(t, db.Select("updated_at").First(&account, 2))
				assert.Equal(t, before[0] != stored(1)[0], account.UpdatedAt.Equal(dbtest.T2), "whether the stamp has moved")
			})
		}
	})
}

func TestAssignmentsSeeEachOtherAsInPlainGORM(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Ticket{})
		dbtest.OK(t, db.Create([]*Ticket{{A: 1}, {A: 1}, {A: 1}}))
		values := func() map[string]any { return map[string]any{"a": gorm.Expr("a + 1"), "b": gorm.Expr("a * 2")} }

		dbtest.OK(t, db.Reopen(&gorm.Config{}).Model(&Ticket{ID: 1}).Updates(values()))
		dbtest.OK(t, db.Model(&Ticket{ID: 2}).Updates(values()))
		dbtest.OK(t, db.Model(&Ticket{}).Where("id > 2").Updates(values()))

		want := "2 2"
		if db.Server == dbtest.MySQL { // MySQL assigns from left to right.
			want = "2 4"
		}
		assert.Equal(t, []string{want, want, want}, lines(t, db, "SELECT a, b FROM tickets"))
	})
}
