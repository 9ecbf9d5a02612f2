package together_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Maker struct {
	ID    uint
	Name  string
	Boats []*Boat
	timestampable.Timestamps
}

type Boat struct {
	ID      uint
	Name    string
	MakerID *uint
	Maker   *Maker `timestampable:"touch"`
	Slug    string `gorm:"size:50;uniqueIndex" sluggable:"from:Maker.Name,Name;history"`
	timestampable.Timestamps
}

func TestAssociationModeGivesWhatAnUpdateOfTheForeignKeyGives(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(allFive()...).Setup([]any{&Maker{}, &Boat{}}, migrations...)
		var boat *Boat
		var beta, gamma *Maker
		maker := func() *gorm.Association { return db.Model(boat).Association("Maker") }
		boats := func(of *Maker) *gorm.Association { return db.Model(of).Association("Boats") }
		for _, c := range []struct {
			name, slug string
			write      func() error
		}{
			{"Update", "gull", func() error { return db.Model(boat).Update("maker_id", nil).Error }},
			{"Clear", "gull", func() error { return maker().Clear() }},
			{"Clear of a slice", "gull", func() error { return db.Model([]*Boat{boat}).Association("Maker").Clear() }},
			{"Delete", "gull", func() error { return maker().Delete(beta) }},
			{"Replace", "gamma-gull", func() error { return maker().Replace(gamma) }},
			{"Append", "gamma-gull", func() error { return maker().Append(gamma) }},
			{"the maker's Clear", "gull", func() error { return boats(beta).Clear() }},
			{"the maker's Delete", "gull", func() error { return boats(beta).Delete(boat) }},
			{"the maker's Replace", "gull", func() error { return boats(beta).Replace(&Boat{ID: 2, Name: "Tern"}) }},
			{"another maker's Append", "gamma-gull", func() error { return boats(gamma).Append(boat) }},
			{"another maker's Replace", "gamma-gull", func() error { return boats(gamma).Replace(boat) }},
			{"UpdateColumn", "beta-gull", func() error { return db.Model(boat).UpdateColumn("maker_id", nil).Error }},
			{"UpdateColumns", "beta-gull", func() error {
				return db.Model(boat).UpdateColumns(map[string]any{"maker_id": nil}).Error
			}},
		} {
			t.Run(c.name, func(t *testing.T) {
				db.Empty("boats_slug_history", "boats", "makers")
				db.Clock.Set(dbtest.T1)
				beta, gamma = &Maker{ID: 1, Name: "Beta"}, &Maker{ID: 2, Name: "Gamma"}
				dbtest.OK(t, db.Create([]*Maker{beta, gamma}))
				boat = &Boat{ID: 1, Name: "Gull", MakerID: new(uint)}
				*boat.MakerID = beta.ID
				dbtest.OK(t, db.Create(boat))
				db.Clock.Set(dbtest.T2)

				require.NoError(t, c.write())

				var stored Boat
				var left Maker
				dbtest.OK(t, db.Take(&stored, 1))
				dbtest.OK(t, db.Take(&left, 1))
				assert.Equal(t, c.slug, stored.Slug)
				counts := c.slug != "beta-gull"
				assert.Equal(t, counts, stored.UpdatedAt.Equal(dbtest.T2), "the boat is stamped")
				assert.Equal(t, counts, left.UpdatedAt.Equal(dbtest.T2), "its old maker is touched")
			})
		}
	})
}
