package sluggable_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func ExampleLock() {
	type Post struct {
		ID    uint
		Title string
		Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title"`
	}
	db := open(&Post{})

	// Another import may have the same titles in another order.
	err := db.Transaction(func(tx *gorm.DB) error {
		if err := sluggable.Lock(tx, &Post{}); err != nil {
			return err
		}
		for _, title := range []string{"Size", "Colour", "Size"} {
			post := Post{Title: title}
			if err := tx.Create(&post).Error; err != nil {
				return err
			}
			fmt.Println(post.Slug)
		}
		return nil
	})
	fmt.Println(err)
	// Output:
	// size
	// colour
	// size-1
	// <nil>
}

func TestLockLetsTransactionsWriteSlugsMoreThanOnce(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		const rounds = 4
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for round := 0; round < rounds && err == nil; round++ {
				err = db.Transaction(func(tx *gorm.DB) error {
					if err := sluggable.Lock(tx, &Story{}); err != nil {
						return err
					}
					// Half of the writers take the two slugs in the opposite order.
					story, titles := Story{Title: string(rune('a' + writer))}, []string{"Kohl", "Chou"}
					return errors.Join(
						tx.Create(&story).Error,
						translatable.Set(tx, &story, "de", translatable.Values{"Title": titles[writer%2]}),
						translatable.Set(tx, &story, "fr", translatable.Values{"Title": titles[1-writer%2]}),
					)
				})
			}
			return err
		})
		var distinct int64
		dbtest.OK(t, db.Table("story_translations").Distinct("slug").Count(&distinct))
		assert.EqualValues(t, 2*8*rounds, distinct)
	})
}

func TestLockNeedsATransactionAndPassesOverAModelWithoutASlug(t *testing.T) {
	type Plain struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.ErrorIs(t, sluggable.Lock(db.DB, &Story{}), sluggable.ErrNotRegistered)
		setupLocales(db)
		require.ErrorIs(t, sluggable.Lock(db.DB, &Story{}), gorm.ErrInvalidTransaction)
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error { return sluggable.Lock(tx, &Plain{}) }))
	})
}
