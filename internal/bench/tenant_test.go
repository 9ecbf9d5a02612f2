package bench_test

import (
	"errors"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// Entry has all five behaviors, with the tenant as slug scope and list group.
type Entry struct {
	ID          uint
	TenantID    uint              `gorm:"uniqueIndex:entry_slug"`
	Title       string            `gorm:"size:200" translatable:"true"`
	Slug        string            `gorm:"size:120;uniqueIndex:entry_slug" sluggable:"from:Title;scope:TenantID;history" translatable:"true"`
	Position    sortable.Position `sortable:"position;group:TenantID"`
	Status      string            `gorm:"size:20"`
	PublishedAt *time.Time        `timestampable:"on:change;field:Status;value:published"`
	timestampable.Timestamps
	softdelete.Deletable
}

// fiveStatements creates two rows, renames and publishes one, and deletes the other.
func fiveStatements(s side, tx *gorm.DB, tenant uint, n int) error {
	entry := func(title string) *Entry {
		return &Entry{TenantID: tenant, Title: title + word(n), Slug: given(s, title+word(n)), Position: given(s, sortable.At(n))}
	}
	kept, dropped := entry("kept-"), entry("dropped-")
	return errors.Join(
		tx.Create(kept).Error,
		tx.Create(dropped).Error,
		found(tx.Model(kept).Update("title", "renamed-"+word(n)), 1),
		found(tx.Model(kept).Update("status", "published"), 1),
		found(tx.Delete(dropped), 1),
	)
}

// BenchmarkTenantTransactions has 8 writers commit transactions on a tenant each.
// It reports their time against that of the same calls with no plugin.
func BenchmarkTenantTransactions(b *testing.B) {
	eachServer(b, func(b *testing.B, server string, scale int) {
		const writers, each = 8, 10
		sides := [2]side{newSide(b, server, scale, true, &Entry{}), newSide(b, server, scale, false, &Entry{})}
		for _, s := range sides {
			s.fill("entries", 10_000*scale, "tenant_id, title, slug, position", "1 + (# - 1) % 8, "+s.numbered("Old ")+", "+s.numbered("old-")+", (# - 1 - (# - 1) % 8) / 8")
		}
		var times [2][]float64
		for round := 0; b.Loop(); round++ {
			for which, s := range sides {
				start := time.Now()
				dbtest.Writers(b, writers, func(writer int) (err error) {
					for i := 0; i < each && err == nil; i++ {
						err = s.Transaction(func(tx *gorm.DB) error { return fiveStatements(s, tx, uint(1+writer), round*each+i) })
					}
					return err
				})
				times[which] = append(times[which], time.Since(start).Seconds())
			}
		}
		b.ReportMetric(writers*each/median(times[1]), "transactions/s")
		b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
	})
}
