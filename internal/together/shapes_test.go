package together_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	puresqlite "github.com/glebarez/sqlite"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Body is all five behaviors, on columns that are named by reserved words.
type Body struct {
	List      int               `gorm:"column:group"`
	Title     string            `gorm:"column:select;size:50;index" translatable:"true"`
	Slug      string            `gorm:"column:unique;size:50;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Position  sortable.Position `gorm:"column:order" sortable:"position;group:List;unique"`
	Code      string            `gorm:"column:check;size:10" softdelete:"unique"`
	Renamed   *time.Time        `gorm:"column:when" timestampable:"on:change;field:Title"`
	Updated   time.Time         `gorm:"column:update" timestampable:"on:update"`
	DeletedAt *time.Time        `gorm:"column:delete" softdelete:"at"`
}

func (b *Body) body() *Body { return b }

type (
	IntegerKey struct {
		Number int64 `gorm:"primaryKey;column:table"`
		Body
	}
	TextKey struct {
		Name string `gorm:"primaryKey;column:primary;size:20"`
		Body
	}
	UUIDKey struct {
		ID uuid.UUID `gorm:"primaryKey;size:36"`
		Body
	}
	// NativeKey is for PostgreSQL, which makes the key.
	NativeKey struct {
		ID uuid.UUID `gorm:"primaryKey;type:uuid;default:gen_random_uuid()"`
		Body
	}
	CompositeKey struct {
		Tenant int    `gorm:"primaryKey;column:from;autoIncrement:false"`
		Name   string `gorm:"primaryKey;column:to;size:20"`
		Body
	}
	// ReservedTable has a reserved word for its table's name too.
	ReservedTable struct {
		ID uint
		Body
	}
)

func (ReservedTable) TableName() string { return "order" }

// shape is a model with a Body, and its life on a connection.
type shape struct {
	name string
	// only names the one server that has the key's type.
	only string
	live func(*testing.T, *gorm.DB, *dbtest.Clock)
}

var shapes = []shape{
	{name: "integer", live: lifeOf(func(int) *IntegerKey { return &IntegerKey{} })},
	{name: "text", live: lifeOf(func(n int) *TextKey { return &TextKey{Name: fmt.Sprintf("it's %d%%?", n)} })},
	{name: "UUID", live: lifeOf(func(int) *UUIDKey { return &UUIDKey{ID: uuid.New()} })},
	{name: "generated UUID", only: dbtest.Postgres, live: lifeOf(func(int) *NativeKey { return &NativeKey{} })},
	{name: "composite", live: lifeOf(func(n int) *CompositeKey { return &CompositeKey{Tenant: 1 + n%2, Name: fmt.Sprint("n", n/2)} })},
	{name: "reserved table", live: lifeOf(func(int) *ReservedTable { return &ReservedTable{} })},
}

// lifeOf takes four rows through all five behaviors. keyed makes the nth, with only its key.
func lifeOf[T any, P interface {
	*T
	body() *Body
}](keyed func(n int) P) func(*testing.T, *gorm.DB, *dbtest.Clock) {
	return func(t *testing.T, db *gorm.DB, clock *dbtest.Clock) {
		clock.Set(dbtest.T1)
		for range 2 {
			require.NoError(t, db.AutoMigrate(new(T)))
			for _, migrate := range migrations {
				require.NoError(t, migrate(db, new(T)))
			}
		}
		shows := func(db *gorm.DB, want ...string) {
			t.Helper()
			var rows []P
			dbtest.OK(t, db.Clauses(sortable.Ordered()).Find(&rows))
			got := make([]string, len(rows))
			for i, row := range rows {
				b := row.body()
				got[i] = fmt.Sprintf("%s %d/%d %s T%d", b.Code, b.List, b.Position.Int(), b.Slug, 1+b.Updated.Sub(dbtest.T1)/time.Hour)
			}
			require.Equal(t, want, got)
		}
		rows := make([]P, 4)
		for n := range rows {
			rows[n] = keyed(n)
			*rows[n].body() = Body{List: 1, Title: "Size", Code: string(rune('a' + n))}
		}
		a, b, c, d := rows[0], rows[1], rows[2], rows[3]
		dbtest.OK(t, inGerman(db).Create(a))
		dbtest.OK(t, db.Create(rows[1:]))
		shows(db, "a 1/0 size T1", "b 1/1 size-1 T1", "c 1/2 size-2 T1", "d 1/3 size-3 T1")

		clock.Set(dbtest.T2)
		require.NoError(t, translatable.Set(db, b, "de", translatable.Values{"Title": "Größe"}))
		dbtest.OK(t, db.Model(a).Update("Title", "Width"))
		require.NoError(t, sortable.MoveToTop(db, c))
		shows(db, "c 1/0 size-2 T2", "a 1/1 width T2", "b 1/2 size-1 T2", "d 1/3 size-3 T1")
		shows(inGerman(db).Where(map[string]any{"select": "Größe"}), "b 1/2 groesse T2")
		require.True(t, dbtest.T2.Equal(*a.body().Renamed))

		clock.Set(dbtest.T3)
		d.body().Title, d.body().List = "Depth", 2
		dbtest.OK(t, db.Save([]P{d}))
		match, err := sluggable.Find(db, new(T), "size-3")
		require.NoError(t, err)
		require.Equal(t, sluggable.Match{Slug: "depth", Moved: true}, match)
		dbtest.OK(t, db.Delete([]P{c, a}))
		shows(db, "b 1/0 size-1 T2", "d 2/0 depth T3")

		clock.Set(dbtest.T4)
		require.EqualValues(t, 2, dbtest.OK(t, softdelete.Restore(db.Where(map[string]any{"group": 1}), new(T))))
		require.NoError(t, sortable.Reorder(db, new(T), []P{a, c}))
		require.NoError(t, timestampable.Touch(db, d))
		shows(inGerman(db), "a 1/0 size T4", "c 1/1 size-2 T4", "b 1/2 groesse T2", "d 2/0 depth T4")
		changed, err := sortable.Repair(db, new(T))
		require.NoError(t, err)
		require.Zero(t, changed)

		dbtest.OK(t, db.Delete([]P{b, d}))
		purged, err := softdelete.Purge(db, new(T), someday)
		require.NoError(t, err)
		require.EqualValues(t, 2, purged)
		// Their slugs are free again: the translated one, and the one from the history.
		for n, title := range []string{"Groesse", "Size 3"} {
			row := keyed(4 + n)
			*row.body() = Body{List: 2, Title: title, Code: []string{"b", "d"}[n]}
			dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(row))
		}
		shows(db.Unscoped(), "a 1/0 width T4", "c 1/1 size-2 T4", "b 2/0 groesse T4", "d 2/1 size-3 T4")
	}
}

func liveInEachShape(t *testing.T, server string, db *gorm.DB, clock *dbtest.Clock) {
	t.Helper()
	require.NoError(t, register(db))
	for _, s := range shapes {
		if s.only == "" || s.only == server {
			t.Run(s.name, func(t *testing.T) { s.live(t, db, clock) })
		}
	}
}

func TestAnyKeyWorksWithReservedWordsForNames(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) { liveInEachShape(t, db.Server, db.DB, db.Clock) })
}

func TestEveryTableGetsThePrefix(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, plain *dbtest.DB) {
		db := plain.Reopen(&gorm.Config{NamingStrategy: schema.NamingStrategy{TablePrefix: "app_"}})
		require.NoError(t, register(db.DB))
		for _, s := range []shape{shapes[0], shapes[4]} {
			s.live(t, db.DB, db.Clock)
		}
		tables, err := db.Migrator().GetTables()
		require.NoError(t, err)
		own := map[string][]string{
			dbtest.SQLite:   {"sqlite_sequence"},
			dbtest.MySQL:    {"behavior_locks"},
			dbtest.Postgres: {"app_integer_keys_behavior_locks", "app_composite_keys_behavior_locks"},
		}[db.Server]
		require.ElementsMatch(t, append(own,
			"app_integer_keys", "app_integer_key_translations", "app_integer_keys_slug_history",
			"app_composite_keys", "app_composite_key_translations", "app_composite_keys_slug_history",
		), tables)
	})
}

// pureGo returns an empty SQLite database on the driver that needs no cgo.
func pureGo(t *testing.T) *dbtest.DB {
	t.Helper()
	db := dbtest.New(t, dbtest.SQLite)
	dsn := filepath.Join(t.TempDir(), "pure.db") + "?_pragma=busy_timeout(120000)&_pragma=foreign_keys(1)&_pragma=journal_mode(WAL)&_pragma=synchronous(OFF)"
	var err error
	db.DB, err = gorm.Open(puresqlite.Open(dsn), &gorm.Config{Logger: logger.Discard, NowFunc: db.Clock.Now})
	require.NoError(t, err)
	pool, err := db.DB.DB()
	require.NoError(t, err)
	require.Contains(t, reflect.TypeOf(pool.Driver()).Elem().PkgPath(), "glebarez")
	t.Cleanup(func() { require.NoError(t, pool.Close()) })
	return db
}

func TestThePureGoSQLiteDriverGivesTheSameResults(t *testing.T) {
	t.Parallel()
	t.Run("keys", func(t *testing.T) {
		db := pureGo(t)
		liveInEachShape(t, db.Server, db.DB, db.Clock)
	})
	t.Run("writes", func(t *testing.T) {
		pure, cgo := pureGo(t), dbtest.New(t, dbtest.SQLite)
		setupMagazine(t, pure)
		setupMagazine(t, cgo)
		for _, w := range writes {
			var results [][]string
			for _, db := range []*dbtest.DB{cgo, pure} {
				db.Clock.Set(dbtest.T1)
				m := w.prepare(t, db)
				db.Clock.Set(dbtest.T2)
				require.NoError(t, w.run(db.DB, m), w.name)
				results = append(results, observe(t, db, magazineTables...).contents(t))
			}
			require.Equal(t, results[0], results[1], w.name)
		}
	})
	t.Run("writers", func(t *testing.T) { mixWithEightWriters(t, pureGo(t), articles) })
}
