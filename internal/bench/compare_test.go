package bench_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// side is one of the two databases of a comparison.
type side struct {
	*dbtest.DB
	b *testing.B
	// plain is set for the baseline, which has no plugin.
	plain bool
	// scale multiplies the sizes of the tables.
	scale int
}

// operation is one timed call, and the untimed work that puts things back.
type operation struct {
	run   func(i int) error
	reset func(i int) error
}

// eachServer runs a benchmark on each database, at both table sizes.
func eachServer(b *testing.B, run func(b *testing.B, server string, scale int)) {
	for _, server := range dbtest.Servers() {
		for _, scale := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", server, scale), func(b *testing.B) { run(b, server, scale) })
		}
	}
}

// newSide migrates the model with all five plugins, so that both sides have the
// same indexes. Commits are as durable as the server's defaults make them.
func newSide(b *testing.B, server string, scale int, plain bool, model any) side {
	db := dbtest.New(b, server)
	db.DSN = strings.NewReplacer("synchronous_commit=off", "synchronous_commit=on", "_synchronous=OFF", "_synchronous=NORMAL").Replace(db.DSN)
	db = db.Reopen(&gorm.Config{NowFunc: time.Now}).
		With(softdelete.New(), sluggable.New(), sortable.New(), timestampable.New(), translatable.New("en")).
		Setup([]any{model}, softdelete.Migrate, sluggable.Migrate, sortable.Migrate, timestampable.Migrate, translatable.Migrate)
	if plain {
		db = db.Reopen(&gorm.Config{NowFunc: time.Now})
	}
	return side{db, b, plain, scale}
}

// compare reports the operation's median time against the baseline's, and the
// statements, allocations and bytes of both.
func compare(b *testing.B, model any, prepare func(side) operation) {
	eachServer(b, func(b *testing.B, server string, scale int) {
		sides := [2]side{newSide(b, server, scale, true, model), newSide(b, server, scale, false, model)}
		operations := [2]operation{prepare(sides[0]), prepare(sides[1])}
		round := 0
		once := func(which int, measure func(run func())) {
			measure(func() { require.NoError(b, operations[which].run(round)) })
			if reset := operations[which].reset; reset != nil {
				require.NoError(b, reset(round))
			}
		}
		both := func(measure func(which int, run func())) {
			round++
			for _, which := range [][]int{{0, 1}, {1, 0}}[round%2] {
				once(which, func(run func()) { measure(which, run) })
			}
		}

		var statements [2]int
		for range 8 { // Fills the caches, and gets PostgreSQL to its lasting plans.
			both(func(which int, run func()) { statements[which] = len(sides[which].Statements(run)) })
		}
		var allocations, bytes, times [2][]float64
		for range 7 {
			both(func(which int, run func()) {
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				run()
				runtime.ReadMemStats(&after)
				allocations[which] = append(allocations[which], float64(after.Mallocs-before.Mallocs))
				bytes[which] = append(bytes[which], float64(after.TotalAlloc-before.TotalAlloc))
			})
		}
		for b.Loop() {
			both(func(which int, run func()) {
				start := time.Now()
				run()
				times[which] = append(times[which], float64(time.Since(start)))
			})
		}

		b.ReportMetric(median(times[1]), "ns/op")
		b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
		b.ReportMetric(float64(statements[1]), "statements")
		b.ReportMetric(float64(statements[1]-statements[0]), "statements-extra")
		b.ReportMetric(median(allocations[1])-median(allocations[0]), "allocs-extra")
		b.ReportMetric(median(bytes[1])/median(bytes[0]), "bytes-ratio")
	})
}

func median(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// fill inserts n rows that no behavior sees. In each value, # is the row's number, from 1.
func (s side) fill(table string, n int, columns, values string) {
	const digits = "(SELECT 0 AS d UNION ALL SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT 3 UNION ALL SELECT 4" +
		" UNION ALL SELECT 5 UNION ALL SELECT 6 UNION ALL SELECT 7 UNION ALL SELECT 8 UNION ALL SELECT 9)"
	number, from := "1", []string{}
	for place := 1; place < n; place *= 10 {
		number += fmt.Sprintf(" + %d * d%d.d", place, place)
		from = append(from, fmt.Sprintf("%s d%d", digits, place))
	}
	dbtest.OK(s.b, s.Exec(fmt.Sprintf("INSERT INTO %s (%s) SELECT %s FROM (SELECT %s AS n FROM %s) numbers WHERE n <= %d ORDER BY n",
		table, columns, strings.ReplaceAll(values, "#", "n"), number, strings.Join(from, ", "), n)))
	s.analyze(table)
}

func (s side) analyze(table string) {
	verb := map[string]string{dbtest.SQLite: "ANALYZE ", dbtest.Postgres: "VACUUM ANALYZE ", dbtest.MySQL: "ANALYZE TABLE "}[s.Server]
	dbtest.OK(s.b, s.Exec(verb+table))
}

// numbered is SQL for a text followed by the row's number.
func (s side) numbered(text string) string {
	if s.Server == dbtest.MySQL {
		return "CONCAT('" + text + "', #)"
	}
	return "'" + text + "' || #"
}

// word is a different text for each number, with no digit in it.
func word(n int) string {
	return strings.Map(func(digit rune) rune { return 'a' + digit - '0' }, fmt.Sprint(n))
}

// found fails a statement that reached another number of rows than it should.
func found(result *gorm.DB, want int64) error {
	if result.Error == nil && result.RowsAffected != want {
		return fmt.Errorf("%d rows, not %d", result.RowsAffected, want)
	}
	return result.Error
}
