package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Crate struct {
	ID    uint
	Label string `translatable:"true"`
}

type Parcel struct {
	ID      uint
	Label   string `translatable:"true"`
	CrateID uint
	Crate   Crate
}

func TestClausesNameTheTranslatedTable(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(translatable.New("en")).Setup([]any{&Crate{}, &Parcel{}}, translatable.Migrate)
		parcel := Parcel{Label: "book", Crate: Crate{Label: "crate"}}
		dbtest.OK(t, db.Create(&parcel))
		require.NoError(t, translatable.Set(db.DB, &parcel, "de", translatable.Values{"Label": "Buch"}))
		require.NoError(t, translatable.Set(db.DB, &parcel.Crate, "de", translatable.Values{"Label": "Kiste"}))
		ctx := translatable.WithLocale(t.Context(), "de")

		joined, err := gorm.G[Parcel](db.DB).Joins(clause.LeftJoin.AssociationFrom("Crate", gorm.G[Crate](db.DB, translatable.In("de"))).As("c"),
			func(on gorm.JoinBuilder, crates, parcels clause.Table) error {
				on.Where("?.id = ?.crate_id", crates, parcels)
				return nil
			}).Take(ctx)
		require.NoError(t, err)
		assert.Equal(t, []string{"Buch", "Kiste"}, []string{joined.Label, joined.Crate.Label})

		for _, query := range []*gorm.DB{
			db.WithContext(ctx).Where("?.label = ?", clause.Table{Name: clause.CurrentTable}, "Buch"),
			db.WithContext(ctx).Clauses(clause.From{Tables: []clause.Table{{Name: "parcels"}}}),
		} {
			var found Parcel
			dbtest.OK(t, query.Take(&found))
			assert.Equal(t, "Buch", found.Label)
		}
	})
}
