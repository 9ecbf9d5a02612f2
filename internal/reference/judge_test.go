package reference_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

// judge decides whether a write may be refused, and checks that a refusal has
// changed nothing. A nil judge stands for tables without obstacles.
type judge struct {
	// db is the machines' connection. During some steps it is a transaction on pool.
	db   *dbtest.DB
	pool *gorm.DB

	tables    []string
	obstacles []obstacle
	// defaults has, by table, the group or scope of a row that is created without one.
	defaults map[string]uint
	tally    *tally

	// stored is the content of all tables after the last write.
	stored []string
	// idle is set if the last write changed nothing but the audit table.
	idle bool
}

// tally counts the writes of all sequences.
type tally struct {
	writes, effective, unsupported int
}

func (j *judge) mayRefuse() bool {
	return j != nil && slices.ContainsFunc(j.obstacles, func(o obstacle) bool { return o.harmful })
}

// hides reports whether a policy keeps the rows with this mark from being written.
func (j *judge) hides(table, mark string) bool {
	return j != nil && slices.ContainsFunc(j.obstacles, func(o obstacle) bool { return o.table == table && o.hides == mark })
}

func (j *judge) defaultOf(table string) uint {
	if j == nil {
		return noGroup
	}
	return j.defaults[table]
}

// scatters reports whether the sequence ends with a volatile expression as a group.
func (j *judge) scatters() bool { return j != nil && !j.mayRefuse() }

// watch makes a step, one time in three inside a caller's transaction that commits whatever the write returns.
func (j *judge) watch(t *rapid.T, step func(*rapid.T)) {
	if oneIn(t, 3) {
		t.Log("in the caller's transaction:")
		j.db.DB = j.pool.Begin()
		require.NoError(t, j.db.Error)
		// A step that fails or is skipped must leave no transaction open.
		defer func() { _ = j.commit() }()
	}
	step(t)
	require.NoError(t, j.commit())
}

func (j *judge) commit() error {
	tx := j.db.DB
	if tx == j.pool {
		return nil
	}
	j.db.DB = j.pool
	return tx.Commit().Error
}

// refused reports whether a write's error is a refusal that the obstacles allow.
// hidden says that a policy hides a row which the write names.
func (j *judge) refused(t *rapid.T, err error, hidden bool) bool {
	if j == nil || j.pool == nil {
		return false
	}
	violation := j.isViolation(err)
	// PostgreSQL ends a transaction in which a statement has failed.
	if commitErr := j.commit(); !violation {
		require.NoError(t, commitErr, "the caller's commit, after %v", err)
	}
	before := j.stored
	j.stored = j.read(t)
	j.idle = slices.Equal(filter(before, isData), filter(j.stored, isData))
	j.tally.writes++
	if err == nil {
		if !j.idle {
			j.tally.effective++
		}
		return false
	}

	require.Equal(t, before, j.stored, "all tables, after a write that gave: %v", err)
	unsupported := errors.Is(err, sortable.ErrUnsupported)
	refused := j.mayRefuse() && (unsupported || violation || hidden && errors.Is(err, gorm.ErrRecordNotFound))
	if refused {
		t.Logf("refused: %v", err)
	}
	if refused && unsupported {
		j.tally.unsupported++
	}
	return refused
}

func isData(row string) bool { return !strings.HasPrefix(row, "audits ") }

// isViolation reports whether the database itself has refused: a row that a trigger has
// skipped or changed can break a unique index or a foreign key, and an upsert can meet a policy.
func (j *judge) isViolation(err error) bool {
	if err == nil {
		return false
	}
	var fromPostgres *pgconn.PgError
	if errors.As(err, &fromPostgres) && fromPostgres.Code == "42501" {
		return slices.ContainsFunc(j.obstacles, func(o obstacle) bool { return o.hides != "" })
	}
	cause := translated(j.db, err)
	return errors.Is(cause, gorm.ErrDuplicatedKey) || errors.Is(cause, gorm.ErrForeignKeyViolated)
}

// read returns the rows of all tables, as sorted text.
func (j *judge) read(t *rapid.T) []string {
	var all []string
	for _, table := range j.tables {
		var rows []map[string]any
		require.NoError(t, j.pool.Raw("SELECT * FROM "+table).Scan(&rows).Error)
		for _, row := range rows {
			if table == "sections" || table == "articles" {
				delete(row, "owner_id") // The association forms link an owner before they write.
			}
			all = append(all, fmt.Sprint(table, " ", row))
		}
	}
	slices.Sort(all)
	return all
}
