package tenants_test

import (
	"context"
	"database/sql"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestLockThenEditThenMoveInOneList(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		board, rows := Board{TenantID: 1, Title: "Plan"}, articles(1, 8)
		for i := range rows {
			board.Cards = append(board.Cards, &Card{TenantID: 1, Title: word(i)})
		}
		dbtest.OK(t, db.Create(&board))
		dbtest.OK(t, db.Create(rows))
		for table, row := range map[string]func(i int) any{
			"articles": func(i int) any { return &Article{ID: rows[i].ID} },
			"cards":    func(i int) any { return &Card{ID: board.Cards[i].ID} },
		} {
			dbtest.Writers(t, writers, func(writer int) (err error) {
				for round := 0; round < 10 && err == nil; round++ {
					err = db.Transaction(func(tx *gorm.DB) error {
						card := row((writer*3 + round) % 8)
						if err := sortable.Lock(tx, card); err != nil {
							return err
						}
						if err := tx.Model(card).Updates(map[string]any{"title": word(round), "views": gorm.Expr("views + 1")}).Error; err != nil {
							return err
						}
						return sortable.MoveTo(tx, card, (writer+round*5)%8)
					})
				}
				return err
			})
			var edits int
			dbtest.OK(t, db.Table(table).Select("SUM(views)").Scan(&edits))
			require.Equal(t, 10*writers, edits)
		}
		requireSound(t, db)
	})
}

func TestLockHoldsTheListOfAKeyOrOfAGroup(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		stored := Article{TenantID: 1, Title: "A"}
		dbtest.OK(t, db.Create(&stored))
		appendTo := func(tenant uint) func(context.Context) error {
			return func(ctx context.Context) error { return db.WithContext(ctx).Create(&Article{TenantID: tenant}).Error }
		}
		lock := func(rows ...any) func(*gorm.DB) error {
			return func(tx *gorm.DB) error { return sortable.Lock(tx, rows...) }
		}
		stale := &Article{ID: stored.ID, TenantID: 2}
		requireWaits(t, db, lock(stale), appendTo(1))
		whileOpen(t, db, lock(stale), writeInManyWays(2))
		requireWaits(t, db, lock(Article{TenantID: 3}), appendTo(3))
		requireWaits(t, db, lock(&Board{TenantID: 1}, []Article{stored, {TenantID: 4}}), appendTo(4))
	})
}

func TestSluggableLockMakesOnlyItsCallersTakeTurns(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		lock := func(tx *gorm.DB) error { return sluggable.Lock(tx, &Article{}) }
		requireWaits(t, db, lock, func(ctx context.Context) error { return db.WithContext(ctx).Transaction(lock) })
		whileOpen(t, db, lock, writeInManyWays(1))
	})
}

func TestRepairIsSafeBesideWriters(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		dbtest.OK(t, db.Create(append(articles(1, 10), articles(2, 10)...)))
		dbtest.OK(t, db.Exec("UPDATE articles SET position = position * 3"))
		dbtest.Writers(t, 1+writers, func(writer int) (err error) {
			for round := 0; round < 6 && err == nil; round++ {
				if writer == 0 {
					_, err = sortable.Repair(db.DB, &Article{})
					continue
				}
				row := Article{TenantID: uint(1 + (writer+round)%3), Title: word(writer)}
				err = errors.Join(db.Create(&row).Error, sortable.MoveToTop(db.DB, &row))
			}
			return err
		})
		requireSound(t, db)
	})
}

func TestADeadlockNamesWhatWasSharedAndTheWayOut(t *testing.T) {
	for name, c := range map[string]struct {
		row           func(n int) any
		subject, hint string
	}{
		"lists": {func(n int) any { return &Article{TenantID: uint(1 + n), Title: "A"} }, "the list of Article TenantID=", "call sortable.Lock first"},
		"slugs": {func(n int) any { return &Post{Title: word(n)} }, "the slug Post.Slug \"w", "in the same order"},
	} {
		t.Run(name, func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				var halfway sync.WaitGroup
				var errs [2]error
				halfway.Add(2)
				dbtest.Writers(t, 2, func(writer int) error {
					errs[writer] = db.Transaction(func(tx *gorm.DB) error {
						assert.NoError(t, tx.Create(c.row(writer)).Error)
						halfway.Done()
						halfway.Wait()
						return tx.Create(c.row(1 - writer)).Error
					})
					return nil
				})
				err := errors.Join(errs[:]...)
				require.True(t, dbtest.IsDeadlock(err), "%v", err)
				require.ErrorContains(t, err, c.subject)
				require.ErrorContains(t, err, c.hint)
				require.Equal(t, 2, count(t, db, "articles")+count(t, db, "posts"), "the other transaction is whole")
			})
		})
	}
}

func TestWritersOfANewNameSurviveEachOthersRollbacks(t *testing.T) {
	eachServer(t, func(t *testing.T, db *dbtest.DB) {
		const rounds = 25
		for round := range rounds {
			dbtest.OK(t, db.Create(&Post{ID: uint(1 + round), Title: "Taken"}))
			dbtest.Writers(t, 8, func(writer int) error {
				post := Post{ID: uint(100 + 8*round + writer), Title: word(round)}
				if writer%2 == 0 {
					return db.Create(&post).Error
				}
				// The insert fails once the lock is held.
				if post.ID = uint(1 + round); !isDuplicate(db, db.Create(&post).Error) {
					return errors.New("no duplicate key")
				}
				return nil
			})
		}
		require.Equal(t, rounds*5, count(t, db, "posts"))
	})
}

func isDuplicate(db *dbtest.DB, err error) bool {
	return err != nil && errors.Is(db.Dialector.(gorm.ErrorTranslator).Translate(err), gorm.ErrDuplicatedKey)
}

// withSnapshots runs a test at each level at which the database checks a snapshot.
func withSnapshots(t *testing.T, test func(t *testing.T, db *dbtest.DB, level *sql.TxOptions)) {
	t.Helper()
	t.Parallel()
	for _, level := range []sql.IsolationLevel{sql.LevelRepeatableRead, sql.LevelSerializable} {
		t.Run(level.String(), func(t *testing.T) {
			eachServer(t, func(t *testing.T, db *dbtest.DB) {
				if db.Server == dbtest.MySQL && (!db.SnapshotIsolation || level == sql.LevelSerializable) {
					t.Skip("no snapshot is checked here")
				}
				test(t, db, &sql.TxOptions{Isolation: level})
			})
		})
	}
}

func TestOneTitleWithRetriesOnSerializationFailures(t *testing.T) {
	withSnapshots(t, func(t *testing.T, db *dbtest.DB, level *sql.TxOptions) {
		var committed atomic.Int64
		dbtest.Writers(t, writers, func(int) error {
			for left := 10; left > 0; {
				err := db.Transaction(func(tx *gorm.DB) error { return createAndTranslate(tx, 1) }, level)
				if err == nil {
					left--
					committed.Add(1)
				} else if !dbtest.IsSerializationFailure(err) {
					return err
				}
			}
			return nil
		})
		require.EqualValues(t, committed.Load(), count(t, db, "articles"))
		requireSound(t, db)
	})
}

func TestOnlyAChangeSinceTheSnapshotFailsAWrite(t *testing.T) {
	withSnapshots(t, func(t *testing.T, db *dbtest.DB, level *sql.TxOptions) {
		root := Page{TenantID: 1, Title: "Root"}
		dbtest.OK(t, db.Create(&root))
		for name, c := range map[string]struct{ meanwhile, inside func(*gorm.DB) *gorm.DB }{
			"list": {
				func(db *gorm.DB) *gorm.DB { return db.Create(&Article{TenantID: 1, Title: "A"}) },
				func(db *gorm.DB) *gorm.DB { return db.Create(&Article{TenantID: 1, Title: "B"}) },
			},
			"slug": {
				func(db *gorm.DB) *gorm.DB { return db.Create(&Post{Title: "Room"}) },
				func(db *gorm.DB) *gorm.DB { return db.Create(&Post{Title: "Room 2"}) },
			},
			"tree": {
				func(db *gorm.DB) *gorm.DB { return db.Create(&Page{TenantID: 1, ParentID: &root.ID, Title: "Leaf"}) },
				func(db *gorm.DB) *gorm.DB { return db.Model(&Page{ID: root.ID}).Update("title", "Trunk") },
			},
		} {
			err := db.Transaction(func(tx *gorm.DB) error {
				dbtest.Snapshot(t, tx, "boards")
				dbtest.OK(t, c.meanwhile(db.DB))
				return c.inside(tx).Error
			}, level)
			require.True(t, dbtest.IsSerializationFailure(err), "%s: %v", name, err)
			require.NoError(t, db.Transaction(func(tx *gorm.DB) error { return c.inside(tx).Error }, level), name)
		}
		if level.Isolation == sql.LevelRepeatableRead { // SERIALIZABLE may fail transactions for sharing an index page.
			require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
				dbtest.Snapshot(t, tx, "articles")
				require.NoError(t, writeInManyWays(2)(db.DB))
				return writeInManyWays(3)(tx)
			}, level))
		}
		requireSound(t, db)
	})
}
