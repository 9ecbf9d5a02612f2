package reference_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// inParts runs sequences with so few rows in a statement that most writes of several rows are split.
func (s stage) inParts(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		s.register(t, db)
		db.Setup(s.models, s.migrations...)
		call, err := pipeline.For(db.DB, "sortable")
		require.NoError(t, err)

		rapid.Check(t, func(t *rapid.T) {
			call.LimitRows(pick(t, 1, 2, 3))
			sequence := s.start(t, db, nil)
			t.Repeat(map[string]func(*rapid.T){"step": sequence.step, "": sequence.compare})
			sequence.finish(t)
		})
	})
}

func TestAnySequenceOfSplitWritesMatchesTheModel(t *testing.T) { pageStage.inParts(t) }

func TestAnySequenceOfSplitWritesInATreeMatchesTheModel(t *testing.T) { treeStage.inParts(t) }
