package softdelete_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Item struct {
	ID        uint
	OwnerID   *uint
	Name      string
	DeletedAt *time.Time `softdelete:"at"`
	Gone      bool       `softdelete:"flag"`
	GoneBy    string     `softdelete:"by"`
	Parts     []Part     `softdelete:"cascade"`
}

type Part struct {
	ID     uint
	ItemID uint
	Name   string
	GoneBy *string `softdelete:"by"`
	softdelete.Deletable
}

type marks struct {
	At   time.Time
	Gone bool
	By   string
}

func (i Item) marks() marks { return marks{utc(i.DeletedAt), i.Gone, i.GoneBy} }

func setupItems(db *dbtest.DB) { setup(db, &writeforms.Owner[Item]{}, &Item{}, &Part{}) }

// item stores an item with one part of the same name, and returns it without.
func item(t *testing.T, db *dbtest.DB, name string) *Item {
	t.Helper()
	return stored[Item](t, db, create(t, db, Item{Name: name, Parts: []Part{{Name: name}}}).ID)
}

func as(db *dbtest.DB, actor any) *gorm.DB {
	return db.WithContext(softdelete.WithActor(context.Background(), actor))
}

func TestEveryFormOfDeleteMarksAndCascades(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		for _, form := range writeforms.Deletes[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("parts", "items", "owners")
				rows := []*Item{item(t, db, "a"), item(t, db, "b")}
				item(t, db, "c")
				require.NoError(t, form.Run(as(db, "ann"), rows))
				for _, row := range rows {
					assert.Equal(t, marks{t1, true, "ann"}, stored[Item](t, db, row.ID).marks())
					if form.Fills {
						assert.Equal(t, marks{t1, true, "ann"}, row.marks())
					}
				}
				assert.Equal(t, []string{"c"}, names[Item](t, db.DB))
				assert.Equal(t, []string{"c"}, names[Part](t, db.DB))
				assert.Equal(t, []string{"a", "b"}, names[Part](t, db.Unscoped().Where("gone_by = ?", "ann")))
			})
		}
	})
}

func TestEveryFormOfDeleteRemovesWhenUnscoped(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		for _, form := range writeforms.Deletes[Item]() {
			if strings.HasPrefix(form.Name, "generic") {
				continue // gorm.G starts a new statement, without Unscoped.
			}
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("parts", "items", "owners")
				rows := []*Item{item(t, db, "a"), item(t, db, "b")}
				item(t, db, "c")
				dbtest.OK(t, db.Delete(rows[0]))
				require.NoError(t, form.Run(db.Unscoped().Session(&gorm.Session{}), rows))
				assert.Equal(t, []string{"c"}, names[Item](t, db.Unscoped()))
				assert.Equal(t, []string{"c"}, names[Part](t, db.Unscoped()))
			})
		}
	})
}

func TestEveryFormOfCreateKeepsTheMarkersInStep(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		db.Clock.Set(t2)
		for _, form := range writeforms.Creates[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("items", "owners")
				earlier := t1
				rows := []*Item{{Name: "live"}, {Name: "dated", DeletedAt: &earlier}, {Name: "flagged", Gone: true}}
				for i, want := range []marks{{}, {At: t1, Gone: true}, {At: t2, Gone: true}} {
					require.NoError(t, form.Run(db.DB, rows[i:i+1]))
					var row Item
					dbtest.OK(t, db.Unscoped().Where("name = ?", rows[i].Name).First(&row))
					assert.Equal(t, want, row.marks(), row.Name)
					if form.Fills {
						assert.Equal(t, want, rows[i].marks(), row.Name)
					}
				}
				assert.Equal(t, []string{"live"}, names[Item](t, db.DB))
			})
		}
	})
}

func TestEveryFormOfUpdateReachesALiveRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		for _, form := range writeforms.Updates[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				row := item(t, db, "old")
				// The copy still says that it is deleted.
				dbtest.OK(t, as(db, "ann").Delete(row))
				dbtest.OK(t, softdelete.Restore(db.DB, &Item{}, row.ID))
				require.NoError(t, form.Run(db.DB, row, "Name", "new"))
				now := stored[Item](t, db, row.ID)
				assert.Equal(t, "new", now.Name)
				assert.Equal(t, marks{}, now.marks())
				if form.Is(writeforms.Whole) {
					assert.Equal(t, marks{}, row.marks())
				}
			})
		}
	})
}

func TestNoFormOfUpdateRevivesARow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		for _, form := range writeforms.Updates[Item]() {
			t.Run(form.Name, func(t *testing.T) {
				stale := item(t, db, "old")
				dbtest.OK(t, as(db, "ann").Delete(&Item{}, stale.ID))
				err := form.Run(db.DB, stale, "Name", "new")
				saves := strings.HasPrefix(form.Name, "Save")
				if saves {
					require.ErrorIs(t, err, softdelete.ErrDeleted)
				} else {
					require.NoError(t, err)
				}
				now := stored[Item](t, db, stale.ID)
				assert.Equal(t, marks{t1, true, "ann"}, now.marks())
				if saves || !form.Is(writeforms.Upsert) {
					assert.Equal(t, "old", now.Name)
				}
			})
		}
	})
}

func TestEveryFormOfUpdateThatNamesAMarkerDeletes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupItems(db)
		for _, form := range writeforms.Updates[Item]() {
			for field, value := range map[string]any{"DeletedAt": t1, "Gone": true} {
				t.Run(form.Name+" of "+field, func(t *testing.T) {
					db.Empty("parts", "items", "owners")
					row := item(t, db, "a")
					require.NoError(t, form.Run(as(db, "ann"), row, field, value))
					want, parts := marks{t1, true, "ann"}, []string{}
					if form.Is(writeforms.Whole) || form.Name == "upsert of a map" {
						want, parts = marks{}, []string{"a"}
					}
					assert.Equal(t, want, stored[Item](t, db, row.ID).marks())
					assert.Equal(t, parts, names[Part](t, db.DB))
				})
			}
		}
	})
}
