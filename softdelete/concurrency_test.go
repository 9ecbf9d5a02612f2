package softdelete_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

const writers, rounds = 8, 25

// repeat has each writer do the work for all rounds.
func repeat(t *testing.T, work func(writer int, random *rand.Rand) error) {
	t.Helper()
	dbtest.Writers(t, writers, func(writer int) error {
		random := rand.New(rand.NewPCG(uint64(writer), 1))
		for range rounds {
			if err := work(writer, random); err != nil {
				return err
			}
		}
		return nil
	})
}

func TestWritersLeaveEachThreadWholeOrGone(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		posts := *create(t, db, []Post{thread("a"), thread("b"), thread("c")})
		var balance atomic.Int64
		repeat(t, func(_ int, random *rand.Rand) error {
			stale := posts[random.IntN(len(posts))]
			stale.Comments = nil
			switch random.IntN(4) {
			case 0:
				result := db.Delete(&stale)
				balance.Add(result.RowsAffected)
				return result.Error
			case 1:
				result := db.Delete(&Post{}, "name <> ?", stale.Name)
				balance.Add(result.RowsAffected)
				return result.Error
			case 2:
				result := softdelete.Restore(db.DB, &stale)
				balance.Add(-result.RowsAffected)
				return result.Error
			}
			if err := db.Save(&stale).Error; !errors.Is(err, softdelete.ErrDeleted) {
				return err
			}
			return nil
		})
		live := names[Post](t, db.DB)
		assert.Len(t, live, len(posts)-int(balance.Load()))
		want := []string{}
		for _, p := range live {
			want = append(want, p, p+"1", p+"2", p+"1r", p+"2r")
		}
		assert.ElementsMatch(t, want, levels(t, db.DB))
	})
}

func TestWritersCascadeThroughOneTreeWithoutDeadlock(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		for range 3 {
			create(t, db, Folder{Children: []Folder{{Children: make([]Folder, 2)}, {}}})
		}
		repeat(t, func(_ int, random *rand.Rand) error {
			id := 1 + random.IntN(15)
			return errors.Join(db.Delete(&Folder{}, id).Error, softdelete.Restore(db.DB, &Folder{}, id).Error)
		})
		assert.Len(t, names[Folder](t, db.DB), 15)
	})
}

func TestOneOfManyRestoresGetsTheKey(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Shop{}, &Product{})
		for round := range 5 {
			code := fmt.Sprint(round)
			var rows []*Product
			for range writers {
				rows = append(rows, create(t, db, Product{Code: code}))
				dbtest.OK(t, db.Delete(rows[len(rows)-1]))
			}
			var conflicts atomic.Int64
			dbtest.Writers(t, writers, func(writer int) error {
				err := softdelete.Restore(db.DB, rows[writer]).Error
				if errors.Is(err, softdelete.ErrConflict) {
					conflicts.Add(1)
					return nil
				}
				return err
			})
			assert.EqualValues(t, writers-1, conflicts.Load())
			assert.Len(t, names[Product](t, db.Where("code = ?", code)), 1)
		}
	})
}

func TestPurgeTakesNoRowThatIsRestoredMeanwhile(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		posts := make([]Post, 5*writers)
		for i := range posts {
			posts[i] = thread("a")
		}
		dbtest.OK(t, db.Create(posts))
		dbtest.OK(t, db.Session(&gorm.Session{AllowGlobalUpdate: true}).Delete(&Post{}))
		var restored, purged atomic.Int64
		dbtest.Writers(t, writers, func(writer int) error {
			for i := writer; i < len(posts); i += writers {
				result := softdelete.Restore(db.DB, &Post{}, posts[i].ID)
				restored.Add(result.RowsAffected)
				if result.Error != nil {
					return result.Error
				}
				if writer < 2 {
					n, err := softdelete.Purge(db.DB, &Post{}, t2)
					purged.Add(n)
					return err
				}
			}
			return nil
		})
		assert.EqualValues(t, len(posts), restored.Load()+purged.Load())
		assert.Len(t, levels(t, db.DB), 5*int(restored.Load()))
		assert.Len(t, levels(t, db.Unscoped()), 5*int(restored.Load()))
	})
}

func TestParentAndChildAreDeletedAtOnceUnderAKeyOnTheForeignKey(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Shop{}, &Product{})
		create(t, db, Shop{Products: []Product{{Code: "1"}, {Code: "2"}}})
		repeat(t, func(writer int, random *rand.Rand) error {
			model, id := any(&Shop{}), 1
			if writer%2 == 0 {
				model, id = &Product{}, 1+random.IntN(2)
			}
			return errors.Join(db.Delete(model, id).Error, softdelete.Restore(db.DB, model, id).Error)
		})
		assert.Len(t, names[Product](t, db.DB), 2)
	})
}
