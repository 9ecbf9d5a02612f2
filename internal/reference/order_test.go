package reference_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// behavior is a plugin, and what it stores.
type behavior struct {
	name   string
	plugin func() gorm.Plugin
	// stores are the queries that read it.
	stores []string
	// needs names, for each part of the script, the behaviors that have a say in it by then.
	needs [len(script)][]string
}

var behaviors = []behavior{
	{
		name: "softdelete", plugin: func() gorm.Plugin { return softdelete.New() },
		stores: []string{"SELECT id, deleted_at FROM galleries", "SELECT id, deleted_at FROM photos"},
	},
	{
		name: "sluggable", plugin: func() gorm.Plugin { return sluggable.New() },
		stores: []string{"SELECT id, slug FROM galleries", "SELECT id, slug FROM photos", "SELECT owner_id, slug FROM photos_slug_history", "SELECT photo_id, slug FROM photo_translations"},
		needs:  [...][]string{localized: {"translatable"}, deleting: {"translatable", "softdelete"}},
	},
	{
		name: "sortable", plugin: func() gorm.Plugin { return sortable.New() },
		stores: []string{"SELECT id, position FROM galleries", "SELECT id, gallery_id, position FROM photos"},
		needs:  [...][]string{deleting: {"softdelete"}},
	},
	{
		name: "timestampable", plugin: func() gorm.Plugin { return timestampable.New() },
		stores: []string{"SELECT id, created_at, updated_at FROM galleries", "SELECT id, created_at, updated_at FROM photos"},
		needs:  [...][]string{deleting: {"softdelete"}},
	},
	{
		name: "translatable", plugin: func() gorm.Plugin { return translatable.New(defaultLocale) },
		stores: []string{"SELECT id, title FROM galleries", "SELECT id, title FROM photos", "SELECT photo_id, locale, title FROM photo_translations"},
		needs:  [...][]string{deleting: {"softdelete"}},
	},
}

// outcome is all that a run of the script shows.
type outcome struct {
	// Returned has each write's count and struct, and then what a reader sees.
	Returned []string
	// Stored has each behavior's rows after each part.
	Stored [len(script)]map[string][]string
}

func TestEverySubsetGivesTheSameResultsInAnyOrder(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		migrator := db.Reopen(&gorm.Config{})
		for _, b := range behaviors {
			migrator.With(b.plugin())
		}
		migrator.Setup([]any{&Gallery{}, &Photo{}}, migrations...)
		all := play(t, db, behaviors)
		require.Equal(t, storedByAll, all.Stored[deleting])

		// The order is settled before any SQL runs, so the servers get every one only in a soak.
		exhaustive := db.Server == dbtest.SQLite || soak != ""
		seen := map[string]bool{}
		for _, subset := range subsets(behaviors) {
			first := play(t, db, subset)
			compareWithAll(t, subset, first, all)
			seen[fmt.Sprint(names(subset))] = true
			others := permutations(subset)[1:]
			if !exhaustive && len(others) > 1 {
				others = others[len(others)-1:]
			}
			for _, order := range others {
				require.Equal(t, first, play(t, db, order), "registered as %v", names(order))
				seen[fmt.Sprint(names(order))] = true
			}
		}
		if exhaustive {
			assert.Len(t, seen, 5+20+60+120+120)
		} else {
			assert.Len(t, seen, 5+2*26)
		}
	})
}

// storedByAll is what the rules make of the script. Times count its writes from 1.
var storedByAll = map[string][]string{
	"softdelete":    {"1 NULL", "1 NULL", "3 @5"},
	"sluggable":     {"1 red", "1 size", "3 lake", "3 sea", "1 groesse", "3 groesse-1"},
	"sortable":      {"1 0", "1 1 0", "3 1 0"},
	"timestampable": {"1 @1 @7", "1 @1 @7", "3 @1 @5"},
	"translatable":  {"1 Red", "1 Size", "3 Lake", "1 de Größe", "3 de Größe"},
}

// compareWithAll checks that a behavior stores what it does among all five, as
// long as none that has a say in it is missing.
func compareWithAll(t *testing.T, subset []behavior, got, all outcome) {
	t.Helper()
	missing := func(name string) bool { return !slices.Contains(names(subset), name) }
	for _, b := range subset {
		for part, needs := range b.needs {
			if !slices.ContainsFunc(needs, missing) {
				assert.Equal(t, all.Stored[part][b.name], got.Stored[part][b.name], "%s among %v, after part %d", b.name, names(subset), part)
			}
		}
	}
}

// open returns a new gorm.DB with only these plugins. It borrows the
// connections of shared, as new ones would take most of the test's time.
func open(t *testing.T, shared *dbtest.DB, order []behavior) *gorm.DB {
	t.Helper()
	dialector := map[string]gorm.Dialector{
		dbtest.SQLite:   sqlite.New(sqlite.Config{Conn: shared.ConnPool}),
		dbtest.Postgres: postgres.New(postgres.Config{Conn: shared.ConnPool}),
		dbtest.MySQL:    mysql.New(mysql.Config{Conn: shared.ConnPool}),
	}[shared.Server]
	db, err := gorm.Open(dialector, &gorm.Config{NowFunc: shared.Clock.Now, Logger: shared.Logger})
	require.NoError(t, err)
	for _, b := range order {
		require.NoError(t, db.Use(b.plugin()))
	}
	return db
}

// play runs the script on empty tables, with only these plugins.
func play(t *testing.T, shared *dbtest.DB, order []behavior) outcome {
	t.Helper()
	shared.Empty("photos_slug_history", "galleries_slug_history", "photos", "galleries")
	db := open(t, shared, order)

	var o outcome
	now := dbtest.T1
	for part, acts := range script {
		for _, act := range acts {
			now = now.Add(time.Second)
			shared.Clock.Set(now)
			value, result := act(db)
			if !errors.Is(result.Error, softdelete.ErrNotRegistered) || slices.Contains(names(order), "softdelete") {
				require.NoError(t, result.Error, "registered as %v", names(order))
			}
			o.Returned = append(o.Returned, fmt.Sprint(result.RowsAffected, result.Error, asJSON(t, value)))
		}
		var shown []Photo
		dbtest.OK(t, german(db).Joins("Gallery").Order("photos.id").Find(&shown))
		o.Returned = append(o.Returned, asJSON(t, shown))

		o.Stored[part] = map[string][]string{}
		for _, b := range behaviors {
			for _, query := range b.stores {
				o.Stored[part][b.name] = append(o.Stored[part][b.name], lines(t, shared, query)...)
			}
		}
	}
	return o
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

// lines returns the rows of a query as sorted text.
func lines(t *testing.T, db *dbtest.DB, query string) []string {
	t.Helper()
	rows, err := db.Raw(query).Rows()
	require.NoError(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)

	var all []string
	for rows.Next() {
		words := make([]string, len(columns))
		targets := make([]any, len(columns))
		for i := range targets {
			targets[i] = (*word)(&words[i])
		}
		require.NoError(t, rows.Scan(targets...))
		all = append(all, strings.Join(words, " "))
	}
	require.NoError(t, rows.Err())
	slices.Sort(all)
	return all
}

// word reads any column the same way on each database.
type word string

func (w *word) Scan(value any) error {
	switch v := value.(type) {
	case nil:
		*w = "NULL"
	case []byte:
		*w = word(v)
	case time.Time:
		*w = word(fmt.Sprint("@", v.Sub(dbtest.T1).Seconds()))
	default:
		*w = word(fmt.Sprint(v))
	}
	return nil
}

func names(order []behavior) []string {
	all := make([]string, len(order))
	for i, b := range order {
		all[i] = b.name
	}
	return all
}

// subsets leaves out the empty one.
func subsets[E any](all []E) [][]E {
	sets := [][]E{nil}
	for _, e := range all {
		for _, set := range sets {
			sets = append(sets, append(slices.Clone(set), e))
		}
	}
	return sets[1:]
}

// permutations starts with the order given, and ends with its reverse.
func permutations[E any](all []E) [][]E {
	if len(all) <= 1 {
		return [][]E{all}
	}
	var orders [][]E
	for i, first := range all {
		for _, rest := range permutations(slices.Concat(all[:i], all[i+1:])) {
			orders = append(orders, append([]E{first}, rest...))
		}
	}
	return orders
}
