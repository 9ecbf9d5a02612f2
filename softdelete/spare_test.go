package softdelete_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

func TestPurgePassesOverARowWithALiveOneBelowIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a, b, c := create(t, db, thread("a")), create(t, db, thread("b")), create(t, db, thread("c"))
		create(t, db, thread("d"))
		dbtest.OK(t, db.Where("1 = 1").Delete(&Post{}))
		dbtest.OK(t, softdelete.Restore(db.DB, &a.Comments[0]))
		dbtest.OK(t, softdelete.Restore(db.DB, &b.Comments[1].Replies[0]))
		create(t, db, Comment{PostID: c.ID, Name: "late"})

		assert.EqualValues(t, 1, purge(t, db.DB, &Post{}, t2))
		assert.Zero(t, purge(t, db.DB, &Post{}, t2))
		assert.Equal(t, []string{"a1", "late", "a1r", "b2r"}, levels(t, db.DB))
		assert.EqualValues(t, 2, dbtest.OK(t, softdelete.Restore(db.DB, []*Post{a, b})))
		assert.Equal(t, []string{"a", "b", "a1", "a2", "b1", "b2", "late", "a1r", "a2r", "b1r", "b2r"}, levels(t, db.DB))

		dbtest.OK(t, db.Unscoped().Delete(c))
		assert.Equal(t, []string{"a1", "a2", "b1", "b2"}, names[Comment](t, db.Unscoped()))
	})
}

func TestPurgeKeepsTheAncestorsOfALiveRowAndTakesTheOtherBranches(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		for _, parentOfTop := range []any{nil, 2} {
			chain(t, db, 5)
			dbtest.OK(t, db.Model(&Folder{ID: 1}).Update("parent_id", parentOfTop))
			dbtest.OK(t, db.Delete(&Folder{}, 1))
			dbtest.OK(t, db.Exec("UPDATE folders SET deleted_at = NULL WHERE id = 3"))
			assert.EqualValues(t, 2, purge(t, db.DB, &Folder{}, t2))
			assert.Equal(t, []string{"1", "2", "3"}, names[Folder](t, db.Unscoped()))
			dbtest.OK(t, db.Unscoped().Delete(&Folder{}, 1))
		}
	})
}

func TestPurgeKeepsTheParentThatAKeptRowBelongsTo(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Address{}, &Account{}, &Passport{}, &Photo{})
		kept := create(t, db, Account{Name: "kept", Address: &Address{Name: "shared"}, Photos: []Photo{{Name: "live"}}})
		create(t, db, Account{Name: "gone", AddressID: kept.AddressID})
		dbtest.OK(t, db.Where("1 = 1").Delete(&Account{}))
		dbtest.OK(t, softdelete.Restore(db.DB, &kept.Photos[0]))
		assert.EqualValues(t, 1, purge(t, db.DB, &Account{}, t2))
		assert.Equal(t, []string{"kept"}, names[Account](t, db.Unscoped()))
		assert.Equal(t, []string{"shared"}, names[Address](t, db.Unscoped()))
		assert.Equal(t, []string{"live"}, names[Photo](t, db.DB))
	})
}

func TestHardSecondPassesOverARowWithALiveOneBelowIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Mail{}, &File{})
		a := create(t, db, Mail{Name: "a", Files: []File{{Name: "a1"}, {Name: "a2"}}})
		b := create(t, db, Mail{Name: "b", Files: []File{{Name: "b1"}}})
		dbtest.OK(t, db.Delete([]*Mail{a, b}))
		dbtest.OK(t, softdelete.Restore(db.DB, &a.Files[0]))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete([]*Mail{a, b})))
		assert.Zero(t, dbtest.OK(t, db.Delete(a)))
		assert.Equal(t, []string{"a"}, names[Mail](t, db.Unscoped()))
		assert.Equal(t, []string{"a1", "a2"}, names[File](t, db.Unscoped()))
		assert.Equal(t, []string{"a1"}, names[File](t, db.DB))
	})
}

func TestPurgeCountsATreeThatSpansItsPages(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		top := create(t, db, Folder{Children: append(make([]Folder, 1100), Folder{Name: "unmatched"})})
		dbtest.OK(t, db.Delete(top))
		assert.EqualValues(t, 1101, purge(t, db.Where("name = ''"), &Folder{}, t2))
		assert.Zero(t, count(t, db, "folders"))
	})
}
