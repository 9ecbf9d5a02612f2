package timestampable_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

var t1, t2, t3, t4 = dbtest.T1, dbtest.T2, dbtest.T3, dbtest.T4

// never is how the tests spell an empty stamp.
var never time.Time

type Blog struct {
	ID   uint
	Name string
	timestampable.Timestamps
}

type Article struct {
	ID          uint
	OwnerID     *uint
	BlogID      *uint
	Blog        *Blog `timestampable:"touch"`
	Title       string
	Status      string
	Views       int
	RetitledAt  *time.Time `timestampable:"on:change;field:Title"`
	PublishedAt *time.Time `timestampable:"on:change;field:Status;value:published,closed"`
	FirstOutAt  *time.Time `timestampable:"on:change;field:status;value:published;once"`
	timestampable.Timestamps
}

// stamps are an Article's, in UTC so that they compare.
type stamps struct{ Created, Updated, Retitled, Published, FirstOut time.Time }

func utc(t *time.Time) time.Time {
	if t == nil {
		return never
	}
	return t.UTC()
}

func (a Article) stamps() stamps {
	return stamps{a.CreatedAt.UTC(), a.UpdatedAt.UTC(), utc(a.RetitledAt), utc(a.PublishedAt), utc(a.FirstOutAt)}
}

func setup(db *dbtest.DB, models ...any) {
	if len(models) == 0 {
		models = []any{&Blog{}, &writeforms.Owner[Article]{}, &Article{}}
	}
	db.With(timestampable.New()).Setup(models, timestampable.Migrate)
}

func create[T any](t *testing.T, db *dbtest.DB, row T) *T {
	t.Helper()
	dbtest.OK(t, db.Create(&row))
	return &row
}

func load[T any](t *testing.T, db *dbtest.DB, id uint) *T {
	t.Helper()
	var row T
	dbtest.OK(t, db.First(&row, id))
	return &row
}

// assertStamps checks both the struct and the stored row.
func assertStamps(t *testing.T, db *dbtest.DB, want stamps, a *Article) {
	t.Helper()
	assert.Equal(t, want, a.stamps(), "in the struct")
	assert.Equal(t, want, load[Article](t, db, a.ID).stamps(), "stored")
}

func restart(t *testing.T, db *dbtest.DB) *Blog {
	t.Helper()
	db.Empty("articles", "owners", "blogs")
	db.Clock.Set(t1)
	return create(t, db, Blog{Name: "blog"})
}

func TestEveryFormOfCreateStamps(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Creates[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				blog := restart(t, db)
				db.Clock.Set(t2)
				rows := []*Article{
					{BlogID: &blog.ID, Title: "a", Status: "draft"},
					{BlogID: &blog.ID, Title: "b", Status: "published"},
					{BlogID: &blog.ID, Title: "c", Status: "closed"},
				}
				require.NoError(t, form.Run(db.DB, rows))

				want := []stamps{{Created: t2, Updated: t2}, {t2, t2, never, t2, t2}, {t2, t2, never, t2, never}}
				var stored []Article
				dbtest.OK(t, db.Order("id").Find(&stored))
				require.Len(t, stored, 3)
				for i, row := range stored {
					assert.Equal(t, want[i], row.stamps())
					if form.Fills {
						assert.Equal(t, row.ID, rows[i].ID)
						assert.Equal(t, want[i], rows[i].stamps())
					}
				}
				assert.Equal(t, t2, load[Blog](t, db, blog.ID).UpdatedAt.UTC())
			})
		}
	})
}

func TestEveryFormOfUpdateStampsRealChangesOnly(t *testing.T) {
	cases := []struct {
		name, field string
		value       any
		want        stamps
	}{
		{"title", "Title", "new", stamps{Created: t1, Updated: t2, Retitled: t2}},
		{"same title", "Title", "old", stamps{Created: t1, Updated: t1}},
		{"status", "Status", "published", stamps{t1, t2, never, t2, t2}},
		{"counter", "Views", 7, stamps{Created: t1, Updated: t2}},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Updates[Article]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.name, func(t *testing.T) {
					blog := restart(t, db)
					row := create(t, db, Article{BlogID: &blog.ID, Title: "old", Status: "draft"})
					other := create(t, db, Article{Title: "other"})
					db.Clock.Set(t2)
					require.NoError(t, form.Run(db.DB, row, c.field, c.value))

					want := c.want
					if form.Is(writeforms.Quiet) {
						want = stamps{Created: t1, Updated: t1}
					}
					assert.Equal(t, want, load[Article](t, db, row.ID).stamps())
					if form.Is(writeforms.Fills) {
						assert.Equal(t, want, row.stamps())
					}
					var written int64
					dbtest.OK(t, db.Model(&Article{}).Where(map[string]any{"id": row.ID, db.NamingStrategy.ColumnName("", c.field): c.value}).Count(&written))
					assert.EqualValues(t, 1, written)
					assertStamps(t, db, stamps{Created: t1, Updated: t1}, other)
					assert.Equal(t, want.Updated, load[Blog](t, db, blog.ID).UpdatedAt.UTC())
				})
			}
		}
	})
}

func TestEveryFormOfDeleteTouchesTheParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		for _, form := range writeforms.Deletes[Article]() {
			t.Run(form.Name, func(t *testing.T) {
				blog, otherBlog := restart(t, db), create(t, db, Blog{})
				rows := []*Article{create(t, db, Article{BlogID: &blog.ID}), create(t, db, Article{BlogID: &blog.ID})}
				kept := create(t, db, Article{BlogID: &otherBlog.ID})
				db.Clock.Set(t2)
				require.NoError(t, form.Run(db.DB, rows))

				var left []uint
				dbtest.OK(t, db.Model(&Article{}).Pluck("id", &left))
				assert.Equal(t, []uint{kept.ID}, left)
				assert.Equal(t, t2, load[Blog](t, db, blog.ID).UpdatedAt.UTC())
				assert.Equal(t, t1, load[Blog](t, db, otherBlog.ID).UpdatedAt.UTC())
			})
		}
	})
}
