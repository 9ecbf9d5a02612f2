package bench_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Post struct {
	ID    uint
	Title string `gorm:"size:200"`
	Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title"`
}

type Article struct {
	ID          uint
	SectionID   uint
	Title       string            `gorm:"size:200" translatable:"true"`
	Slug        string            `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Position    sortable.Position `sortable:"position;group:SectionID"`
	Status      string            `gorm:"size:20"`
	PublishedAt *time.Time        `timestampable:"on:change;field:Status;value:published"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Counted has all five behaviors and no update stamp.
type Counted struct {
	ID       uint
	Title    string            `gorm:"size:200" translatable:"true"`
	Slug     string            `gorm:"size:120;uniqueIndex" sluggable:"from:Title"`
	Position sortable.Position `sortable:"position"`
	Views    int
	Made     *time.Time `timestampable:"on:create"`
	softdelete.Deletable
}

func BenchmarkUntaggedWrite(b *testing.B) {
	compare(b, &Untagged{}, func(s side) operation {
		s.fill("untaggeds", 10_000*s.scale, "title", s.numbered("Title "))
		return operation{run: func(int) error { return s.Create(&Untagged{Title: "Title"}).Error }}
	})
}

func BenchmarkSoftDelete(b *testing.B) {
	compare(b, &Deletable{}, func(s side) operation {
		s.fill("deletables", 10_000*s.scale, "title", s.numbered("Title "))
		id := func(i int) uint { return uint(1 + i%10_000) }
		return operation{
			run:   func(i int) error { return found(s.Delete(&Deletable{ID: id(i)}), 1) },
			reset: func(i int) error { return s.Exec("UPDATE deletables SET deleted_at = NULL WHERE id = ?", id(i)).Error },
		}
	})
}

// given is the value where the baseline must supply what a behavior would.
func given[T any](s side, value T) (unset T) {
	if s.plain {
		return value
	}
	return unset
}

func BenchmarkFreshSlug(b *testing.B) {
	compare(b, &Post{}, func(s side) operation {
		s.fill("posts", 10_000*s.scale, "title, slug", s.numbered("Old ")+", "+s.numbered("old-"))
		return operation{run: func(i int) error {
			return s.Create(&Post{Title: "News " + word(i), Slug: given(s, "news-"+word(i))}).Error
		}}
	})
}

func BenchmarkDuplicateSlug(b *testing.B) {
	compare(b, &Post{}, func(s side) operation {
		s.fill("posts", 2000*s.scale-2, "title, slug", "'Same', "+s.numbered("same-"))
		s.Create(&Post{Title: "Same", Slug: "same"})
		var post Post
		return operation{
			run: func(int) error {
				post = Post{Title: "Same", Slug: given(s, "same-"+strconv.Itoa(2000*s.scale))}
				return s.Create(&post).Error
			},
			reset: func(int) error { return s.Exec("DELETE FROM posts WHERE id = ?", post.ID).Error },
		}
	})
}

func createArticles(n int) func(side) operation {
	return func(s side) operation {
		size := 10_000 * s.scale
		s.fill("articles", size, "section_id, title, slug, position, status", "1, "+s.numbered("Old ")+", "+s.numbered("old-")+", # - 1, 'draft'")
		rows := make([]Article, n)
		build := func(round int) error {
			for i := range rows {
				name := word(round*n + i)
				rows[i] = Article{SectionID: 1, Title: "News " + name, Status: "published", Slug: given(s, "news-"+name), Position: given(s, sortable.At(size+round*n+i))}
			}
			return nil
		}
		_ = build(0)
		return operation{reset: build, run: func(int) error {
			if n == 1 {
				return s.Create(&rows[0]).Error
			}
			return s.Create(&rows).Error
		}}
	}
}

func BenchmarkAllFiveCreate(b *testing.B) { compare(b, &Article{}, createArticles(1)) }

func BenchmarkAllFiveCreate1000(b *testing.B) { compare(b, &Article{}, createArticles(1000)) }

func BenchmarkUnwatchedUpdate(b *testing.B) {
	compare(b, &Counted{}, func(s side) operation {
		s.fill("counteds", 10_000*s.scale, "title, slug, position, views", s.numbered("Old ")+", "+s.numbered("old-")+", # - 1, 0")
		return operation{run: func(i int) error { return found(s.Model(&Counted{ID: uint(1 + i%10_000)}).Update("views", i), 1) }}
	})
}
