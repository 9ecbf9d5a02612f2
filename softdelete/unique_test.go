package softdelete_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

type Shop struct {
	ID       uint
	Name     string
	Products []Product `softdelete:"cascade"`
	softdelete.Deletable
}

type Product struct {
	ID     uint
	Name   string
	Code   string  `gorm:"size:20" softdelete:"unique"`
	ShopID *uint   `softdelete:"unique:place"`
	Shelf  *string `gorm:"size:20" softdelete:"unique:place"`
	softdelete.Deletable
}

func TestADeletedRowFreesItsUniqueValue(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Shop{}, &Product{}).Setup([]any{&Product{}}, softdelete.Migrate)
		for range 3 {
			dbtest.OK(t, db.Delete(create(t, db, Product{Code: "K"})))
		}
		create(t, db, Product{Code: "K"})
		assert.True(t, dialect.IsDuplicate(db.Create(&Product{Code: "K"}).Error))
		assert.Equal(t, 4, count(t, db, "products"))
	})
}

func TestFieldsOfOneNameFormOneKey(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Shop{}, &Product{})
		top, low := "top", "low"
		shop := create(t, db, Shop{Products: []Product{{Code: "1", Shelf: &top}, {Code: "2", Shelf: &low}, {Code: "3"}, {Code: "4"}}})
		create(t, db, Shop{Products: []Product{{Code: "5", Shelf: &top}}})
		assert.True(t, dialect.IsDuplicate(db.Create(&Product{Code: "6", ShopID: &shop.ID, Shelf: &top}).Error))
		dbtest.OK(t, db.Delete(shop))
		dbtest.OK(t, softdelete.Restore(db.DB, shop))
		assert.Len(t, names[Product](t, db.DB), 5)
	})
}

func TestARestoreThatBreaksAKeyChangesNothing(t *testing.T) {
	for name, migrations := range map[string][]dbtest.Migration{"with the index": {softdelete.Migrate}, "without": nil} {
		t.Run(name, func(t *testing.T) {
			dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
				db = db.Reopen(&gorm.Config{TranslateError: db.Server == dbtest.MySQL})
				db.With(softdelete.New()).Setup([]any{&Shop{}, &Product{}}, migrations...)
				shop := create(t, db, Shop{Name: "shop", Products: []Product{{Name: "a", Code: "K"}, {Name: "other", Code: "L"}}})
				dbtest.OK(t, db.Delete(shop))
				a, b := stored[Product](t, db, shop.Products[0].ID), create(t, db, Product{Name: "b", Code: "K"})
				try := func(tx *gorm.DB) error {
					for _, value := range []any{a, shop} {
						result := softdelete.Restore(tx, value)
						require.ErrorIs(t, result.Error, softdelete.ErrConflict)
						assert.Zero(t, result.RowsAffected)
					}
					assert.Equal(t, []any{t1, t1}, []any{utc(a.DeletedAt), utc(shop.DeletedAt)})
					assert.Equal(t, []string{"b"}, append(names[Shop](t, tx), names[Product](t, tx)...))
					return nil
				}
				require.NoError(t, try(db.DB))
				require.NoError(t, try(db.Session(&gorm.Session{SkipDefaultTransaction: true})))
				require.NoError(t, db.Transaction(try))

				dbtest.OK(t, db.Delete(b))
				require.ErrorIs(t, softdelete.Restore(db.DB, []*Product{a, b}).Error, softdelete.ErrConflict, "they clash with each other")
				assert.Empty(t, names[Product](t, db.DB))
			})
		})
	}
}

func TestAnUpsertOnAUniqueKeyMeetsOnlyTheLiveRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Shop{}, &Product{})
		dbtest.OK(t, db.Delete(create(t, db, Product{Name: "deleted", Code: "K"})))
		onCode := clause.OnConflict{Columns: []clause.Column{{Name: "code"}}, DoUpdates: clause.AssignmentColumns([]string{"name"})}
		for _, name := range []string{"first", "second"} {
			dbtest.OK(t, db.Clauses(onCode).Create(&Product{Name: name, Code: "K"}))
			assert.Equal(t, []string{"deleted", name}, names[Product](t, db.Unscoped()))
		}
	})
}

func TestMigrateNamesAKeyThatLiveRowsShare(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(softdelete.New()).Setup([]any{&Shop{}, &Product{}})
		twins := *create(t, db, []Product{{Code: "K"}, {Code: "K"}})
		err := softdelete.Migrate(db.DB, &Member{}, &Product{})
		require.ErrorIs(t, err, softdelete.ErrConflict)
		assert.ErrorContains(t, err, "Product: live rows share a Code")
		dbtest.OK(t, db.Delete(&twins[0]))
		require.NoError(t, softdelete.Migrate(db.DB, &Product{}))
	})
}

func TestAUniqueTextOfAnyLengthGetsItsIndexOrTheFix(t *testing.T) {
	type Unsized struct {
		gorm.Model
		Name string `softdelete:"unique"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		err := softdelete.Migrate(db.With(softdelete.New()).Setup([]any{&Unsized{}}).DB, &Unsized{})
		if db.Server == dbtest.MySQL && !db.IsMariaDB() {
			require.ErrorIs(t, err, softdelete.ErrSchema)
			require.ErrorContains(t, err, "on (name), as its text is too long for one (set a size")
			dbtest.OK(t, db.Exec("ALTER TABLE unsizeds MODIFY name varchar(191)"))
			err = softdelete.Migrate(db.DB, &Unsized{})
		}
		require.NoError(t, err)
		dbtest.OK(t, db.Create(&Unsized{Name: "a"}))
		require.Error(t, db.Create(&Unsized{Name: "a"}).Error)
	})
}
