package sluggable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

func TestFindTakesASlugForTextOnly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		create(t, db, Article{Title: "first"})
		numeric := create(t, db, Article{Title: "1"})
		assert.Len(t, db.Statements(func() { assert.Equal(t, current("1"), finds(t, db.DB, "1", numeric)) }), 1)
		for _, slug := range []string{"2", "", "%", "firs_", "1=1", "' OR ''='", "?", "\xff", "a\x00"} {
			findsNothing[Article](t, db.DB, slug)
		}
	})
}

func TestFindRevealsNothingThatTheQueryHides(t *testing.T) {
	type Doc struct {
		ID        uint
		Title     string
		Level     int
		Slug      string `gorm:"size:40;uniqueIndex" sluggable:"from:Title;history"`
		DeletedAt gorm.DeletedAt
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Doc{})
		open, secret := create(t, db, Doc{Title: "open", Level: 1}), create(t, db, Doc{Title: "old", Level: 9})
		dbtest.OK(t, db.Model(secret).Update("title", "secret"))
		either := func(tx *gorm.DB) *gorm.DB { return tx.Where("level = 1").Or("level = 2") }
		for _, visible := range []*gorm.DB{db.Where("level = 1"), either(db.DB), db.Scopes(either), db.Table("docs AS d").Unscoped().Where("d.level = 1")} {
			findsNothing[Doc](t, visible, "secret")
			findsNothing[Doc](t, visible, "old")
			finds(t, visible, "open", open)
		}

		dbtest.OK(t, db.Delete(secret))
		findsNothing[Doc](t, db.DB, "secret")
		findsNothing[Doc](t, db.DB, "old")
		match, err := sluggable.Find(db.Unscoped(), &Doc{}, "old")
		require.NoError(t, err)
		assert.Equal(t, moved("secret"), match)
		assert.Equal(t, "secret-1", create(t, db, Doc{Title: "secret"}).Slug, "a deleted row holds its slug")
	})
}

func TestFindHonoursPreloadJoinsAndSelect(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupShop(db)
		product := create(t, db, Product{Name: "x", Category: &Category{Name: "car"}})
		dbtest.OK(t, db.Model(product).Update("name", "y"))
		for _, slug := range []string{"car/x", "car/y"} {
			want := sluggable.Match{Slug: "car/y", Moved: slug == "car/x"}
			assert.Equal(t, want, finds(t, db.Preload("Category"), slug, product))
			assert.Equal(t, want, finds(t, db.Joins("Category"), slug, product))
			assert.Equal(t, want, finds(t, db.Select("name"), slug, &Product{Name: "y"}))
			assert.Equal(t, want, finds(t, db.Omit("slug").Preload("Category"), slug, &Product{ID: 1, Name: "y", CategoryID: product.CategoryID, Category: product.Category}))
			assert.Equal(t, want, finds(t, db.Model(&Product{}), slug, &struct{ Name string }{"y"}))
		}
	})
}

func TestHelpersRefuseBadArguments(t *testing.T) {
	type Plain struct{ ID uint }
	db := dbtest.New(t, dbtest.SQLite)
	_, err := sluggable.Find(db.DB, &Note{}, "a")
	require.ErrorIs(t, err, sluggable.ErrNotRegistered)
	_, err = sluggable.Backfill(db.DB, &Note{})
	require.ErrorIs(t, err, sluggable.ErrNotRegistered)
	require.ErrorIs(t, sluggable.Migrate(db.DB, &Note{}), sluggable.ErrNotRegistered)

	setup(db)
	for _, dest := range []any{nil, Note{}, (*Note)(nil), &[]Note{}, new(int)} {
		_, err = sluggable.Find(db.DB, dest, "a")
		require.ErrorIs(t, err, gorm.ErrInvalidValue)
	}
	_, err = sluggable.Find(db.DB, &Plain{}, "a")
	require.ErrorIs(t, err, sluggable.ErrInvalidTag)
	_, err = sluggable.FindBy(db.DB, &Note{}, "Title", "a")
	require.ErrorContains(t, err, `Note has no slug field "Title"`)
	_, err = sluggable.Backfill(db.DB, &Plain{})
	require.ErrorIs(t, err, sluggable.ErrInvalidTag)
	_, err = sluggable.Backfill(db.DB, nil)
	require.ErrorIs(t, err, gorm.ErrModelValueRequired)
	require.ErrorIs(t, db.Model(&Note{ID: create(t, db, Note{}).ID}).Update("title", gorm.Expr("DEFAULT")).Error, sluggable.ErrUnsupported)
}
