package checked_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

func TestIndexAndLastWorkOnAReadOnlyConnection(t *testing.T) {
	t.Parallel()
	db := setup(dbtest.New(t, dbtest.SQLite), &Item{})
	dbtest.OK(t, db.Create([]*Item{{Lane: 1}, {Lane: 1}, {Lane: 1}}))
	db.DSN = "file:" + db.DSN // SQLite reads a mode only from a URI.

	for setting, value := range map[string]string{"mode": "ro", "_query_only": "true"} {
		t.Run(setting, func(t *testing.T) {
			reader := withPlugins(db.WithSetting(setting, value))
			require.ErrorContains(t, reader.Exec("DELETE FROM items").Error, "readonly")

			index, err := sortable.Index(reader.DB, &Item{ID: 2})
			require.NoError(t, err)
			assert.Equal(t, 1, index)

			last, err := sortable.Last(reader.DB, &Item{ID: 2})
			require.NoError(t, err)
			assert.Equal(t, 2, last)
		})
	}
}
