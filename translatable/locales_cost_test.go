//go:build !race

package translatable_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// inLocales has a title in each of n locales, or with no text removes them.
func inLocales(n int, text string) stored {
	all := make(stored, n)
	for i := range n {
		locale := fmt.Sprintf("de-x-%d", i)
		if all[locale] = nil; text != "" {
			all[locale] = values{"Title": fmt.Sprintf("%s %dx", text, i)}
		}
	}
	return all
}

type writeCost struct {
	statements         int
	bytes, allocations uint64
}

func costOf(db *dbtest.DB, work func()) writeCost {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	statements := db.Statements(work)
	runtime.ReadMemStats(&after)
	return writeCost{len(statements), after.TotalAlloc - before.TotalAlloc, after.Mallocs - before.Mallocs}
}

// The test is not parallel, as other tests' allocations would be counted too.
func TestAWriteCostsInProportionToItsLocales(t *testing.T) {
	for _, server := range dbtest.Servers() {
		t.Run(server, func(t *testing.T) {
			db := dbtest.New(t, server)
			setupBooks(db)
			costs := func(n int) map[string]writeCost {
				name := fmt.Sprint("n", n)
				book := &Recipebook{Title: name, All: inLocales(n, name+" first")}
				costs := map[string]writeCost{"Create": costOf(db, func() { dbtest.OK(t, db.Create(book)) })}
				costs["an untouched Save"] = costOf(db, func() { dbtest.OK(t, db.Save(book)) })
				book.All = inLocales(n, name+" second")
				costs["Save"] = costOf(db, func() { dbtest.OK(t, db.Save(book)) })
				third := inLocales(n, name+" third")
				costs["SetAll"] = costOf(db, func() { require.NoError(t, translatable.SetAll(db.DB, book, third)) })
				require.Len(t, all(t, db, book), n+1)
				book.All = inLocales(n, "")
				costs["a Save that clears"] = costOf(db, func() { dbtest.OK(t, db.Save(book)) })
				require.Len(t, all(t, db, book), 1)
				return costs
			}
			costs(2) // This reads the catalog.
			few, many := costs(100), costs(1000)
			for write, small := range few {
				large := many[write]
				t.Logf("%s: %+v, then %+v", write, small, large)
				assert.Equal(t, small.statements, large.statements, write)
				assert.Less(t, large.bytes, 15*small.bytes, write)
				assert.Less(t, large.allocations, 12*small.allocations, write)
			}
		})
	}
}

// A path is revised locale by locale, so here the statements grow too.
func TestARenameOfAParentCostsInProportionToItsLocales(t *testing.T) {
	db := dbtest.New(t, dbtest.SQLite)
	setupBooks(db)
	cost := func(n int) writeCost {
		name := fmt.Sprint("n", n)
		book := create(t, db, Recipebook{Title: name, All: inLocales(n, name)}, nil)
		chapter := create(t, db, Chapter{RecipebookID: &book.ID, Title: "Part", All: inLocales(n, "part")}, nil)
		renamed := inLocales(n, name+" new")
		cost := costOf(db, func() { dbtest.OK(t, db.Model(&Recipebook{ID: book.ID}).Update("All", renamed)) })
		require.Equal(t, name+"-new-1x/part-1x", all(t, db, chapter)["de-x-1"]["Slug"])
		return cost
	}
	cost(2)
	small, large := cost(30), cost(300)
	t.Logf("%+v, then %+v", small, large)
	assert.LessOrEqual(t, large.statements, 10*small.statements)
	assert.Less(t, large.bytes, 12*small.bytes)
	assert.Less(t, large.allocations, 12*small.allocations)
}

func TestAWriteOfMoreThanAThousandLocalesIsRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db)
		book := create(t, db, Recipebook{Title: "Size"}, nil)
		for _, n := range []int{1001, 10_000} {
			tooMany := inLocales(n, "text")
			assert.Empty(t, db.Statements(func() {
				for _, err := range []error{
					db.Create(&Recipebook{Title: "New", All: tooMany}).Error,
					db.Save(&Recipebook{ID: book.ID, Title: "New", All: tooMany}).Error,
					db.Model(book).Update("All", tooMany).Error,
					translatable.SetAll(db.DB, book, tooMany),
				} {
					require.ErrorIs(t, err, translatable.ErrInvalidLocale)
					require.ErrorContains(t, err, "at most 1000")
				}
			}))
		}
	})
}
