package timestampable

import (
	"context"
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// stamping is the behavior's part in one write.
type stamping struct {
	*pipeline.Write
	stamps  []*stamp
	parents *parents
}

func (s stamping) ctx() context.Context { return s.DB.Statement.Context }

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if skipped, _ := skip.Get(w.DB); skipped {
		return nil, nil
	}
	if w.Asked.IsUpdateColumn() {
		r.spareFromZeroing(w)
		return nil, nil
	}
	s := stamping{Write: w, parents: &parents{w: w, relations: r.touches}}
	for _, stamp := range r.stamps {
		if !w.Asked.Removes() && !w.Asked.Omits(stamp.Field) {
			s.stamps = append(s.stamps, stamp)
		}
	}
	if !s.needsRows() {
		return nil, s.stampUnread()
	}
	s.askForColumns()
	step := &pipeline.Step{Apply: s.apply}
	if len(r.touches) > 0 {
		step.LocksBefore, step.Held = s.parents.addLocks, s.parents.held
	}
	return step, nil
}

// spareFromZeroing is all that a Save without hooks gets.
func (r *rules) spareFromZeroing(w *pipeline.Write) {
	for _, stamp := range r.stamps {
		if value, _ := w.Asked.Assignment(stamp.Field); w.Asked.IsSave() && stamp.isEmpty(w.DB.Statement.Context, value) {
			w.Plan.Drop(stamp.Field)
		}
	}
}

func (s stamping) needsRows() bool {
	if s.Plan.HasRows() || len(s.parents.relations) > 0 {
		return true
	}
	return slices.ContainsFunc(s.stamps, func(stamp *stamp) bool {
		return stamp.on == onUpdate && (s.Kind == change.Update || stamp.once) || s.Asked.Assigns(stamp.Field) ||
			s.Asked.Assigns(stamp.watched...)
	})
}

// stampUnread serves a soft delete, which changes every row that it reaches.
func (s stamping) stampUnread() error {
	for _, stamp := range s.stamps {
		if stamp.on != onUpdate {
			continue
		}
		value, _, err := stamp.valueIn(s.Tx)
		if err != nil {
			return err
		}
		s.Plan.Assign(stamp.Field, value)
	}
	return nil
}

func (s stamping) askForColumns() {
	judgesAll := len(s.parents.relations) > 0
	for _, stamp := range s.stamps {
		s.Plan.Need(stamp.Field)
		s.Plan.Need(stamp.watched...)
		judgesAll = judgesAll || stamp.on == onUpdate
	}
	if judgesAll {
		s.Plan.Compare(s.Asked.Assigned()...)
	}
	for _, relation := range s.parents.relations {
		key, _ := meta.ForeignKey(relation)
		s.Plan.Need(key...)
	}
}

func (s stamping) apply() error {
	byHand := s.takeValuesGivenByHand()
	// Update stamps go last: a moved change stamp is a change too.
	for _, on := range []event{onCreate, onChange, onUpdate} {
		for _, stamp := range s.stamps {
			if stamp.on != on {
				continue
			}
			if err := s.move(stamp, byHand); err != nil {
				return err
			}
		}
	}
	s.parents.touchAfterwards()
	return nil
}

func (s stamping) move(stamp *stamp, byHand map[rowStamp]bool) error {
	rows := make([]*change.Row, 0, len(s.Rows.All()))
	for _, row := range s.Rows.InAllLocales() {
		if !byHand[rowStamp{row, stamp}] && (!stamp.once || stamp.isEmpty(s.ctx(), row.Old(stamp.Field))) &&
			stamp.isDue(row) {
			rows = append(rows, row)
		}
	}
	rows, err := s.withTheValue(stamp, rows)
	if err != nil || len(rows) == 0 {
		return err
	}
	value, known, err := stamp.valueIn(s.Tx)
	for _, row := range rows {
		if known || row.Exists() {
			row.Set(stamp.Field, value)
		}
	}
	return err
}

// valueIn returns what a write gives the stamp. Where the actor is not known,
// it is the value that clears the field.
func (s *stamp) valueIn(tx *store.Tx) (value change.Value, known bool, err error) {
	if !s.actor {
		return tx.Columns.Instant(s.TimeField, tx.Now()), true, nil
	}
	ctx := tx.DB.Statement.Context
	if value, known, err = change.Actor(ctx, s.model, s.Field); err != nil {
		return value, false, fmt.Errorf("timestampable: %w", err)
	}
	if !known {
		value = change.Nobody(ctx, s.model, s.Field)
	}
	return value, known, nil
}

func (s *stamp) isEmpty(ctx context.Context, value change.Value) bool {
	return value.IsZero() || s.actor && s.isNobody(ctx, value)
}

func (s *stamp) isDue(row *change.Row) bool {
	switch s.on {
	case onCreate:
		return !row.Exists()
	case onUpdate:
		return row.ChangedAtAll()
	}
	return row.Changed(s.watched...) && (row.Exists() || len(s.values) > 0)
}
