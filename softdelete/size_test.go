//go:build size

package softdelete_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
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
