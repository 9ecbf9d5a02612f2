package together_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Draft has all five behaviors.
type Draft struct {
	ID       uint
	OwnerID  *uint
	ListID   uint
	Title    string                    `gorm:"size:100" translatable:"true"`
	Slug     string                    `gorm:"size:120;uniqueIndex" sluggable:"from:Title;history" translatable:"true"`
	Position sortable.Position         `sortable:"position;group:ListID"`
	Editor   string                    `gorm:"size:20" timestampable:"on:update;actor"`
	Retitled *time.Time                `timestampable:"on:change;field:Title"`
	All      translatable.Translations `gorm:"-" translatable:"all"`
	timestampable.Timestamps
	softdelete.Deletable
}

// Guarded is a Draft with a version.
type Guarded struct {
	Draft
	Version Version `gorm:"default:1"`
}

func by(db *dbtest.DB, actor string) *gorm.DB {
	return db.WithContext(timestampable.WithActor(context.Background(), actor))
}

// drafts runs writes on a table of Draft or Guarded.
type drafts[T any] struct {
	db    *dbtest.DB
	table string
	wrap  func(Draft) *T
	inner func(*T) *Draft
}

func setupDrafts(db *dbtest.DB) (drafts[Draft], drafts[Guarded]) {
	models := []any{&writeforms.Owner[Draft]{}, &Draft{}, &Guarded{}}
	// The two tables' foreign keys to owners would have one name.
	db.DisableForeignKeyConstraintWhenMigrating = true
	db.With(allFive()...).Setup(models, migrations...)
	plain := drafts[Draft]{db, "draft", func(d Draft) *Draft { return &d }, func(d *Draft) *Draft { return d }}
	guard := func(d Draft) *Guarded { return &Guarded{Draft: d} }
	return plain, drafts[Guarded]{db, "guarded", guard, func(g *Guarded) *Draft { return &g.Draft }}
}

// start stores three rows, and returns the first as a locale shows it.
func (d drafts[T]) start(t *testing.T, locale string) *T {
	t.Helper()
	d.db.Empty(d.table+"_translations", d.table+"s_slug_history", d.table+"s")
	d.db.Clock.Set(dbtest.T1)
	dbtest.OK(t, by(d.db, "ann").Create([]*T{
		d.wrap(Draft{ID: 1, ListID: 1, Title: "Red"}),
		d.wrap(Draft{ID: 2, ListID: 1, Title: "Blue"}),
		d.wrap(Draft{ID: 3, ListID: 2, Title: "Green"}),
	}))
	d.db.Clock.Set(dbtest.T2)
	row := new(T)
	dbtest.OK(t, d.db.Clauses(translatable.In(locale)).Take(row, 1))
	return row
}

// stored returns the rows in all locales.
func (d drafts[T]) stored(t *testing.T) (all []Draft) {
	t.Helper()
	var rows []*T
	dbtest.OK(t, d.db.Unscoped().Clauses(translatable.WithAll()).Order("id").Find(&rows))
	for _, row := range rows {
		draft := *d.inner(row)
		draft.OwnerID = nil // Each form makes an owner of its own.
		all = append(all, draft)
	}
	return all
}

// after returns the rows, and the caller's slug and editor, after the i-th form of update.
func (d drafts[T]) after(t *testing.T, i int, locale, field string, value any) []any {
	t.Helper()
	row := d.start(t, locale)
	db := by(d.db, "bob").Clauses(translatable.In(locale)).Session(&gorm.Session{})
	require.NoError(t, writeforms.Updates[T]()[i].Run(db, row, field, value))
	return []any{d.stored(t), d.inner(row).Slug, d.inner(row).Editor}
}

func versionOfFirst(t *testing.T, db *dbtest.DB, table string) (version int) {
	t.Helper()
	dbtest.OK(t, db.Raw("SELECT version FROM "+table+" WHERE id = 1").Scan(&version))
	return version
}

func TestEveryUpdateGivesWhatItGivesWithoutAVersion(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		plain, guarded := setupDrafts(db)
		for _, c := range []struct {
			name, locale, field string
			value               any
		}{
			{"another title", "en", "Title", "Blue"},
			{"the same title", "en", "Title", "Red"},
			{"a translation", "de", "Title", "Größe"},
			{"another list", "en", "ListID", uint(2)},
			{"a stamp by hand", "en", "UpdatedAt", dbtest.T1.Add(time.Minute)},
		} {
			for i, form := range writeforms.Updates[Draft]() {
				if c.field == "UpdatedAt" && form.Name == "Updates a patch of another type" {
					continue // The plugin's map leaves out another type's update time.
				}
				t.Run(c.name+"/"+form.Name, func(t *testing.T) {
					want := plain.after(t, i, c.locale, c.field, c.value)
					assert.Equal(t, want, guarded.after(t, i, c.locale, c.field, c.value))
				})
			}
		}
	})
}

func TestSaveWithAVersionRenewsSlugStampsAndTranslations(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		_, guarded := setupDrafts(db)
		row := guarded.start(t, "en")
		row.Title, row.All = "Yellow", translatable.Translations{"de": {"Title": "Gelb"}}
		assert.EqualValues(t, 1, dbtest.OK(t, by(db, "bob").Save(row)))

		now := guarded.stored(t)[0]
		assert.Equal(t, []any{"yellow", "bob", "gelb"}, []any{now.Slug, now.Editor, now.All["de"]["Slug"]})
		assert.True(t, now.UpdatedAt.Equal(dbtest.T2))
		assert.Equal(t, 2, versionOfFirst(t, db, "guardeds"))

		gone := &Guarded{Draft{ID: 9, ListID: 2, Title: "New"}, Version{Int64: 4, Valid: true}}
		assert.EqualValues(t, 1, dbtest.OK(t, db.Save(gone)), "a missing row is inserted")
		assert.Equal(t, "new", guarded.stored(t)[3].Slug)
	})
}

func TestAStaleVersionWritesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		_, guarded := setupDrafts(db)
		for name, write := range map[string]func(*gorm.DB, *Guarded) *gorm.DB{
			"Save":         func(db *gorm.DB, row *Guarded) *gorm.DB { return db.Save(row) },
			"Select, Save": func(db *gorm.DB, row *Guarded) *gorm.DB { return db.Select("*").Save(row) },
			"Updates":      func(db *gorm.DB, row *Guarded) *gorm.DB { return db.Updates(row) },
			"Update":       func(db *gorm.DB, row *Guarded) *gorm.DB { return db.Model(row).Update("title", "New") },
			"UpdateColumn": func(db *gorm.DB, row *Guarded) *gorm.DB { return db.Model(row).UpdateColumn("list_id", 2) },
		} {
			for _, locale := range []string{"en", "de"} {
				t.Run(name+"/"+locale, func(t *testing.T) {
					stale := guarded.start(t, locale)
					dbtest.OK(t, db.Model(&Guarded{Draft: Draft{ID: 1}}).Update("title", "Theirs"))
					before := guarded.stored(t)

					stale.Title, stale.ListID, stale.All = "New", 2, translatable.Translations{"fr": {"Title": "Neuf"}}
					assert.Zero(t, dbtest.OK(t, write(by(db, "bob").Clauses(translatable.In(locale)), stale)))
					assert.Equal(t, before, guarded.stored(t))
					assert.Equal(t, 2, versionOfFirst(t, db, "guardeds"))
				})
			}
		}
	})
}

func TestAStaleVersionWritesNothingOnAModelWithoutTags(t *testing.T) {
	type Memo struct {
		gorm.Model
		Name    string
		Version Version `gorm:"default:1"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Memo{}})
		dbtest.OK(t, db.Create(&Memo{Name: "first"}))
		var memo Memo
		dbtest.OK(t, db.Take(&memo))
		stale := memo
		memo.Name, stale.Name = "second", "stale"
		assert.EqualValues(t, 1, dbtest.OK(t, db.Save(&memo)))
		assert.Zero(t, dbtest.OK(t, db.Save(&stale)))
		dbtest.OK(t, db.Take(&stale))
		assert.Equal(t, []any{"second", int64(2)}, []any{stale.Name, stale.Version.Int64})
	})
}

func TestOnlyTheCallersContentCountsAVersionUp(t *testing.T) {
	type Note struct {
		ID        uint
		GuardedID uint
		Guarded   *Guarded `timestampable:"touch"`
		Title     string
		Slug      string  `gorm:"size:50" sluggable:"from:ID,Title"`
		Version   Version `gorm:"default:1"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		_, guarded := setupDrafts(db)
		row := guarded.start(t, "en")
		db.Setup([]any{&Note{}}, migrations...)
		note := &Note{GuardedID: 1, Title: "A"}
		dbtest.OK(t, db.Create(note))
		assert.Equal(t, "1-a", note.Slug)
		assert.Equal(t, 1, versionOfFirst(t, db, "notes"))
		assert.True(t, guarded.stored(t)[0].UpdatedAt.Equal(dbtest.T2), "touched")

		require.NoError(t, sortable.MoveToBottom(db.DB, row))
		dbtest.OK(t, db.Delete(row))
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.DB, row)))
		assert.Equal(t, 1, guarded.stored(t)[0].Position.Int())
		assert.Equal(t, 1, versionOfFirst(t, db, "guardeds"))

		require.NoError(t, translatable.Set(db.DB, row, "de", translatable.Values{"Title": "Rot"}))
		assert.Equal(t, 2, versionOfFirst(t, db, "guardeds"))
	})
}
