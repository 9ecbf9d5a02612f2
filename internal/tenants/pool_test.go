package tenants_test

import (
	"context"
	"database/sql"
	"testing"

	"github.com/stretchr/testify/require"
	pg "gorm.io/driver/postgres"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// tenantPool begins each transaction in a tenant's schema.
type tenantPool struct {
	*sql.DB
	schema string
}

func (p *tenantPool) BeginTx(ctx context.Context, options *sql.TxOptions) (*sql.Tx, error) {
	tx, err := p.DB.BeginTx(ctx, options)
	if err == nil {
		_, err = tx.ExecContext(ctx, "SET LOCAL search_path TO "+p.schema)
	}
	return tx, err
}

func TestAWriteThatStartsAgainKeepsWhatThePoolSetsUp(t *testing.T) {
	type Step struct {
		ID       uint
		Position sortable.Position `sortable:"position"`
	}
	onPostgres(t, func(t *testing.T, home *dbtest.DB) {
		tenant := withAllFive(dbtest.New(t, home.Server))
		for _, db := range []*dbtest.DB{home, tenant} {
			dbtest.OK(t, db.Setup([]any{&Step{}}, sortable.Migrate).Create(make([]Step, 3)))
		}
		pool, err := home.DB.DB()
		require.NoError(t, err)
		db, err := gorm.Open(pg.New(pg.Config{Conn: &tenantPool{pool, tenant.Schema()}}), &gorm.Config{Logger: home.Logger})
		require.NoError(t, err)
		require.NoError(t, db.Use(sortable.New()))

		require.NoError(t, sortable.MoveToTop(db, &Step{ID: 2}))
		dbtest.OK(t, tenant.Exec("CREATE UNIQUE INDEX by_hand ON steps (position)"))
		require.NoError(t, sortable.MoveToTop(db, &Step{ID: 3}))
		require.Equal(t, 3, count(t, tenant, "steps WHERE position = 3 - id"))
		require.Equal(t, 3, count(t, home, "steps WHERE position = id - 1"))
	})
}
