package reference_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// The rules in this file need a rare sequence, which no seed can be trusted to draw.

func TestSaveThatInsertsTakesNoUpdateStampFromTheStruct(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		sections := []*Section{{}, {}}
		dbtest.OK(t, db.Create(sections))
		dbtest.OK(t, db.Unscoped().Delete(sections))

		db.Clock.Set(dbtest.T2)
		dbtest.OK(t, db.Save(sections[0]))
		dbtest.OK(t, db.Save(sections[1:]))

		var stored []*Section
		require.EqualValues(t, 2, dbtest.OK(t, db.Find(&stored)))
		for _, section := range append(stored, sections...) {
			assert.Equal(t, dbtest.T1, section.CreatedAt.UTC())
			assert.Equal(t, dbtest.T2, section.UpdatedAt.UTC())
		}
	})
}

func TestAManualSlugThatComesOutAsTheStoredTranslationMovesNoStamp(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		section := &Section{}
		dbtest.OK(t, db.Create(section))
		require.NoError(t, translatable.Set(db.DB, section, "de", translatable.Values{slug: "My Own"}))

		db.Clock.Set(dbtest.T2)
		require.NoError(t, translatable.Set(db.DB, section, "de", translatable.Values{slug: "My Own"}))

		var stored Section
		dbtest.OK(t, db.Clauses(translatable.In("de")).First(&stored))
		assert.Equal(t, "my-own", stored.Slug)
		assert.Equal(t, dbtest.T1, stored.UpdatedAt.UTC())
	})
}

func TestClearingASourceThatALocaleLacksLeavesItsManualSlug(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db)
		section := &Section{Page: Page{Title: "Red"}}
		dbtest.OK(t, db.Create(section))
		require.NoError(t, translatable.Set(db.DB, section, "de", translatable.Values{slug: "rot"}))

		require.NoError(t, translatable.Set(db.DB, section, "de", translatable.Values{title: nil, body: "Text"}))

		all, err := translatable.All(db.DB, section)
		require.NoError(t, err)
		assert.Equal(t, translatable.Values{slug: "rot", body: "Text"}, all["de"])
	})
}
