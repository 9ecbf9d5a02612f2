package checked_test

import (
	"database/sql"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// on runs a test on some of the databases, as dbtest.Each does on all.
func on(t *testing.T, servers []string, test func(*testing.T, *dbtest.DB)) {
	t.Helper()
	t.Parallel()
	for _, server := range servers {
		t.Run(server, func(t *testing.T) {
			t.Parallel()
			test(t, dbtest.New(t, server))
		})
	}
}

var (
	onlyPostgres = []string{dbtest.Postgres}
	onlyMySQL    = []string{dbtest.MySQL}
)

func execute(t *testing.T, db *dbtest.DB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		require.NoError(t, db.Exec(statement).Error, statement)
	}
}

// lines returns the rows of a query, each as its values with spaces between them.
func lines(t *testing.T, db *dbtest.DB, query string) []string {
	t.Helper()
	rows, err := db.Raw(query).Rows()
	require.NoError(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)

	var all []string
	for rows.Next() {
		values, targets, words := make([]sql.NullString, len(columns)), make([]any, len(columns)), make([]string, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		require.NoError(t, rows.Scan(targets...))
		for i, value := range values {
			words[i] = value.String
			if !value.Valid {
				words[i] = "NULL"
			}
		}
		all = append(all, strings.Join(words, " "))
	}
	require.NoError(t, rows.Err())
	return all
}

// dataTables lists the models' tables and side tables.
func dataTables(t *testing.T, db *dbtest.DB) []string {
	t.Helper()
	tables, err := db.Migrator().GetTables()
	require.NoError(t, err)
	return slices.DeleteFunc(tables, func(table string) bool {
		return strings.HasPrefix(table, "sqlite_") || strings.Contains(table, "behavior_")
	})
}

// dump returns all that is stored, by table.
func dump(t *testing.T, db *dbtest.DB) map[string][]string {
	t.Helper()
	all := map[string][]string{}
	for _, table := range dataTables(t, db) {
		all[table] = slices.Sorted(slices.Values(lines(t, db, "SELECT * FROM "+table)))
	}
	return all
}

// isRefused makes a write that may be refused, and checks that a refusal has changed nothing.
func isRefused(t *testing.T, db *dbtest.DB, write func() error) bool {
	t.Helper()
	before := dump(t, db)
	err := write()
	if err != nil {
		require.ErrorIs(t, err, sortable.ErrUnsupported)
		require.Equal(t, before, dump(t, db), "all tables, after a refusal")
	}
	return err != nil
}

// requireWholeLists checks that each lane of the items counts from 0, with no gap and no duplicate.
func requireWholeLists(t *testing.T, db *dbtest.DB) {
	t.Helper()
	require.Equal(t,
		lines(t, db, "SELECT lane, ROW_NUMBER() OVER (PARTITION BY lane ORDER BY position, id) - 1 FROM items ORDER BY lane, position, id"),
		lines(t, db, "SELECT lane, position FROM items ORDER BY lane, position, id"))
}

// lax connects to MySQL without a strict sql_mode, so that a value which does not fit is cut.
func lax(db *dbtest.DB) *dbtest.DB { return db.WithSetting("sql_mode", "''") }
