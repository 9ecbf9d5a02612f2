package sortable

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

const skip switches.Switch[bool] = "sortable:skip"

// Skip makes a write store positions as given, and shift no other row. It is
// for imports; Repair mends what they leave.
func Skip() clause.Expression { return skip.Is(true) }

// storeAsGiven is all that a write under Skip gets: a chosen Position is spent.
func (r *rules) storeAsGiven(w *pipeline.Write) *pipeline.Step {
	spend := func(value change.Value) (change.Value, bool) {
		p, ok := asPosition(value)
		return change.Int(int64(p.n)), ok && p.source >= chosen
	}
	for _, ranking := range r.rankings {
		assigned, _ := w.Asked.Assignment(ranking.field)
		if number, ok := spend(assigned); ok {
			w.Plan.Assign(ranking.field, number)
		}
	}
	if w.Kind != change.Create {
		return nil
	}
	return &pipeline.Step{Apply: func() error {
		for _, row := range w.Rows.Active() {
			for _, ranking := range r.rankings {
				given, _ := row.Given(ranking.field)
				if number, ok := spend(given); ok {
					row.Set(ranking.field, number)
				}
			}
		}
		return nil
	}}
}
