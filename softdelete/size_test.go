//go:build size

package softdelete_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestAHundredThousandRowsInOneWhere(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		const digits = "(SELECT 0 n UNION SELECT 1 UNION SELECT 2 UNION SELECT 3 UNION SELECT 4 UNION SELECT 5 UNION SELECT 6 UNION SELECT 7 UNION SELECT 8 UNION SELECT 9)"
		dbtest.OK(t, db.Exec(strings.ReplaceAll("INSERT INTO folders (name) SELECT 'x' FROM # a, # b, # c, # d, # e", "#", digits)))
		assert.EqualValues(t, 100_000, dbtest.OK(t, db.Delete(&Folder{}, "name = ?", "x")))
		assert.Empty(t, names[Folder](t, db.DB))
	})
}

// Crate has more bottles than one statement can name.
type Crate struct {
	ID      uint
	Bottles []Bottle `softdelete:"cascade"`
	softdelete.Deletable
}

type Bottle struct {
	ID       uint
	CrateID  uint
	Position int `sortable:"position;group:CrateID"`
	softdelete.Deletable
}

func TestACascadeBeyondOneStatementKeepsEveryNumber(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Crate{}, &Bottle{})
		n := map[string]int{dbtest.SQLite: 33_000, dbtest.Postgres: 66_000, dbtest.MySQL: 16_001}[db.Server]
		crate, bottles := create(t, db, Crate{}), make([]Bottle, n)
		for i := range bottles {
			bottles[i] = Bottle{ID: uint(i + 1), CrateID: crate.ID, Position: n - 1 - i}
		}
		dbtest.OK(t, db.Clauses(sortable.Skip()).CreateInBatches(bottles, 4000))
		atTheirNumbers := func(db *gorm.DB) (found int64) {
			dbtest.OK(t, db.Model(&Bottle{}).Where("position + id = ?", n).Count(&found))
			return found
		}
		dbtest.OK(t, db.Delete(crate))
		assert.EqualValues(t, n, atTheirNumbers(db.Clauses(softdelete.OnlyDeleted())))
		dbtest.OK(t, softdelete.Restore(db.DB, crate))
		assert.EqualValues(t, n, atTheirNumbers(db.DB))

		// The first and the last part of the list of keys name the same row.
		bottles = append(bottles, bottles[0])
		dbtest.OK(t, db.Delete(crate))
		assert.EqualValues(t, n, dbtest.OK(t, softdelete.Restore(db.DB, bottles)))
		assert.EqualValues(t, n, atTheirNumbers(db.DB))
	})
}
