package softdelete

import (
	"errors"
	"fmt"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Schedule sets the time at which a live row of a timeaware model becomes
// deleted, in place of any earlier schedule. Unschedule calls it off. row is
// a pointer to a model with its key set, and gets the time as stored. No hooks run.
//
// A row that is already deleted gives an error that is both ErrDeleted and
// gorm.ErrRecordNotFound.
func Schedule(db *gorm.DB, row any, at time.Time) error {
	return setSchedule(db, row, &at)
}

// Unschedule calls off the deletion of a row of a timeaware model, and of the
// rows that were scheduled with it. A live row without a schedule stays as it is.
// row is a pointer to a model with its key set. No hooks run.
//
// Unlike Restore it brings nothing back: once the deletion is due, it gives an
// error that is both ErrDeleted and gorm.ErrRecordNotFound.
func Unschedule(db *gorm.DB, row any) error {
	return setSchedule(db, row, nil)
}

// setSchedule gives a live row its time of deletion, or with nil none.
func setSchedule(db *gorm.DB, row any, at *time.Time) error {
	call, table, err := deletable(db, row)
	if err != nil {
		return err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return err
	}
	r := rulesOf(table)
	if err := r.checkSchedule(at); err != nil {
		return err
	}
	// The key is a filter, so that no Or of the caller's reaches other rows.
	rows := marksOnly(call.DB.Session(&gorm.Session{AllowGlobalUpdate: true}), row)
	return r.command(func(w write) (*pipeline.Step, error) {
		w.Plan.Filter(table.In(table.Key(), target.Key))
		w.only(r.Live(w.DB, clause.CurrentTable))
		w.Plan.Need() // MySQL would not count a row that has this time already.
		w.After.IfNoRow(func() error {
			err := w.checkNotDeleted(target.Key)
			switch {
			case errors.Is(err, ErrDeleted):
				return fmt.Errorf("%w: %w", err, gorm.ErrRecordNotFound)
			case err == nil:
				return gorm.ErrRecordNotFound
			}
			return err
		})
		var m mark
		if at != nil {
			m = r.markAt(w.Tx, at.In(w.Tx.Now().Location())) // A column may keep the wall clock alone.
		}
		if err := r.assign(w.Write, m); err != nil {
			return nil, err
		}
		c, err := w.planCascade()
		return &pipeline.Step{Apply: c.follow}, err
	}).Update(rows).Error
}

func (r *rules) checkSchedule(at *time.Time) error {
	switch {
	case !r.timeaware:
		return errorf("%s cannot be scheduled (tag its deletion time at;timeaware): %w", r.model.Name, ErrUnsupported)
	case at == nil:
	case at.IsZero():
		return errorf("%s: the time to schedule is zero (call Unschedule to call a deletion off): %w", r.model.Name, gorm.ErrInvalidValue)
	case at.Year() > 9999, r.at.Unit != 0 && (r.count(*at) == 0 || r.count(*at) != r.at.Count(*at)):
		return errorf("%s.%s cannot hold %s: %w", r.model.Name, r.at.Name, at.Format(time.RFC3339), gorm.ErrInvalidValue)
	}
	return nil
}
