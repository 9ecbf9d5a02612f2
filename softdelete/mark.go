package softdelete

import (
	"time"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// mark is what a write puts in the owned columns. The zero mark is a restore.
type mark struct {
	set bool
	at  time.Time
	// pending says that the row is only scheduled.
	pending bool
}

// markAt is the mark of a row that is deleted as of at.
func (r *rules) markAt(tx *store.Tx, at time.Time) mark {
	return mark{set: true, at: at, pending: r.timeaware && r.isLater(at, tx.Now())}
}

type cell struct {
	field *schema.Field
	value change.Value
}

// cells spells a mark in the model's columns.
func (r *rules) cells(w *pipeline.Write, m mark) ([]cell, error) {
	var cells []cell
	switch {
	case r.at.Field != nil && m.set:
		cells = append(cells, cell{r.at.Field, w.Tx.Columns.Instant(r.at, m.at)})
	case r.at.Field != nil:
		cells = append(cells, cell{r.at.Field, r.noTime()})
	}
	if r.flag != nil {
		cells = append(cells, cell{r.flag, change.Bool(m.set && !m.pending)})
	}
	if r.by == nil {
		return cells, nil
	}
	ctx := w.DB.Statement.Context
	if !m.set {
		return append(cells, cell{r.by, change.Nobody(ctx, r.model, r.by)}), nil
	}
	actor, known, err := change.Actor(ctx, r.model, r.by)
	if err != nil {
		return nil, errorf("%w", err)
	}
	if known {
		cells = append(cells, cell{r.by, actor})
	}
	return cells, nil
}

// assign gives the mark to every row that the write reaches.
func (r *rules) assign(w *pipeline.Write, m mark) error {
	cells, err := r.cells(w, m)
	for _, c := range cells {
		w.Plan.Assign(c.field, c.value)
	}
	return err
}
