package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/plugin/dbresolver"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestWritesJudgeByThePrimaryAndReadsUseTheReplica(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		replica := dbtest.New(t, db.Server)
		setup(replica, &Word{})
		create(t, replica, Word{Title: "size"}, stored{"de": {"Title": "veraltet"}})
		setup(db, &Word{})
		resolver := dbresolver.Register(dbresolver.Config{Replicas: []gorm.Dialector{dbtest.Dialector(db.Server, replica.DSN)}})
		db.With(resolver)
		resolver.SetMaxIdleConns(0) // Nothing else closes the replica's connections.
		row := create(t, db, Word{Title: "size"}, stored{"de": {"Title": "Größe"}})

		stale := load[Word](t, in(db, "de"), row.ID)
		assert.Equal(t, "veraltet", stale.Title)
		dbtest.OK(t, in(db, "de").Session(&gorm.Session{SkipDefaultTransaction: true}).Save(stale))
		require.NoError(t, translatable.Set(db.DB, row, "fr", values{"Title": "taille"}))
		assert.Equal(t, stored{"en": {"Title": "size", "Views": 0}, "de": {"Title": "veraltet"}, "fr": {"Title": "taille"}}, all(t, db, row))
		assert.Equal(t, 1, count(t, replica.Table("word_translations")))
	})
}
