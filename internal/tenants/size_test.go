//go:build size

package tenants_test

import (
	"testing"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

func TestAnOpenImportOfAHundredThousandRowsHoldsUpNoOtherTenant(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) { importBesideOtherTenants(t, db, 100_000) })
}
