package pipeline_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

type Traced struct {
	ID uint
	timestampable.Timestamps
}

// Tracing plugins start a span before GORM's callback and end it after the commit.
func TestAnotherPluginKeepsItsContext(t *testing.T) {
	type spanKey struct{}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New()).Setup([]any{&Traced{}})
		var ended []any
		require.NoError(t, db.Callback().Create().Before("gorm:create").Register("trace:start", func(tx *gorm.DB) {
			tx.Statement.Context = context.WithValue(tx.Statement.Context, spanKey{}, "insert")
		}))
		require.NoError(t, db.Callback().Create().After("gorm:create").Register("trace:end", func(tx *gorm.DB) {
			ended = append(ended, tx.Statement.Context.Value(spanKey{}))
		}))

		dbtest.OK(t, db.WithContext(context.WithValue(t.Context(), spanKey{}, "request")).Create(&Traced{}))
		assert.Equal(t, []any{"insert"}, ended)
	})
}
