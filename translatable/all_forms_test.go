package translatable_test

import (
	"context"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Brochure struct {
	ID      uint
	OwnerID *uint
	Views   int
	Title   string `gorm:"size:100" translatable:"true"`
	Slug    string `gorm:"size:120" sluggable:"from:Title" translatable:"true"`
	All     stored `gorm:"-" translatable:"all"`
}

type fields = map[string]any

var (
	german        = stored{"de": {"Title": "Größe"}}
	onlyEnglish   = stored{"en": {"Title": "Size", "Slug": "size"}}
	bothLanguages = stored{"en": {"Title": "Size", "Slug": "size"}, "de": {"Title": "Größe", "Slug": "groesse"}}
)

type brochureWrites map[string]func(db *gorm.DB) error

// check runs each write on a table that has the rows, and wants it to leave one row with these translations.
func (writes brochureWrites) check(t *testing.T, db *dbtest.DB, want stored, rows ...Brochure) {
	t.Helper()
	for name, write := range writes {
		t.Run(name, func(t *testing.T) {
			db.Empty("brochure_translations", "brochures", "owners")
			for _, row := range rows {
				dbtest.OK(t, db.Create(&row))
			}
			require.NoError(t, write(db.DB))
			ids := pluck[uint](t, db.Model(&Brochure{}), "id")
			require.Len(t, ids, 1)
			assert.Equal(t, want, all(t, db, &Brochure{ID: ids[0]}))
		})
	}
}

func TestTheAllFieldInEveryFormOfCreate(t *testing.T) {
	brochure := func() *Brochure { return &Brochure{Title: "Size", All: german} }
	asMap := func() fields { return fields{"title": "Size", "All": german} }
	table := func(db *gorm.DB) *gorm.DB { return db.Model(&Brochure{}) }
	english := stored{"en": {"Title": "Size"}, "de": {"Title": "Größe"}}
	stores := brochureWrites{
		"a map":            func(db *gorm.DB) error { return table(db).Create(asMap()).Error },
		"a pointer to map": func(db *gorm.DB) error { return table(db).Create(ptr(asMap())).Error },
		"a slice of maps":  func(db *gorm.DB) error { return table(db).Create(&[]fields{asMap()}).Error },
		"a map of it alone": func(db *gorm.DB) error {
			return table(db).Create(fields{"All": english}).Error
		},
		"a map of it alone, in German": func(db *gorm.DB) error {
			return table(db).Clauses(translatable.In("de")).Create(fields{"All": english}).Error
		},
		"an upsert of a map": func(db *gorm.DB) error {
			return table(db).Clauses(clause.OnConflict{UpdateAll: true}).Create(asMap()).Error
		},
		"Select":          func(db *gorm.DB) error { return db.Select("Title", "All").Create(brochure()).Error },
		"Select of a map": func(db *gorm.DB) error { return table(db).Select("Title", "All").Create(asMap()).Error },
		"Select of it alone": func(db *gorm.DB) error {
			return db.Select("All").Create(&Brochure{Title: "unselected", All: english}).Error
		},
		"generic Set": func(db *gorm.DB) error {
			return gorm.G[Brochure](db).Set(clause.Assignments(asMap())).Create(context.Background())
		},
		"FirstOrCreate with Attrs": func(db *gorm.DB) error {
			return db.Attrs(asMap()).FirstOrCreate(&Brochure{}).Error
		},
	}
	for _, form := range writeforms.Creates[Brochure]() {
		// The other forms take only the struct's columns.
		if form.Fills && form.Name != "Create with Select" {
			stores[form.Name] = func(db *gorm.DB) error { return form.Run(db, []*Brochure{brochure()}) }
		}
	}
	leaves := brochureWrites{
		"Omit":                  func(db *gorm.DB) error { return db.Omit("All").Create(brochure()).Error },
		"Omit of a map":         func(db *gorm.DB) error { return table(db).Omit("All").Create(asMap()).Error },
		"Select of others":      func(db *gorm.DB) error { return db.Select("Title").Create(brochure()).Error },
		"Select of others, map": func(db *gorm.DB) error { return table(db).Select("Title").Create(asMap()).Error },
		"nil as the map's value": func(db *gorm.DB) error {
			return table(db).Create(fields{"title": "Size", "All": nil}).Error
		},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &writeforms.Owner[Brochure]{}, &Brochure{})
		stores.check(t, db, bothLanguages)
		leaves.check(t, db, onlyEnglish)
	})
}

func TestEachMapOfASliceHasItsOwnAllField(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Brochure{})
		dbtest.OK(t, db.Model(&Brochure{}).Create(&[]fields{
			{"id": 1, "title": "Plain"},
			{"id": 2, "All": stored{"en": {"Title": "Size"}, "de": {"Title": "Größe"}}},
			{"id": 3, "title": "Own", "All": stored{"en": {"Title": "loses"}}},
		}))
		assert.Equal(t, stored{"en": {"Title": "Plain", "Slug": "plain"}}, all(t, db, &Brochure{ID: 1}))
		assert.Equal(t, bothLanguages, all(t, db, &Brochure{ID: 2}))
		assert.Equal(t, stored{"en": {"Title": "Own", "Slug": "own"}}, all(t, db, &Brochure{ID: 3}))
	})
}

func TestTheAllFieldInEveryFormOfUpdate(t *testing.T) {
	row := func(db *gorm.DB) *gorm.DB { return db.Model(&Brochure{ID: 1}) }
	asMap := fields{"views": 1, "All": german}
	upsert := func(set clause.Set, proposed *Brochure) func(*gorm.DB) error {
		return func(db *gorm.DB) error {
			conflict := clause.OnConflict{Columns: []clause.Column{{Name: "id"}}, DoUpdates: set}
			return db.Clauses(conflict).Create(proposed).Error
		}
	}
	var decoded fields
	require.NoError(t, json.Unmarshal([]byte(`{"All": {"de": {"Title": "Größe"}, "fr": null}}`), &decoded))
	stores := brochureWrites{
		"a map from JSON":  func(db *gorm.DB) error { return row(db).Updates(decoded).Error },
		"a pointer to map": func(db *gorm.DB) error { return row(db).Updates(&asMap).Error },
		"a pointer":        func(db *gorm.DB) error { return row(db).Update("All", &german).Error },
		"maps of text": func(db *gorm.DB) error {
			return row(db).Update("All", map[string]map[string]string{"de": {"Title": "Größe"}}).Error
		},
		"a patch of another type": func(db *gorm.DB) error {
			return row(db).Updates(struct {
				All stored `gorm:"-"`
			}{german}).Error
		},
		"Select of a map":  func(db *gorm.DB) error { return row(db).Select("All").Updates(asMap).Error },
		"Select of all":    func(db *gorm.DB) error { return row(db).Select("*").Updates(asMap).Error },
		"Assign":           func(db *gorm.DB) error { return db.Assign(asMap).FirstOrCreate(&Brochure{}).Error },
		"DoUpdates":        upsert(clause.AssignmentColumns([]string{"All"}), &Brochure{ID: 1, All: german}),
		"DoUpdates values": upsert(clause.Assignments(asMap), &Brochure{ID: 1}),
		"generic Set": func(db *gorm.DB) error {
			_, err := gorm.G[Brochure](db).Where("id = 1").Set(clause.Assignments(asMap)).Update(context.Background())
			return err
		},
	}
	quiet := brochureWrites{}
	// These forms take the field for a column.
	byColumn := map[string]bool{
		"Update by column": true, "Updates pointer to map": true, "FirstOrCreate with Assign": true, "generic Set": true,
		"upsert of named columns": true, "upsert of given values": true, "Updates a patch of another type": true,
	}
	for _, form := range writeforms.Updates[Brochure]() {
		write := func(db *gorm.DB) error {
			return form.Run(db, &Brochure{ID: 1, Title: "Size", Slug: "size"}, "All", german)
		}
		switch {
		case byColumn[form.Name], form.Is(writeforms.Expression):
		case form.Is(writeforms.Quiet):
			quiet[form.Name] = write
		default:
			stores[form.Name] = write
		}
	}
	leaves := brochureWrites{
		"Omit":                func(db *gorm.DB) error { return row(db).Omit("All").Updates(asMap).Error },
		"Select of others":    func(db *gorm.DB) error { return row(db).Select("Views").Updates(asMap).Error },
		"Select and Omit":     func(db *gorm.DB) error { return row(db).Select("*").Omit("All").Updates(asMap).Error },
		"nil":                 func(db *gorm.DB) error { return row(db).Update("All", nil).Error },
		"DoUpdates of others": upsert(clause.AssignmentColumns([]string{"views"}), &Brochure{ID: 1, All: german}),
		"a namesake in another type": func(db *gorm.DB) error {
			return row(db).Updates(struct {
				Views int
				All   bool
			}{1, true}).Error
		},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &writeforms.Owner[Brochure]{}, &Brochure{})
		before := Brochure{ID: 1, Title: "Size"}
		stores.check(t, db, bothLanguages, before)
		quiet.check(t, db, stored{"en": onlyEnglish["en"], "de": german["de"]}, before)
		leaves.check(t, db, onlyEnglish, before)
	})
}

func TestAnAllFieldOfAnotherShapeIsRefused(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Brochure{})
		row := create(t, db, Brochure{Title: "Size"}, nil)
		for _, given := range []any{
			"de", 1, []string{"de"}, fields{"de": "Größe"}, map[int]values{}, gorm.Expr("NULL"),
		} {
			update := db.Model(row).Updates(fields{"title": "New", "All": given})
			require.ErrorIs(t, update.Error, gorm.ErrInvalidData)
			require.ErrorContains(t, update.Error, "Brochure.All")
			require.ErrorIs(t, db.Model(&Brochure{}).Create(fields{"All": given}).Error, gorm.ErrInvalidData)
		}
		assert.Equal(t, onlyEnglish, all(t, db, row))
	})
}

func TestAnAllFieldInAMapRenewsThatOfTheModel(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupBooks(db, &Brochure{})
		row := create(t, db, Brochure{Title: "Size", All: stored{"de": {"Title": "Maß"}}}, nil)
		assert.EqualValues(t, 1, dbtest.OK(t, db.Model(row).Update("All", german)))
		dbtest.OK(t, db.Save(row))
		assert.Equal(t, bothLanguages, all(t, db, row))
	})
}
