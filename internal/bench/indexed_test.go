package bench_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Product struct {
	ID    uint
	Title string `gorm:"size:200;index" translatable:"true;indexed"`
	Blurb string `gorm:"size:200" translatable:"true"`
	Stock int
}

const products = 200_000

// productQueries each say how many rows they find. title gives that of some row.
var productQueries = []struct {
	name string
	rows int64
	run  func(db *gorm.DB, title func(n int) string) *gorm.DB
}{
	{"Order", 20, func(db *gorm.DB, _ func(int) string) *gorm.DB { return db.Order("title").Limit(20) }},
	{"Page", 20, func(db *gorm.DB, _ func(int) string) *gorm.DB {
		return db.Where("title > ?", "5").Order("title").Limit(20)
	}},
	{"Equal", 1, func(db *gorm.DB, title func(int) string) *gorm.DB {
		return db.Where("title = ? AND stock > ?", title(0), 0)
	}},
	{"In", 3, func(db *gorm.DB, title func(int) string) *gorm.DB {
		return db.Where("title IN ?", []string{title(0), title(1), title(2)})
	}},
}

// BenchmarkIndexed reports the time of a query in de against that in the default locale.
func BenchmarkIndexed(b *testing.B) {
	for _, server := range dbtest.Servers() {
		b.Run(server, func(b *testing.B) {
			db := dbtest.New(b, server).With(translatable.New("en", translatable.Locales("de", "fr"))).Setup([]any{&Product{}}, translatable.Migrate)
			s := side{DB: db, b: b}
			s.fill("products", products, "id, title, blurb, stock", "#, CONCAT(# * 7919 % 200003, ' en'), 'Blurb', 1")
			for _, share := range []struct {
				name       string
				translated int
			}{{"None", 0}, {"Half", 1}, {"All", 2}} {
				dbtest.OK(b, db.Exec("DELETE FROM product_translations"))
				dbtest.OK(b, db.Exec("INSERT INTO product_translations (product_id, locale, title, blurb)"+
					" SELECT id, 'de', CONCAT(id * 7907 % 200003, ' de'), 'Text' FROM products WHERE id % 2 < ?", share.translated))
				s.analyze("product_translations")
				require.NoError(b, translatable.Migrate(db.DB, &Product{}))
				s.analyze("product_translation_index")
				for _, query := range productQueries {
					b.Run(share.name+"/"+query.name, func(b *testing.B) {
						var times [2][]float64
						for round := 0; b.Loop(); round++ {
							for i, locale := range []string{"en", "de"} {
								title := func(n int) string { return productTitle(1+(round*31+n)%products, i*share.translated) }
								start := time.Now()
								require.NoError(b, found(query.run(db.Clauses(translatable.In(locale)), title).Find(&[]Product{}), query.rows))
								times[i] = append(times[i], float64(time.Since(start)))
							}
						}
						b.ReportMetric(median(times[1]), "ns/op")
						b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
					})
				}
			}
		})
	}
}

// productTitle is what a row shows where so many of every two are translated.
func productTitle(id, translated int) string {
	if id%2 < translated {
		return strconv.Itoa(id*7907%200003) + " de"
	}
	return strconv.Itoa(id*7919%200003) + " en"
}
