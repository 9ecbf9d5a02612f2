package bench_test

import (
	"strconv"
	"testing"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Untagged struct {
	ID    uint
	Title string `gorm:"size:200"`
}

type Deletable struct {
	ID        uint
	Title     string         `gorm:"size:200"`
	DeletedAt gorm.DeletedAt `gorm:"index"`
}

type Page struct {
	ID    uint
	Title string `gorm:"size:200" translatable:"true"`
	Slug  string `gorm:"size:120;uniqueIndex" sluggable:"from:Title" translatable:"true"`
}

func readOne[T any](table string) func(side) operation {
	return func(s side) operation {
		s.fill(table, 10_000*s.scale, "title", s.numbered("Title "))
		return operation{run: func(i int) error { return s.First(new(T), 1+i%10_000).Error }}
	}
}

func BenchmarkUntaggedRead(b *testing.B) { compare(b, &Untagged{}, readOne[Untagged]("untaggeds")) }

func BenchmarkSoftDeleteRead(b *testing.B) {
	compare(b, &Deletable{}, readOne[Deletable]("deletables"))
}

// inGerman fills the pages and their translations, and returns their number.
func inGerman(s side) (*gorm.DB, int) {
	n := 50_000 * s.scale
	s.fill("pages", n, "id, title, slug", "#, "+s.numbered("Page ")+", "+s.numbered("page-"))
	if !s.plain {
		s.fill("page_translations", n, "page_id, locale, title, slug", "#, 'de', "+s.numbered("Seite ")+", "+s.numbered("seite-"))
	}
	return s.WithContext(translatable.WithLocale(s.b.Context(), "de")), n
}

func BenchmarkRead100Translated(b *testing.B) {
	compare(b, &Page{}, func(s side) operation {
		de, n := inGerman(s)
		return operation{run: func(int) error { return found(de.Where("id > ?", n/2).Order("id").Limit(100).Find(&[]Page{}), 100) }}
	})
}

func BenchmarkFindTranslatedSlug(b *testing.B) {
	compare(b, &Page{}, func(s side) operation {
		de, n := inGerman(s)
		return operation{run: func(i int) error {
			number := strconv.Itoa(1 + i*7919%n)
			if s.plain {
				return de.Take(&Page{}, "slug = ?", "page-"+number).Error
			}
			_, err := sluggable.Find(de, &Page{}, "seite-"+number)
			return err
		}}
	})
}
