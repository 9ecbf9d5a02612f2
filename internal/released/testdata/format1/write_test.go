package released_test

import (
	"testing"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// TestWrite runs in a checkout of the release. See dump.sh.
func TestWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fillMagazine(t, register(t, db).Setup(models, migrations...))
		writeDump(t, db)
	})
}
