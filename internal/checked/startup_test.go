package checked_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Memo has only behaviors that write one row in one statement.
type Memo struct {
	ID   uint
	Note string `gorm:"size:20"`
	timestampable.Timestamps
	softdelete.Deletable
}

var checks = []dbtest.Migration{softdelete.Check, sluggable.Check, sortable.Check, timestampable.Check, translatable.Check}

// dependence is a table on which a behavior needs transactions and locks.
type dependence struct {
	name, table    string
	check, migrate dbtest.Migration
}

var dependences = []dependence{
	{"a list", "cards", sortable.Check, sortable.Migrate},
	{"a list of links", "pins", sortable.Check, sortable.Migrate},
	{"slugs", "topics", sluggable.Check, sluggable.Migrate},
	{"slug history", "cards_slug_history", sluggable.Check, sluggable.Migrate},
	{"the parent of a cascade", "boards", softdelete.Check, softdelete.Migrate},
	{"the child of a cascade", "cards", softdelete.Check, softdelete.Migrate},
	{"a child that touches", "cards", timestampable.Check, timestampable.Migrate},
	{"a touched parent", "boards", timestampable.Check, timestampable.Migrate},
	{"translated rows", "cards", translatable.Check, translatable.Migrate},
	{"translations", "card_translations", translatable.Check, translatable.Migrate},
}

// requireNamed checks that Check and Migrate name the table, and what kind it is.
func (d dependence) requireNamed(t *testing.T, db *dbtest.DB, kind string) {
	t.Helper()
	for name, call := range map[string]dbtest.Migration{"Check": d.check, "Migrate": d.migrate} {
		err := call(db.DB, boardModels...)
		require.ErrorIs(t, err, sortable.ErrSchema, name)
		require.ErrorContains(t, err, d.table, name)
		require.Contains(t, strings.ToLower(err.Error()), strings.ToLower(kind), name)
	}
}

func requireMemosWork(t *testing.T, db *dbtest.DB) {
	t.Helper()
	for i := range checks {
		require.NoError(t, migrations[i](db.DB, &Memo{}))
		require.NoError(t, checks[i](db.DB, &Memo{}))
	}
	dbtest.OK(t, db.Create([]*Memo{{ID: 1}, {ID: 2}}))
	dbtest.OK(t, db.Model(&Memo{ID: 1}).Update("note", "new"))
	dbtest.OK(t, db.Delete(&Memo{ID: 2}))
	assert.Equal(t, []string{"1 new"}, lines(t, db, "SELECT id, note FROM memos WHERE deleted_at IS NULL"))
}

// enginesWithoutTransactions lists those that the server has.
func enginesWithoutTransactions(db *dbtest.DB) []string {
	if db.IsMariaDB() {
		return []string{"MyISAM", "Aria"}
	}
	return []string{"MyISAM"}
}

func TestATableWithoutTransactionsIsNamedAtStartUp(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		for _, engine := range enginesWithoutTransactions(db) {
			for _, d := range dependences {
				t.Run(engine+"/"+d.name, func(t *testing.T) {
					require.NoError(t, d.migrate(db.DB, boardModels...))
					require.NoError(t, d.check(db.DB, boardModels...))
					// Only InnoDB has foreign keys.
					execute(t, db, lines(t, db, `SELECT CONCAT('ALTER TABLE ', table_name, ' DROP FOREIGN KEY ', constraint_name)
						FROM information_schema.referential_constraints
						WHERE constraint_schema = DATABASE() AND '`+d.table+`' IN (table_name, referenced_table_name)`)...)
					execute(t, db, "ALTER TABLE "+d.table+" ENGINE = "+engine)
					defer execute(t, db, "ALTER TABLE "+d.table+" ENGINE = InnoDB")

					d.requireNamed(t, db, engine)
				})
			}
		}
	})
}

func TestStampsAndPlainSoftDeleteNeedNoTransactions(t *testing.T) {
	on(t, onlyMySQL, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Memo{})
		for _, engine := range enginesWithoutTransactions(db) {
			execute(t, db, "DELETE FROM memos", "ALTER TABLE memos ENGINE = "+engine)
			requireMemosWork(t, db)
		}
	})
}

// addLoopback makes a foreign server, named like the test's schema, that leads back to the test's own database.
func addLoopback(t *testing.T, db *dbtest.DB) {
	t.Helper()
	if err := db.Exec("CREATE EXTENSION IF NOT EXISTS postgres_fdw").Error; err != nil {
		t.Skip("postgres_fdw cannot be created: ", err)
	}
	address := strings.Fields(lines(t, db, "SELECT host(inet_server_addr()), inet_server_port()")[0])
	if address[0] == "NULL" {
		t.Skip("the connection has no TCP address to lead back to")
	}
	config, err := pgconn.ParseConfig(db.DSN)
	require.NoError(t, err)
	server, quote := db.Schema(), strings.NewReplacer("'", "''").Replace
	execute(t, db, fmt.Sprintf("CREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%s', dbname '%s')",
		server, address[0], address[1], quote(lines(t, db, "SELECT current_database()")[0])))
	t.Cleanup(func() { execute(t, db, "DROP SERVER IF EXISTS "+server+" CASCADE") })
	execute(t, db, fmt.Sprintf("CREATE USER MAPPING FOR CURRENT_USER SERVER %s OPTIONS (user '%s', password '%s')", server, quote(config.User), quote(config.Password)))
}

// makeForeign puts a foreign table in the place of a table, until the test ends.
func makeForeign(t *testing.T, db *dbtest.DB, table string) {
	t.Helper()
	columns := lines(t, db, "SELECT quote_ident(attname), format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = '"+table+"'::regclass AND attnum > 0")
	execute(t, db,
		"ALTER TABLE "+table+" RENAME TO remote",
		fmt.Sprintf("CREATE FOREIGN TABLE %s (%s) SERVER %s OPTIONS (schema_name '%[3]s', table_name 'remote')", table, strings.Join(columns, ", "), db.Schema()))
	t.Cleanup(func() { execute(t, db, "DROP FOREIGN TABLE "+table, "ALTER TABLE remote RENAME TO "+table) })
}

func TestAForeignTableIsNamedAtStartUp(t *testing.T) {
	on(t, onlyPostgres, func(t *testing.T, db *dbtest.DB) {
		db = setupBoards(t, db)
		addLoopback(t, db)
		for _, d := range dependences {
			t.Run(d.name, func(t *testing.T) {
				require.NoError(t, d.check(db.DB, boardModels...))
				makeForeign(t, db, d.table)
				d.requireNamed(t, db, "foreign")
			})
		}
		t.Run("but not for stamps and plain soft delete", func(t *testing.T) {
			db.Setup([]any{&Memo{}})
			makeForeign(t, db, "memos")
			requireMemosWork(t, db)
		})
	})
}

// The three structs below are one model, before and after one of its columns is narrowed.
type (
	Product struct {
		ID    uint
		Name  string  `gorm:"size:40" translatable:"true"`
		Price float64 `gorm:"type:decimal(10,4)" translatable:"true"`
	}
	ShortProduct struct {
		ID    uint
		Name  string  `gorm:"size:5" translatable:"true"`
		Price float64 `gorm:"type:decimal(10,4)" translatable:"true"`
	}
	RoundProduct struct {
		ID    uint
		Name  string  `gorm:"size:40" translatable:"true"`
		Price float64 `gorm:"type:decimal(10,1)" translatable:"true"`
	}
)

func TestMigrateNeverCutsOrRoundsATranslation(t *testing.T) {
	// The side table is named for the struct, so each narrowed model is a Product too.
	short := func() any {
		type Product ShortProduct
		return &Product{}
	}()
	round := func() any {
		type Product RoundProduct
		return &Product{}
	}()
	for name, c := range map[string]struct {
		narrowed any
		lax      bool
	}{"text": {short, false}, "number": {round, false}, "text, not strict": {short, true}, "number, not strict": {round, true}} {
		servers := []string{dbtest.SQLite, dbtest.Postgres, dbtest.MySQL}
		if c.lax {
			servers = onlyMySQL
		}
		t.Run(name, func(t *testing.T) {
			on(t, servers, func(t *testing.T, db *dbtest.DB) {
				if c.lax {
					db = lax(db)
				}
				setup(db, &Product{})
				product := &Product{Name: "Pear", Price: 1}
				dbtest.OK(t, db.Create(product))
				require.NoError(t, translatable.Set(db.DB, product, "de", translatable.Values{"Name": "Williams Christ", "Price": 1.2345}))
				next := withPlugins(db.Reopen(&gorm.Config{})).Setup([]any{c.narrowed})

				err := translatable.Migrate(next.DB, c.narrowed)

				assert.Equal(t, []string{"Williams Christ 1.2345"}, lines(t, next, "SELECT name, price FROM product_translations"))
				if db.Server == dbtest.SQLite { // SQLite keeps a value that is too wide for its column.
					assert.NoError(t, err)
				} else if c.narrowed == short {
					assert.Error(t, err)
				}
			})
		})
	}
}
