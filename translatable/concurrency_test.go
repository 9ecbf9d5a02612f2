package translatable_test

import (
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

const writers, rounds = 8, 10

// mixed runs work in a transaction of the caller's for every other writer. That
// one reads first, so that on MySQL its snapshot is older than its locks.
func mixed(db *dbtest.DB, session *gorm.DB, writer int, work func(*gorm.DB) error) error {
	if writer%2 == 0 {
		return work(session)
	}
	return db.Transact(session, func(tx *gorm.DB) error {
		if db.Server != dbtest.SQLite {
			if err := tx.Table("word_translations").Count(new(int64)).Error; err != nil {
				return err
			}
		}
		return work(tx)
	})
}

// eachRound has all writers do work for the rows with the keys 1 to rounds.
func eachRound(t *testing.T, db *dbtest.DB, session *gorm.DB, work func(tx *gorm.DB, writer int, id uint) error) {
	t.Helper()
	dbtest.Writers(t, writers, func(writer int) (err error) {
		for id := uint(1); id <= rounds && err == nil; id++ {
			err = mixed(db, session, writer, func(tx *gorm.DB) error { return work(tx, writer, id) })
		}
		return err
	})
}

func TestWritersAddTheFirstTranslationAtOnce(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 16)
		eachRound(t, db, in(db, "fr"), func(tx *gorm.DB, writer int, id uint) error {
			if writer < writers/2 {
				return translatable.Set(tx, &Word{ID: id}, "fr", values{"Title": "mot"})
			}
			return tx.Model(&Word{ID: id}).Update("views", -1).Error
		})
		assert.Equal(t, rounds, count(t, db.Table("word_translations")))
		assert.Equal(t, rounds, count(t, in(db, "fr").Model(&Word{}).Where("title = 'mot' AND views = -1")))
	})
}

func TestWritersOfNeighbouringRowsDoNotDeadlock(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 128)
		eachRound(t, db, in(db, "fr"), func(tx *gorm.DB, writer int, id uint) error {
			row := &Word{ID: id*writers + uint(writer)}
			if id%2 == 0 {
				return tx.Model(row).Update("views", gorm.Expr("views + 1")).Error
			}
			return tx.Model(row).Update("title", "mot").Error
		})
		assert.Equal(t, writers*rounds, count(t, db.Table("word_translations")))
	})
}

func TestNoIncrementOfATranslatedNumberIsLost(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 16)
		eachRound(t, db, in(db, "fr"), func(tx *gorm.DB, _ int, id uint) error {
			return tx.Model(&Word{ID: id}).Update("views", gorm.Expr("views + 1")).Error
		})
		assert.Equal(t, rounds, count(t, in(db, "fr").Model(&Word{}).Where("views = id + ?", writers)))
		assert.Equal(t, 16, count(t, db.Model(&Word{}).Where("views = id")))
	})
}

func TestOneWriterWinsAConditionOnATranslation(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 16)
		var won atomic.Int64
		eachRound(t, db, in(db, "fr"), func(tx *gorm.DB, writer int, id uint) error {
			result := tx.Model(&Word{ID: id}).Where("title LIKE 'word%'").Update("title", "mot "+strconv.Itoa(writer))
			won.Add(result.RowsAffected)
			return result.Error
		})
		assert.EqualValues(t, rounds, won.Load())
	})
}

func TestWritersUpsertOneNewRowInManyLocales(t *testing.T) {
	locales := []string{"de", "fr", "es", "it", "nl", "pl", "pt", "sv"}
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		eachRound(t, db, db.DB, func(tx *gorm.DB, writer int, id uint) error {
			conflict := clause.OnConflict{UpdateAll: true}
			return tx.Clauses(translatable.In(locales[writer]), conflict).Create(&Word{ID: id, Title: locales[writer]}).Error
		})
		assert.Equal(t, writers*rounds, count(t, db.Table("word_translations").Where("title = locale")))
		// Only the writer that made the row stored Views, which the others saw as a fallback.
		assert.Equal(t, rounds, count(t, db.Table("words").Joins("JOIN word_translations t ON t.word_id = words.id AND t.locale = words.title").Where("t.views = 0")))
	})
}

func TestForUpdateHoldsTheRowAndShowsItsLatestText(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Word{})
		fill(t, db, 16)
		lock := clause.Locking{Strength: clause.LockingStrengthUpdate}
		if db.Server == dbtest.SQLite { // Its driver drops the clause.
			assert.Equal(t, "word 1", load[Word](t, in(db, "fr").Clauses(lock), 1).Title)
			return
		}
		eachRound(t, db, in(db, "fr"), func(tx *gorm.DB, _ int, _ uint) error {
			return tx.Transaction(func(tx *gorm.DB) error {
				var row Word
				if err := tx.Clauses(lock).First(&row, 1).Error; err != nil {
					return err
				}
				row.Views++
				return tx.Save(&row).Error
			})
		})
		assert.Equal(t, 1+writers*rounds, load[Word](t, in(db, "fr"), 1).Views)

		require.NoError(t, in(db, "de-AT").Transaction(func(tx *gorm.DB) error {
			held := lock
			if db.Server == dbtest.Postgres {
				held.Table.Name = clause.CurrentTable
			}
			load[Word](t, tx.Clauses(held), 2)
			lock.Options = clause.LockingOptionsNoWait
			require.Error(t, db.Clauses(lock).First(&Word{}, 2).Error)
			load[Word](t, db.Clauses(lock), 3)
			lock.Options = clause.LockingOptionsSkipLocked
			assert.Equal(t, []uint{1, 3}, pluck[uint](t, in(db, "fr").Model(&Word{}).Clauses(lock).Order("id").Limit(2), "id"))
			return nil
		}))
	})
}

func TestAWriteSeesWhatWasCommittedSinceItsTransactionBegan(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		if db.Server == dbtest.SQLite {
			t.Skip("a SQLite transaction cannot write once its snapshot is old")
		}
		lt := words(t, db)
		require.NoError(t, in(db, "lt").Transaction(func(tx *gorm.DB) error {
			stale := load[Word](t, tx, 1)
			dbtest.OK(t, lt.Where("id = 1").Update("title", "Valgis"))
			dbtest.OK(t, db.Model(&Word{ID: 4}).Update("views", 50))
			dbtest.OK(t, lt.Where("id IN (2, 3)").Update("title", "Kitas"))

			assert.Zero(t, dbtest.OK(t, tx.Model(&Word{}).Where("title = ?", "Alfabetas").Update("shelf", 9)))
			assert.Zero(t, dbtest.OK(t, tx.Where("title = ?", "Kopustai").Delete(&Word{})))
			dbtest.OK(t, tx.Model(&Word{ID: 4}).Update("views", gorm.Expr("views + 1")))
			return tx.Save(stale).Error
		}))
		assert.Equal(t, "Maistas", load[Word](t, in(db, "lt"), 1).Title)
		assert.Equal(t, 51, load[Word](t, in(db, "lt"), 4).Views)
	})
}
