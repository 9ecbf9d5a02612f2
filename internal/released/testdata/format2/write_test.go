package released_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// TestWrite runs in a checkout of the release. See dump.sh.
func TestWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		fillMagazine(t, register(t, db, format2Locales).Setup(format2Models, migrations...))

		fruit := []*Product{{Shelf: "Fruit", Name: "Apple"}, {Shelf: "Fruit", Name: "Pear"}, {Shelf: "Fruit", Name: "Plum"}, {Shelf: "Fruit", Name: "Apricot"}}
		dbtest.OK(t, db.Create(fruit))
		dbtest.OK(t, db.Create(&Product{Shelf: "Bread", Name: "Roll"}))
		require.NoError(t, sortable.MoveToTop(db.DB, fruit[3]))
		require.NoError(t, sortable.MoveBefore(db.DB, fruit[2], fruit[1]))
		require.NoError(t, translatable.Set(db.DB, fruit[1], "de", translatable.Values{"Name": "Birne"}))
		require.NoError(t, translatable.SetAll(db.DB, fruit[3], translatable.Translations{"de": {"Name": "Aprikose"}, "de-AT": {"Name": "Marille"}}))
		dbtest.OK(t, db.Delete(fruit[2]))
		writeDump(t, db)
	})
}
