package softdelete_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

var t1, t2, t3, t4 = dbtest.T1, dbtest.T2, dbtest.T3, dbtest.T4

// never is how the tests spell an empty deletion time.
var never time.Time

const day = 24 * time.Hour

type Note struct {
	ID   uint
	Name string `gorm:"size:40"`
	Text string
	softdelete.Deletable
}

type Post struct {
	ID       uint
	OwnerID  *uint
	Name     string
	Comments []Comment `softdelete:"cascade"`
	softdelete.Deletable
}

type Comment struct {
	ID      uint
	PostID  uint
	Post    *Post
	Name    string
	Replies []Reply `softdelete:"cascade"`
	softdelete.Deletable
}

type Reply struct {
	ID        uint
	CommentID uint
	Comment   *Comment
	Name      string
	DeletedAt gorm.DeletedAt
}

func setup(db *dbtest.DB, models ...any) *dbtest.DB {
	return db.With(softdelete.New()).Setup(models, softdelete.Migrate)
}

func setupPosts(db *dbtest.DB) { setup(db, &Post{}, &Comment{}, &Reply{}) }

func create[T any](t *testing.T, db *dbtest.DB, row T) *T {
	t.Helper()
	dbtest.OK(t, db.Create(&row))
	return &row
}

// stored loads a row, deleted or not.
func stored[T any](t *testing.T, db *dbtest.DB, id any) *T {
	t.Helper()
	var row T
	dbtest.OK(t, db.Unscoped().Where("id = ?", id).First(&row))
	return &row
}

// names lists, in order, the Name of each row that db sees.
func names[T any](t *testing.T, db *gorm.DB) []string {
	t.Helper()
	found := []string{}
	dbtest.OK(t, db.Model(new(T)).Order("name").Pluck("name", &found))
	return found
}

// count counts a table's rows, unseen by any behavior.
func count(t *testing.T, db *dbtest.DB, table string) int {
	t.Helper()
	var n int64
	require.NoError(t, db.Table(table).Count(&n).Error)
	return int(n)
}

func utc(t *time.Time) time.Time {
	if t == nil {
		return never
	}
	return t.UTC()
}

// thread is post p with comments p1 and p2, and their replies p1r and p2r.
func thread(p string) Post {
	return Post{Name: p, Comments: []Comment{
		{Name: p + "1", Replies: []Reply{{Name: p + "1r"}}},
		{Name: p + "2", Replies: []Reply{{Name: p + "2r"}}},
	}}
}

// levels lists the posts, then the comments, then the replies that db sees.
func levels(t *testing.T, db *gorm.DB) []string {
	t.Helper()
	db = db.Session(&gorm.Session{})
	return append(append(names[Post](t, db), names[Comment](t, db)...), names[Reply](t, db)...)
}
