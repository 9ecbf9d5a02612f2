package timestampable_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Forum struct {
	gorm.Model
}

type Post struct {
	ID       uint
	ForumID  *uint
	Forum    *Forum `timestampable:"touch"`
	Title    string
	Comments []Comment
	timestampable.Timestamps
}

type Comment struct {
	ID     uint
	PostID *uint
	Post   *Post `timestampable:"touch"`
	Body   string
}

func setupForum(t *testing.T, db *dbtest.DB) (*Forum, *Post, *Post) {
	t.Helper()
	setup(db, &Forum{}, &Post{}, &Comment{})
	forum := create(t, db, Forum{})
	return forum, create(t, db, Post{ForumID: &forum.ID}), create(t, db, Post{})
}

func updated(t *testing.T, db *dbtest.DB, forum *Forum, posts ...*Post) []time.Time {
	t.Helper()
	times := []time.Time{load[Forum](t, db, forum.ID).UpdatedAt.UTC()}
	for _, post := range posts {
		times = append(times, load[Post](t, db, post.ID).UpdatedAt.UTC())
	}
	return times
}

func TestTouchGoesUpTheChainAndToBothParentsOfAMove(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		forum, first, second := setupForum(t, db)
		comment := create(t, db, Comment{PostID: &first.ID})

		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(comment).Update("body", "edited"))
		assert.Equal(t, []time.Time{t2, t2, t1}, updated(t, db, forum, first, second))

		db.Clock.Set(t3)
		dbtest.OK(t, db.Save(comment))
		assert.Equal(t, []time.Time{t2, t2, t1}, updated(t, db, forum, first, second), "nothing changed")

		dbtest.OK(t, db.Model(comment).Update("post_id", second.ID))
		assert.Equal(t, []time.Time{t3, t3, t3}, updated(t, db, forum, first, second))
	})
}

func TestAParentThatSavesItsChildGetsItsNewStamp(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		forum, post, _ := setupForum(t, db)
		db.Clock.Set(t2)
		require.NoError(t, db.Model(post).Association("Comments").Append(&Comment{}))
		assert.Equal(t, t2, post.UpdatedAt.UTC())

		db.Clock.Set(t3)
		dbtest.OK(t, db.Save(post))
		assert.Equal(t, []time.Time{t2, t2}, updated(t, db, forum, post), "its loaded children exist already")
	})
}

func TestTouchMovesOnlyUpdateStamps(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		forum, post, other := setupForum(t, db)
		db.Clock.Set(t2)
		post.Title = "not saved"
		require.NoError(t, timestampable.Touch(db.DB, post))
		assert.Equal(t, t2, post.UpdatedAt.UTC())
		assert.Equal(t, []time.Time{t2, t2, t1}, updated(t, db, forum, post, other))
		stored := load[Post](t, db, post.ID)
		assert.Equal(t, t1, stored.CreatedAt.UTC())
		assert.Empty(t, stored.Title)
		require.NoError(t, timestampable.Touch(db.DB, post), "an unchanged row is still found")
	})
}

func TestTouchRefusesWhatItCannotStamp(t *testing.T) {
	type Plain struct{ ID uint }
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.ErrorIs(t, timestampable.Touch(db.DB, &Post{ID: 1}), timestampable.ErrNotRegistered)
		require.ErrorIs(t, timestampable.Migrate(db.DB, &Post{}), timestampable.ErrNotRegistered)
		forum, post, _ := setupForum(t, db)
		dbtest.OK(t, db.Delete(forum))

		require.ErrorIs(t, timestampable.Touch(db.DB, &Post{ID: 999}), gorm.ErrRecordNotFound)
		require.ErrorIs(t, timestampable.Touch(db.DB, &Post{}), gorm.ErrPrimaryKeyRequired)
		require.ErrorIs(t, timestampable.Touch(db.DB, *post), gorm.ErrInvalidValue)
		require.ErrorIs(t, timestampable.Touch(db.DB, (*Post)(nil)), gorm.ErrInvalidValue)
		require.ErrorIs(t, timestampable.Touch(db.DB, nil), gorm.ErrInvalidValue)
		require.ErrorIs(t, timestampable.Touch(db.DB, &Plain{ID: 1}), timestampable.ErrUnsupported)
		require.ErrorIs(t, timestampable.Touch(db.DB, forum), gorm.ErrRecordNotFound)
		require.NoError(t, timestampable.Touch(db.Unscoped(), forum))
	})
}

func TestACycleOfTouchesEnds(t *testing.T) {
	type Node struct {
		ID       uint
		ParentID *uint
		Parent   *Node `timestampable:"touch"`
		Name     string
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Node{})
		a := create(t, db, Node{})
		b := create(t, db, Node{ParentID: &a.ID})
		dbtest.OK(t, db.Model(a).Update("parent_id", b.ID))
		db.Clock.Set(t2)
		dbtest.OK(t, db.Model(b).Update("name", "b"))
		assert.Equal(t, t2, load[Node](t, db, a.ID).UpdatedAt.UTC())
	})
}

func TestWritersThatTouchOneChainDoNotDeadlock(t *testing.T) {
	dbtest.EachIsolation(t, func(t *testing.T, db *dbtest.DB) {
		forum, first, second := setupForum(t, db)
		dbtest.OK(t, db.Model(second).Update("forum_id", forum.ID))
		posts := []uint{first.ID, second.ID}
		db.Clock.Set(t2)
		dbtest.Writers(t, 8, func(writer int) error {
			for i := range 15 {
				comment := &Comment{PostID: &posts[(writer+i)%2]}
				if err := db.Create(comment).Error; err != nil {
					return err
				}
				if err := db.Model(&Comment{ID: comment.ID}).Update("post_id", posts[(writer+i+1)%2]).Error; err != nil {
					return err
				}
				if err := db.Save(&Post{ID: posts[i%2], ForumID: &forum.ID, Comments: []Comment{{ID: comment.ID}}}).Error; err != nil {
					return err
				}
			}
			return nil
		})
		assert.Equal(t, []time.Time{t2, t2, t2}, updated(t, db, forum, first, second))
	})
}
