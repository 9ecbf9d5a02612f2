package sluggable_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Topic struct {
	ID       uint
	ParentID *uint
	Parent   *Topic
	Name     string
	Slug     string            `gorm:"size:100;uniqueIndex" sluggable:"from:Name;parent:Parent;history"`
	Position sortable.Position `sortable:"position;group:ParentID"`
	timestampable.Timestamps
	softdelete.Deletable
}

func setupAll(db *dbtest.DB, models ...any) {
	db.With(timestampable.New(), sortable.New(), sluggable.New(), softdelete.New()).Setup(models, softdelete.Migrate, sortable.Migrate, sluggable.Migrate)
}

func TestASoftDeletedRowKeepsSlugAndHistoryUntilPurged(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Topic{})
		topic := create(t, db, Topic{Name: "red"})
		dbtest.OK(t, db.Model(topic).Update("name", "blue"))
		dbtest.OK(t, db.Delete(topic))
		findsNothing[Topic](t, db.DB, "red")
		findsNothing[Topic](t, db.DB, "blue")
		dbtest.OK(t, db.Create([]*Topic{{Name: "red"}, {Name: "blue"}}))
		assert.Equal(t, []string{"blue", "red-1", "blue-1"}, slugs(t, db, "topics"))
		match, err := sluggable.Find(db.Clauses(softdelete.WithDeleted()), &Topic{}, "red")
		require.NoError(t, err)
		assert.Equal(t, moved("blue"), match)

		dbtest.OK(t, softdelete.Restore(db.DB, topic))
		assert.Equal(t, moved("blue"), finds(t, db.DB, "red", load[Topic](t, db, topic.ID)))
		dbtest.OK(t, db.Delete(topic))
		_, err = softdelete.Purge(db.DB, &Topic{}, dbtest.T2)
		require.NoError(t, err)
		assert.Empty(t, slugs(t, db, "topics_slug_history"))
	})
}

func TestDescendantsAreStampedUnlessTheRenameIsQuiet(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Topic{})
		child := create(t, db, Topic{Name: "x", Parent: &Topic{Name: "a"}})
		gone := create(t, db, Topic{Name: "y", ParentID: child.ParentID})
		dbtest.OK(t, db.Delete(gone))
		db.Clock.Set(dbtest.T2)
		dbtest.OK(t, db.Model(child.Parent).Update("name", "b"))
		db.Clock.Set(dbtest.T3)
		dbtest.OK(t, db.Model(child.Parent).UpdateColumn("slug", "c"))
		assert.Equal(t, []string{"c", "c/x", "c/y"}, slugs(t, db, "topics"))
		assert.Equal(t, dbtest.T2, load[Topic](t, db, child.ID).UpdatedAt.UTC())
		findsNothing[Topic](t, db.DB, "c/y")
	})
}

func TestStampsCanBeSources(t *testing.T) {
	type Post struct {
		ID          uint
		Status      string
		PublishedAt *time.Time `timestampable:"on:change;field:Status;value:out"`
		Slug        string     `sluggable:"from:CreatedAt,Status"`
		Issue       string     `sluggable:"from:PublishedAt;layout:2006-01"`
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Post{})
		post := create(t, db, Post{Status: "out"})
		assert.Equal(t, []string{"2026-03-01-out", "2026-03"}, []string{post.Slug, post.Issue})

		draft := create(t, db, Post{})
		assert.Equal(t, "post", draft.Issue)
		db.Clock.Set(dbtest.T1.AddDate(0, 1, 0))
		dbtest.OK(t, db.Model(draft).Update("status", "out"))
		assert.Equal(t, []string{"2026-03-01-out-1", "2026-04"}, []string{draft.Slug, draft.Issue})
	})
}

func TestWritersOfASortedTreeThatTouchesItsParents(t *testing.T) {
	type Folder struct {
		ID       uint
		ParentID *uint
		Parent   *Folder `timestampable:"touch"`
		Name     string
		Slug     string            `gorm:"size:100;uniqueIndex" sluggable:"from:Name;parent:Parent"`
		Position sortable.Position `sortable:"position;group:ParentID"`
		timestampable.Timestamps
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupAll(db, &Folder{})
		create(t, db, Folder{Name: "c", Parent: &Folder{Name: "b", Parent: &Folder{Name: "a"}}})
		race(t, db, "folders", 10, func(tx *gorm.DB, writer, round int) error {
			id := uint(1 + rand.IntN(3))
			if (writer/2+round)%2 == 0 {
				return tx.Model(&Folder{ID: id}).Update("name", fmt.Sprintf("n%d%d", writer, round)).Error
			}
			return tx.Create(&Folder{Name: "x", ParentID: &id}).Error
		})
		assertPaths(t, db, "folders", "parent_id", "folders")
		distinctSlugs(t, db, "folders", 43)
	})
}
