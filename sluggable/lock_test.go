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
		Title string `translatable:"true"`
		Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title" translatable:"true"`
	}
	db := open(&Post{})
	dbtest.Must(db.Use(translatable.New("en")))
	dbtest.Must(translatable.Migrate(db, &Post{}))

	post := Post{Title: "Size"}
	err := db.Transaction(func(tx *gorm.DB) error {
		if err := sluggable.Lock(tx, &Post{}); err != nil {
			return err
		}
		if err := tx.Create(&post).Error; err != nil {
			return err
		}
		return translatable.SetAll(tx, &post, translatable.Translations{"de": {"Title": "Größe"}, "fr": {"Title": "Taille"}})
	})
	all, _ := translatable.All(db, &post)
	fmt.Println(all["en"]["Slug"], all["de"]["Slug"], all["fr"]["Slug"], err)
	// Output: size groesse taille <nil>
}

func TestLockLetsTransactionsWriteSlugsMoreThanOnce(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupLocales(db)
		const rounds = 4
		dbtest.Writers(t, 8, func(writer int) (err error) {
			for round := 0; round < rounds && err == nil; round++ {
				err = db.Transaction(func(tx *gorm.DB) error {
					story := Story{Title: string(rune('a' + writer))}
					return errors.Join(
						sluggable.Lock(tx, &Story{}),
						tx.Create(&story).Error,
						translatable.SetAll(tx, &story, translatable.Translations{"de": {"Title": "Kohl"}, "fr": {"Title": "Chou"}}),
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
