package softdelete_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

func purge(t *testing.T, db *gorm.DB, model any, before time.Time) int64 {
	t.Helper()
	n, err := softdelete.Purge(db, model, before)
	require.NoError(t, err)
	return n
}

func TestPurgeRemovesOldDeletionsWithAllBelowThem(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a, b := create(t, db, thread("a")), create(t, db, thread("b"))
		create(t, db, Post{Name: "live"})
		dbtest.OK(t, db.Delete(a))
		late := create(t, db, Comment{PostID: a.ID, Name: "late"})
		db.Clock.Set(t2)
		dbtest.OK(t, db.Delete(late))
		dbtest.OK(t, db.Delete(b))

		assert.Zero(t, purge(t, db.DB, &Post{}, t1))
		assert.EqualValues(t, 1, purge(t, db.DB, &Post{}, t2))
		assert.Equal(t, []string{"b", "live", "b1", "b2", "b1r", "b2r"}, levels(t, db.Unscoped()))
		assert.EqualValues(t, 1, purge(t, db.DB, Post{}, t4))
		assert.Equal(t, []string{"live"}, levels(t, db.Unscoped()))
	})
}

func TestPurgeHonoursConditions(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Note{})
		notes := *create(t, db, []Note{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}, {Name: "live"}})
		dbtest.OK(t, db.Delete(notes[:4]))
		assert.EqualValues(t, 1, purge(t, db.Where("name = ?", "live").Or("name = ?", "a").Order("name DESC"), &Note{}, t2))
		assert.EqualValues(t, 1, purge(t, db.DB, &notes[1], t2))
		scope := func(db *gorm.DB) *gorm.DB { return db.Where("name <> ?", "d") }
		assert.EqualValues(t, 1, purge(t, db.Scopes(scope), &Note{}, t2))
		assert.Equal(t, []string{"d", "live"}, names[Note](t, db.Unscoped()))

		_, err := softdelete.Purge(db.Limit(1), &Note{}, t2)
		require.ErrorIs(t, err, softdelete.ErrUnsupported)
		_, err = softdelete.Purge(db.Session(&gorm.Session{DryRun: true}), &Note{}, t2)
		require.ErrorIs(t, err, gorm.ErrDryRunModeUnsupported)
		require.ErrorIs(t, db.Transaction(func(tx *gorm.DB) error {
			assert.EqualValues(t, 1, purge(t, tx, &Note{}, t2))
			return assert.AnError
		}), assert.AnError)
		assert.Equal(t, 2, count(t, db, "notes"))
	})
}

type Seat struct {
	Row    string `gorm:"primaryKey;size:8"`
	Number int    `gorm:"primaryKey;autoIncrement:false"`
	softdelete.Deletable
}

func TestPurgeWorksInChunks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Seat{})
		seats := make([]Seat, 2600)
		for i := range seats {
			seats[i] = Seat{Row: string(rune('a' + i%7)), Number: i}
		}
		dbtest.OK(t, db.Create(seats))
		dbtest.OK(t, db.Delete(&Seat{}, "number >= 100"))
		deletes := 0
		for _, sql := range db.Statements(func() { assert.EqualValues(t, 2500, purge(t, db.DB, &Seat{}, t2)) }) {
			if strings.HasPrefix(sql, "SELECT") {
				assert.Contains(t, sql, "LIMIT 1000")
			}
			deletes += strings.Count(sql, "DELETE ")
		}
		assert.Equal(t, 3, deletes)
		assert.Equal(t, 100, count(t, db, "seats"))
	})
}

func TestAFailedHardDeleteKeepsTheChildren(t *testing.T) {
	type Pin struct {
		ID     uint
		PostID uint
		Post   Post
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Post{}, &Comment{}, &Reply{}, &Pin{})
		a := create(t, db, thread("a"))
		create(t, db, Pin{PostID: a.ID})
		dbtest.OK(t, db.Delete(a))
		require.Error(t, db.Session(&gorm.Session{SkipDefaultTransaction: true}).Unscoped().Delete(a).Error)
		n, err := softdelete.Purge(db.DB, &Post{}, t2)
		require.Error(t, err)
		assert.Zero(t, n)
		assert.Equal(t, threadA, levels(t, db.Unscoped()))
	})
}

type Ledger struct {
	ID      uint
	Entries []Entry `softdelete:"cascade"`
	softdelete.Deletable
}

type Entry struct {
	ID        uint
	LedgerID  *uint
	DeletedAt *time.Time `softdelete:"at;hard:never"`
}

func TestHardNeverForbidsEveryRemoval(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Ledger{}, &Entry{})
		ledger := create(t, db, Ledger{Entries: make([]Entry, 1)})
		dbtest.OK(t, db.Delete(ledger))
		for _, model := range []any{&Entry{}, &Ledger{}} {
			require.ErrorIs(t, db.Unscoped().Where("1 = 1").Delete(model).Error, softdelete.ErrHardDeleteForbidden)
			_, err := softdelete.Purge(db.DB, model, t2)
			require.ErrorIs(t, err, softdelete.ErrHardDeleteForbidden)
			assert.ErrorContains(t, err, "Entry is tagged hard:never")
		}
		assert.Equal(t, 2, count(t, db, "ledgers")+count(t, db, "entries"))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Unscoped().Delete(create(t, db, Ledger{}))), "it has no entry to protect")
	})
}

type Mail struct {
	ID        uint
	Name      string
	Files     []File     `softdelete:"cascade"`
	DeletedAt *time.Time `softdelete:"at;hard:second"`
}

type File struct {
	ID     uint
	MailID uint
	Name   string
	softdelete.Deletable
}

func TestHardSecondRemovesALoadedRowThatIsDeleted(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Mail{}, &File{})
		a := create(t, db, Mail{Name: "a", Files: []File{{Name: "a"}}})
		b := create(t, db, Mail{Name: "b", Files: []File{{Name: "b"}}})
		loadedLive := *a
		dbtest.OK(t, db.Delete(a))

		assert.Zero(t, dbtest.OK(t, db.Delete(&Mail{}, a.ID)))
		assert.Zero(t, dbtest.OK(t, db.Where("name = ?", "a").Delete(&Mail{})))
		assert.Zero(t, dbtest.OK(t, db.Delete(&loadedLive)))
		assert.Zero(t, dbtest.OK(t, db.Where("name = ?", "other").Delete(a)))
		assert.Equal(t, 2, count(t, db, "mails"))

		assert.EqualValues(t, 2, dbtest.OK(t, db.Delete([]*Mail{a, b})))
		assert.Equal(t, []string{"b"}, names[Mail](t, db.Unscoped()))
		assert.Equal(t, []string{"b"}, names[File](t, db.Unscoped()))
		assert.Empty(t, names[File](t, db.DB))

		// The copy says deleted, but the stored row is live again.
		dbtest.OK(t, softdelete.Restore(db.DB, &Mail{}, b.ID))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(b)))
		assert.Equal(t, 1, count(t, db, "mails"))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(b)))
		assert.Zero(t, count(t, db, "mails")+count(t, db, "files"))
	})
}
