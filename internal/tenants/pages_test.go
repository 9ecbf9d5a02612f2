package tenants_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

// InnoDB locks the gap before a row that starts a page. These tests hold the locks of
// enough tenants to fill many pages, and then take as many new ones all over the lock table.
const manyTenants = 600

// createInEach creates one article in every second tenant, starting at firstTenant.
func createInEach(tenants int, firstTenant uint, title string) func(*gorm.DB) error {
	return func(db *gorm.DB) error {
		rows := make([]Article, tenants)
		for i := range rows {
			rows[i] = Article{TenantID: firstTenant + 2*uint(i), Title: title}
		}
		return db.Create(rows).Error
	}
}

func TestPagesOfLocksHoldUpNoOtherTenant(t *testing.T) {
	for name, before := range map[string]func(*gorm.DB) error{
		"new":                   func(*gorm.DB) error { return nil },
		"used by a lone write":  createInEach(manyTenants, 1, "First"),
		"used by a transaction": inTransaction(createInEach(manyTenants, 1, "First")),
	} {
		t.Run(name, func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				require.NoError(t, before(db.DB))
				whileOpen(t, db, createInEach(manyTenants, 1, "Second"), inTransaction(createInEach(manyTenants, 2, "Second")))
				require.Equal(t, 2*manyTenants, count(t, db, "articles WHERE slug = 'second'"))
				requireSound(t, db)
			})
		})
	}
}

func TestATurnHoldsUpNoOtherTenant(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		takeTurns := func(tx *gorm.DB) (err error) {
			for _, model := range models {
				err = errors.Join(err, sluggable.Lock(tx, model))
			}
			return err
		}
		require.NoError(t, db.Transaction(takeTurns))
		whileOpen(t, db, takeTurns, createInEach(2000, 1, "First"))
		require.Equal(t, 2000, count(t, db, "articles"))
	})
}
