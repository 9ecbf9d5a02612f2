package together_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// holder is an open transaction on PostgreSQL.
type holder struct {
	*gorm.DB
	db  *dbtest.DB
	pid int
}

func hold(t *testing.T, db *dbtest.DB) holder {
	t.Helper()
	h := holder{DB: db.Begin(), db: db}
	t.Cleanup(func() { h.Rollback() })
	dbtest.OK(t, h.Raw("SELECT pg_backend_pid()").Scan(&h.pid))
	return h
}

// blocks reports whether another transaction waits for this one.
func (h holder) blocks(t *testing.T) bool {
	t.Helper()
	return count(t, h.db, "pg_stat_activity WHERE wait_event_type = 'Lock' AND ? = ANY(pg_blocking_pids(pid))", h.pid) > 0
}

// behindEachRow opens one transaction for each row of a table, which updates the row to
// the values that it has. It then runs work, and commits each transaction that work waits for.
func behindEachRow(t *testing.T, db *dbtest.DB, table string, work func() error) (waits int) {
	t.Helper()
	var column string
	dbtest.OK(t, db.Raw("SELECT attname FROM pg_attribute WHERE attrelid = CAST(? AS regclass) AND attnum = 1", table).Scan(&column))
	var rows []string
	dbtest.OK(t, db.Raw("SELECT CAST(ctid AS text) FROM "+table).Scan(&rows))
	var holders []holder
	for _, row := range rows {
		h := hold(t, db)
		require.EqualValues(t, 1, dbtest.OK(t, h.Exec(fmt.Sprintf("UPDATE %s SET %q = %[2]q WHERE ctid = CAST(CAST(? AS text) AS tid)", table, column), row)))
		holders = append(holders, h)
	}
	done := make(chan error, 1)
	go func() { done <- work() }()
	for deadline := time.Now().Add(patience); len(done) == 0; time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "the write does not end")
		if i := slices.IndexFunc(holders, func(h holder) bool { return h.blocks(t) }); i >= 0 {
			dbtest.OK(t, holders[i].Commit())
			holders, waits = slices.Delete(holders, i, i+1), waits+1
		}
	}
	for _, h := range holders {
		dbtest.OK(t, h.Commit())
	}
	require.NoError(t, <-done)
	return waits
}

// requireSameBehindEachRow compares a write that waits for nothing with one that waits for
// every row that it reaches in a table. prepare fills the tables and returns the write.
func requireSameBehindEachRow(t *testing.T, db *dbtest.DB, tables, held []string, prepare func() func() error) (waits int) {
	t.Helper()
	afresh := func() func() error {
		db.Clock.Set(dbtest.T1)
		defer db.Clock.Set(dbtest.T2)
		db.Empty(tables...)
		dbtest.OK(t, db.Exec("SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S' AND relnamespace = CAST(? AS regnamespace)", db.Schema()))
		return prepare()
	}
	require.NoError(t, afresh()())
	want := observe(t, db, tables...).contents(t)
	for _, table := range held {
		waits += behindEachRow(t, db, table, afresh())
		require.Equal(t, want, observe(t, db, tables...).contents(t), "behind the rows of %s", table)
	}
	return waits
}

// withLookups plans statements as for large tables, with an index lookup for each row.
// PostgreSQL runs a plan again for a row that it has waited for, so the plan matters.
func withLookups(db *dbtest.DB) *dbtest.DB {
	for _, setting := range []string{"enable_hashjoin", "enable_mergejoin", "enable_seqscan", "jit"} {
		db = db.WithSetting(setting, "off")
	}
	return db
}

func TestAWriteThatWaitsForItsRowsGivesTheSameResult(t *testing.T) {
	t.Parallel()
	db := withLookups(dbtest.New(t, dbtest.Postgres))
	setupMagazine(t, db)
	for _, w := range writes {
		t.Run(w.name, func(t *testing.T) {
			waits := requireSameBehindEachRow(t, db, magazineTables, []string{"sections", "articles", "article_translations", "credits"}, func() func() error {
				m := w.prepare(t, db)
				return func() error { return w.run(db.DB, m) }
			})
			if !strings.HasPrefix(w.name, "Create") { // A new row may need no stored one.
				require.Positive(t, waits)
			}
		})
	}
}

// Card has a composite key, and no unique index on its position.
type Card struct {
	Tenant   int `gorm:"primaryKey;autoIncrement:false"`
	Number   int `gorm:"primaryKey;autoIncrement:false"`
	Lane     int
	Title    string            `gorm:"size:100;index" translatable:"true"`
	Slug     string            `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history"`
	Position sortable.Position `sortable:"position;group:Lane"`
	timestampable.Timestamps
	softdelete.Deletable
}

func cards(lane int, title string, numbers ...int) []*Card {
	var all []*Card
	for _, number := range numbers {
		all = append(all, &Card{Tenant: 1, Number: number, Lane: lane, Title: title})
	}
	return all
}

func upsertCards(db *gorm.DB, rows []*Card) error {
	key := []clause.Column{{Name: "tenant"}, {Name: "number"}}
	return db.Clauses(clause.OnConflict{Columns: key, DoUpdates: clause.AssignmentColumns([]string{"title", "lane"})}).Create(rows).Error
}

// cardWrites name several rows by key. Cards 1 to 7 stand in lane 1, where 2 and 4 are deleted.
var cardWrites = map[string]func(db *gorm.DB) error{
	"Restore": func(db *gorm.DB) error { return softdelete.Restore(db, cards(0, "", 2, 4)).Error },
	"Delete":  func(db *gorm.DB) error { return db.Delete(cards(0, "", 1, 5)).Error },
	"Delete by Where": func(db *gorm.DB) error {
		return db.Where("number IN (1, 3)").Delete(&Card{}).Error
	},
	"Update":                   func(db *gorm.DB) error { return db.Model(cards(0, "", 1, 5)).Update("lane", 2).Error },
	"Save":                     func(db *gorm.DB) error { return db.Save(cards(2, "New", 1, 5, 8)).Error },
	"Reorder":                  func(db *gorm.DB) error { return sortable.Reorder(db, &Card{}, cards(0, "", 6, 1, 5)) },
	"Purge":                    func(db *gorm.DB) error { return errorOf(softdelete.Purge(db, &Card{}, dbtest.T4)) },
	"upsert into another lane": func(db *gorm.DB) error { return upsertCards(db, cards(2, "New", 1, 5)) },
	"upsert in place":          func(db *gorm.DB) error { return upsertCards(db, cards(1, "New", 5)) },
	"Update in a locale": func(db *gorm.DB) error {
		return inGerman(db).Model(&Card{}).Where("title = ?", "Karte").Update("lane", 2).Error
	},
	"a read that locks, in a locale": func(db *gorm.DB) error {
		var found []Card
		err := inGerman(db).Clauses(clause.Locking{Strength: "UPDATE"}).Where("title = ?", "Karte").Find(&found).Error
		if err == nil && len(found) != 5 {
			err = fmt.Errorf("found %d cards", len(found))
		}
		return err
	},
}

func TestAWriteThatWaitsLeavesOutNoRowThatItNames(t *testing.T) {
	t.Parallel()
	db := withLookups(dbtest.New(t, dbtest.Postgres)).With(allFive()...).Setup([]any{&Card{}}, sluggable.Migrate, sortable.Migrate, translatable.Migrate)
	for name, write := range cardWrites {
		t.Run(name, func(t *testing.T) {
			waits := requireSameBehindEachRow(t, db, []string{"card_translations", "cards_slug_history", "cards"}, []string{"cards"}, func() func() error {
				dbtest.OK(t, db.Create(cards(1, "Card", 1, 2, 3, 4, 5, 6, 7)))
				dbtest.OK(t, inGerman(db.DB).Model(&Card{}).Where("lane = 1").Update("title", "Karte"))
				dbtest.OK(t, db.Delete(cards(0, "", 2, 4)))
				return func() error { return write(db.DB) }
			})
			require.Positive(t, waits)
		})
	}
}

// A write finds nothing to shift, waits for its row, and then finds it moved. If it
// took its slug before the rows to shift, it would deadlock with a rename of one.
func TestAWriteWhoseRowHasMovedMeanwhileKeepsTheLockingOrder(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.Postgres).With(allFive()...).Setup([]any{&Post{}}, migrations...)
	dbtest.OK(t, db.Create([]*Post{{ListID: 1, Title: "A"}, {ListID: 1, Title: "B"}, {ListID: 1, Title: "C"}}))
	mover, renamer := hold(t, db), hold(t, db)
	require.NoError(t, sortable.Swap(mover.DB, &Post{ID: 1}, &Post{ID: 3}))
	dbtest.OK(t, renamer.Exec("SELECT 1 FROM posts WHERE id = 2 FOR UPDATE"))
	untilBlockedBy := func(h holder) {
		require.Eventually(t, func() bool { return h.blocks(t) }, patience, time.Millisecond, "the write does not wait")
	}

	done := make(chan error, 1)
	go func() { // A caller's transaction, as the library would run one of its own again.
		done <- db.Transaction(func(tx *gorm.DB) error {
			return tx.Model(&Post{ID: 1}).Updates(map[string]any{"title": "New", "position": 0}).Error
		})
	}()
	untilBlockedBy(mover)
	dbtest.OK(t, mover.Commit())
	untilBlockedBy(renamer)
	dbtest.OK(t, renamer.Model(&Post{ID: 2}).Update("title", "New"))
	dbtest.OK(t, renamer.Commit())
	require.NoError(t, <-done)

	var slugs []string
	dbtest.OK(t, db.Model(&Post{}).Order("position").Pluck("slug", &slugs))
	require.Equal(t, []string{"new-1", "c", "new"}, slugs)
	requireWholeLists(t, db, "posts", "list_id")
}
