package dbtest

import (
	"context"
	"os"
	"regexp"
	"sync"
	"testing"
	"time"

	"gorm.io/gorm/logger"
)

// recorder is a GORM logger that collects statements on request. With SQL_LOG
// set it also writes each one to the test's log.
type recorder struct {
	t          testing.TB
	mu         sync.Mutex
	recording  bool
	statements []string
}

// callersLine is what the log adds to a helper's statements.
var callersLine = regexp.MustCompile(` /\* \S+:\d+ \*/$`)

// Statements returns the SQL that work runs, but for BEGIN and COMMIT. GORM
// logs a write's own statement after those that it sets off.
func (db *DB) Statements(work func()) []string {
	db.log.record(true)
	work()
	return db.log.record(false)
}

func (r *recorder) record(on bool) []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	statements := r.statements
	r.recording, r.statements = on, nil
	return statements
}

func (r *recorder) Trace(_ context.Context, _ time.Time, statement func() (string, int64), err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	verbose := os.Getenv("SQL_LOG") != ""
	if !r.recording && !verbose {
		return
	}
	sql, rows := statement()
	if r.recording {
		r.statements = append(r.statements, callersLine.ReplaceAllString(sql, ""))
	}
	if verbose {
		r.t.Logf("%.1500s [rows %d, error %v]", sql, rows, err)
	}
}

func (r *recorder) LogMode(logger.LogLevel) logger.Interface { return r }
func (*recorder) Info(context.Context, string, ...any)       {}
func (*recorder) Warn(context.Context, string, ...any)       {}
func (*recorder) Error(context.Context, string, ...any)      {}
