package softdelete_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Book struct {
	ID     uint
	Name   string
	Labels []Label `gorm:"many2many:book_labels"`
	Topics []Label `gorm:"many2many:book_topics"`
	Genres []Label `gorm:"many2many:book_genres"`
	softdelete.Deletable
}

type Label struct {
	ID   uint
	Name string
	softdelete.Deletable
}

type BookLabel struct {
	BookID  uint `gorm:"primaryKey"`
	LabelID uint `gorm:"primaryKey"`
	softdelete.Deletable
}

type BookTopic struct {
	BookID    uint `gorm:"primaryKey"`
	LabelID   uint `gorm:"primaryKey"`
	DeletedAt gorm.DeletedAt
}

// setupBook stores a book that has labels x and y through all three relations.
func setupBook(t *testing.T, db *dbtest.DB) (book *Book, x, y Label) {
	t.Helper()
	require.NoError(t, db.SetupJoinTable(&Book{}, "Labels", &BookLabel{}))
	require.NoError(t, db.SetupJoinTable(&Book{}, "Topics", &BookTopic{}))
	setup(db, &Book{}, &Label{})
	x, y = *create(t, db, Label{Name: "x"}), *create(t, db, Label{Name: "y"})
	return create(t, db, Book{Labels: []Label{x, y}, Topics: []Label{x, y}, Genres: []Label{x, y}}), x, y
}

// linked returns the book's labels, which Preload and association mode must agree on.
func linked(t *testing.T, db *gorm.DB, relation string) (found []string) {
	t.Helper()
	db = db.Session(&gorm.Session{})
	var book Book
	var labels []Label
	dbtest.OK(t, db.Preload(relation).First(&book))
	require.NoError(t, db.Model(&book).Order("name").Association(relation).Find(&labels))
	assert.ElementsMatch(t, labels, append(append(book.Labels, book.Topics...), book.Genres...), relation)
	assert.EqualValues(t, len(labels), db.Model(&book).Association(relation).Count(), relation)
	for _, label := range labels {
		found = append(found, label.Name)
	}
	return found
}

func TestManyToManyHidesDeletedTargetsAndKeepsTheirLinks(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		_, x, _ := setupBook(t, db)
		dbtest.OK(t, db.Delete(&x))
		for _, relation := range []string{"Labels", "Topics", "Genres"} {
			assert.Equal(t, []string{"y"}, linked(t, db.DB, relation))
			assert.Equal(t, []string{"x", "y"}, linked(t, db.Clauses(softdelete.WithDeleted(&Label{})), relation))
		}
	})
}

func TestADeletedLinkReturnsOnlyWhenItIsAppendedAgain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		stale, x, y := setupBook(t, db)
		sessions := []*gorm.Session{{}, {SkipDefaultTransaction: true}, {FullSaveAssociations: true}}
		for _, relation := range []string{"Labels", "Topics"} {
			for _, session := range sessions {
				links := func() *gorm.Association {
					return db.Session(session).Model(&Book{ID: stale.ID}).Association(relation)
				}
				require.NoError(t, links().Delete(&x))
				assert.Equal(t, []string{"y"}, linked(t, db.DB, relation))
				assert.Equal(t, []string{"y"}, linked(t, db.Clauses(softdelete.WithDeleted(&Label{})), relation))
				assert.Equal(t, []string{"x", "y"}, linked(t, db.Clauses(softdelete.WithDeleted()), relation))

				dbtest.OK(t, db.Session(session).Save(stale))
				dbtest.OK(t, db.Session(session).Save([]*Book{stale}))
				assert.Equal(t, []string{"y"}, linked(t, db.DB, relation))

				require.NoError(t, links().Replace(&x))
				assert.Equal(t, []string{"x"}, linked(t, db.DB, relation))
				require.NoError(t, links().Append(&x, &y))
				assert.Equal(t, []string{"x", "y"}, linked(t, db.DB, relation))
			}
		}
		assert.Equal(t, 4, count(t, db, "book_labels")+count(t, db, "book_topics"))
	})
}

func TestPurgeRemovesTheLinksThatDeleteKept(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		book, x, _ := setupBook(t, db)
		create(t, db, Book{Genres: []Label{x}})
		links := func() int {
			return count(t, db, "book_labels") + count(t, db, "book_topics") + count(t, db, "book_genres")
		}
		dbtest.OK(t, db.Delete(book))
		assert.Equal(t, 7, links())
		assert.EqualValues(t, 1, purge(t, db.DB, &Book{}, t2))
		assert.Equal(t, 1, links())
		assert.Equal(t, []string{"x", "y"}, names[Label](t, db.DB))
	})
}

func TestCascadeReachesLinksThroughTheirModel(t *testing.T) {
	type Enrolment struct {
		CourseID uint `gorm:"primaryKey"`
		LabelID  uint `gorm:"primaryKey"`
		softdelete.Deletable
	}
	type Course struct {
		ID         uint
		Labels     []Label     `gorm:"many2many:enrolments"`
		Enrolments []Enrolment `softdelete:"cascade"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		require.NoError(t, db.SetupJoinTable(&Course{}, "Labels", &Enrolment{}))
		setup(db, &Label{}, &Course{}, &Enrolment{})
		course := create(t, db, Course{Labels: make([]Label, 3)})
		require.NoError(t, db.Model(course).Association("Labels").Delete(course.Labels[0]))
		dbtest.OK(t, db.Delete(course))
		assert.Zero(t, dbtest.OK(t, db.Find(&[]Enrolment{})))
		dbtest.OK(t, softdelete.Restore(db.DB, course))
		assert.EqualValues(t, 2, db.Model(course).Association("Labels").Count())
		dbtest.OK(t, db.Delete(course))
		assert.EqualValues(t, 1, purge(t, db.DB, &Course{}, t2))
		assert.Equal(t, []int{0, 3}, []int{count(t, db, "enrolments"), count(t, db, "labels")})
	})
}
