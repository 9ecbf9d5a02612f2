package together_test

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
)

// patience bounds a wait that only a fault of the library would make long.
const patience = 2 * time.Minute

// observer looks at tables in plain SQL, on connections of its own.
type observer struct {
	pool *sql.DB
	// locks takes every named lock of the tables, and reads every row.
	locks string
	reads map[string]string
}

func observe(t testing.TB, db *dbtest.DB, tables ...string) observer {
	t.Helper()
	pool, err := db.DB.DB()
	require.NoError(t, err)
	o := observer{pool: pool, reads: map[string]string{}}
	suffix := " FOR UPDATE"
	switch db.Server {
	case dbtest.SQLite:
		o.locks, suffix = "DELETE FROM "+tables[0]+" WHERE 1=0", ""
	case dbtest.Postgres:
		var lockTables []string
		dbtest.OK(t, db.Raw("SELECT tablename FROM pg_tables WHERE schemaname = current_schema AND tablename LIKE '%behavior_locks'").Scan(&lockTables))
		o.locks = "DO $$ BEGIN LOCK TABLE " + strings.Join(lockTables, ", ") + " IN EXCLUSIVE MODE; END $$"
	case dbtest.MySQL:
		o.locks = "SELECT COUNT(*) FROM behavior_locks" + suffix
	}
	for _, table := range tables {
		o.reads[table] = "SELECT * FROM " + table + suffix
	}
	return o
}

// contents returns every row as text. It locks all that a write can, so it
// fails if a lock stays held.
func (o observer) contents(t testing.TB) []string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	_, err := o.pool.ExecContext(ctx, o.locks)
	require.NoError(t, err, "a lock is still held")
	var all []string
	for table, query := range o.reads {
		rows, err := o.read(ctx, query)
		require.NoError(t, err, "a row of %s is still held", table)
		for _, row := range rows {
			all = append(all, table+row)
		}
	}
	slices.Sort(all)
	return all
}

func (o observer) read(ctx context.Context, query string) ([]string, error) {
	rows, err := o.pool.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i := range cells {
		targets[i] = &cells[i]
	}
	var texts []string
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		var text strings.Builder
		for i, cell := range cells {
			if cell.Valid {
				text.WriteString(" " + columns[i] + "=" + cell.String)
			}
		}
		texts = append(texts, text.String())
	}
	return texts, rows.Err()
}

// requireWholeLists checks that the live rows of each list hold 0, 1, 2, ….
func requireWholeLists(t testing.TB, db *dbtest.DB, table, group string) {
	t.Helper()
	var broken []string
	dbtest.OK(t, db.Raw(fmt.Sprintf(`SELECT %[2]s FROM %[1]s WHERE deleted_at IS NULL OR deleted_at = ? GROUP BY %[2]s
		HAVING MIN(position) <> 0 OR MAX(position) <> COUNT(*) - 1 OR COUNT(DISTINCT position) <> COUNT(*)`, table, group), someday).Scan(&broken))
	require.Empty(t, broken, "lists of %s with a gap or a duplicate", table)
}

// requireOneOwnerPerSlug checks that no two rows share a slug, in any locale or in their history.
func requireOneOwnerPerSlug(t testing.TB, db *dbtest.DB, singular string) {
	t.Helper()
	var shared []string
	dbtest.OK(t, db.Raw(fmt.Sprintf(`SELECT slug FROM (
		SELECT id, slug FROM %[1]ss
		UNION ALL SELECT %[1]s_id, slug FROM %[1]s_translations WHERE slug IS NOT NULL
		UNION ALL SELECT owner_id, slug FROM %[1]ss_slug_history
	) slugs GROUP BY slug HAVING MIN(id) <> MAX(id) OR slug = ''`, singular)).Scan(&shared))
	require.Empty(t, shared, "slugs of several %ss", singular)
}

func count(t testing.TB, db *dbtest.DB, from string, args ...any) int {
	t.Helper()
	var n int
	dbtest.OK(t, db.Raw("SELECT COUNT(*) FROM "+from, args...).Scan(&n))
	return n
}
