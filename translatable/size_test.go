//go:build size

package translatable_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestAnImportOfAMillionValuesKeepsLittleInMemory(t *testing.T) {
	for _, server := range dbtest.Servers() { // In turn, as they share the heap.
		t.Run(server, func(t *testing.T) {
			db := dbtest.New(t, server)
			setup(db, &Word{})
			fill(t, db, 1<<17)
			var peak uint64
			require.NoError(t, db.Callback().Raw().After("gorm:raw").Register("heap", func(*gorm.DB) {
				var memory runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&memory)
				peak = max(peak, memory.HeapAlloc)
			}))
			copied, err := translatable.Import(db.DB, &Word{}, db.Raw(
				"SELECT id, locale, title, views FROM words, (SELECT 'de' AS locale UNION ALL SELECT 'fr' UNION ALL SELECT 'it' UNION ALL SELECT 'es') locales"))
			require.NoError(t, err)
			require.EqualValues(t, 1<<20, copied)
			require.Equal(t, 1<<19, count(t, db.Table("word_translations")))
			t.Logf("%d MB of live heap at most", peak>>20)
			require.Less(t, peak, uint64(32<<20))
		})
	}
}
