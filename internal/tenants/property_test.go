package tenants_test

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// settings returns the seed, and how many transactions each writer commits.
func settings(t *testing.T) (seed uint64, rounds int) {
	t.Helper()
	seed, rounds = 1, 15
	var err error
	if soak := os.Getenv("SOAK"); soak != "" {
		seed = rand.Uint64()
		rounds, err = strconv.Atoi(soak)
		require.NoError(t, err, "SOAK must be a number")
	}
	if given := os.Getenv("SEED"); given != "" {
		seed, err = strconv.ParseUint(given, 10, 64)
		require.NoError(t, err, "SEED must be a number")
	}
	t.Logf("SEED=%d", seed)
	return seed, rounds
}

func newTenants(t *testing.T, db *dbtest.DB, seed uint64) []*tenant {
	t.Helper()
	tenants := make([]*tenant, writers)
	for i := range tenants {
		tenants[i] = &tenant{id: uint(1 + i), rand: rand.New(rand.NewPCG(seed, uint64(i)))}
		// InnoDB locks a gap among the translations to follow their foreign key.
		tenants[i].keepsRows = db.Server == dbtest.MySQL
		require.NoError(t, tenants[i].fill(db.DB))
	}
	return tenants
}

func requireAllRows(t *testing.T, db *dbtest.DB, tenants []*tenant) {
	t.Helper()
	added := 0
	for _, tenant := range tenants {
		added += tenant.added
	}
	require.Equal(t, added, count(t, db, "articles"))
	requireSound(t, db)
	require.NoError(t, translatable.Check(db.DB, &Task{}))
}

func TestRandomTransactionsOnTheirOwnTenantsNeverFail(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		seed, rounds := settings(t)
		tenants := newTenants(t, db, seed)
		dbtest.Writers(t, writers, func(writer int) (err error) {
			for round := 0; round < rounds && err == nil; round++ {
				err = tenants[writer].commit(db.DB)
			}
			return err
		})
		requireAllRows(t, db, tenants)
	})
}

func TestARandomTransactionFinishesBesideAnOpenOne(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		seed, rounds := settings(t)
		tenants := newTenants(t, db, seed)
		for round := range rounds {
			open, other := tenants[round%writers], tenants[(round+1+round/writers%(writers-1))%writers]
			whileOpen(t, db, open.work, func(db *gorm.DB) error { return other.commit(db) })
		}
		requireAllRows(t, db, tenants)
	})
}

func TestRandomTransactionsOnOneTenantKeepEveryRule(t *testing.T) {
	t.Parallel()
	for _, level := range []string{"read committed", "repeatable read"} {
		t.Run(level, func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				if db.Server == dbtest.Postgres {
					db = withAllFive(db.WithSetting("default_transaction_isolation", "'"+level+"'").WithSetting("deadlock_timeout", "20ms"))
				} else if level != "read committed" {
					t.Skip("MySQL runs once, at its default")
				}
				shareOneTenant(t, db)
			})
		})
	}
}

func TestRandomWritesOnOneTenantNeedNoRetry(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		seed, rounds := settings(t)
		tenants := writersOfOneTenant(t, db, seed)
		dbtest.Writers(t, writers, func(writer int) (err error) {
			for round := 0; round < rounds && err == nil; round++ {
				err = tenants[writer].work(db.DB)
			}
			return err
		})
		requireAllRows(t, db, tenants)
	})
}

func writersOfOneTenant(t *testing.T, db *dbtest.DB, seed uint64) []*tenant {
	t.Helper()
	tenants := newTenants(t, db, seed)
	for _, writer := range tenants {
		writer.id, writer.keepsRows = tenants[0].id, false
		for k, keys := range tenants[0].keys {
			writer.keys[k] = slices.Clone(keys)
		}
	}
	return tenants
}

func shareOneTenant(t *testing.T, db *dbtest.DB) {
	t.Helper()
	seed, rounds := settings(t)
	tenants := writersOfOneTenant(t, db, seed)
	var retries atomic.Int64
	dbtest.Writers(t, writers, func(writer int) error {
		for left := rounds; left > 0; left-- {
			if err := tenants[writer].commit(db.DB); dbtest.IsDeadlock(err) || dbtest.IsSerializationFailure(err) {
				left++
				retries.Add(1)
			} else if err != nil {
				return err
			}
		}
		return nil
	})
	t.Logf("%d retries for %d transactions", retries.Load(), writers*rounds)
	requireAllRows(t, db, tenants)
}
