package sortable_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func ExampleLock() {
	type Card struct {
		ID       uint
		BoardID  uint
		Title    string
		Position sortable.Position `sortable:"position;group:BoardID"`
	}
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Card{}))
	cards := []Card{{BoardID: 1, Title: "Plan"}, {BoardID: 1, Title: "Do"}}
	dbtest.Must(db.Create(cards).Error)

	card := &cards[1]
	err := db.Transaction(func(tx *gorm.DB) error {
		if err := sortable.Lock(tx, card); err != nil {
			return err
		}
		if err := tx.Model(card).Update("title", "Do first").Error; err != nil {
			return err
		}
		return sortable.MoveToTop(tx, card)
	})
	fmt.Println(card.Title, card.Position, err)
	// Output: Do first 0 <nil>
}

func TestLockRefusesWhatItCannotHold(t *testing.T) {
	type Plain struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.ErrorIs(t, sortable.Lock(db.DB, &Card{}), sortable.ErrNotRegistered)
		rows := fill[Card](t, setup(db, &Card{}), "AB")
		require.ErrorIs(t, sortable.Lock(db.DB, rows["A"]), gorm.ErrInvalidTransaction)
		dbtest.OK(t, db.Delete(rows["B"]))
		require.NoError(t, db.Transaction(func(tx *gorm.DB) error {
			require.ErrorIs(t, sortable.Lock(tx, &Card{ID: 999}), gorm.ErrRecordNotFound)
			require.ErrorIs(t, sortable.Lock(tx.Where("list = 2"), rows["A"]), gorm.ErrRecordNotFound)
			require.ErrorIs(t, sortable.Lock(tx, &Plain{}), sortable.ErrUnsupported)
			require.ErrorIs(t, sortable.Lock(tx, (*Card)(nil)), gorm.ErrInvalidValue)
			require.ErrorIs(t, sortable.Lock(tx, nil), gorm.ErrModelValueRequired)
			return errors.Join(sortable.Lock(tx), sortable.Lock(tx, rows["A"], rows["B"], Card{List: 3}))
		}))
		assert.Equal(t, "A", order[Card](t, db))
	})
}
