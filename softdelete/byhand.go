package softdelete

import (
	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// planByHand serves a create or update. Where the caller sets a marker, the
// other owned columns are kept in step, and the change cascades as a delete or
// restore would. check, if any, comes first.
func (w write) planByHand(check ...func() error) (*pipeline.Step, error) {
	r := w.r
	step := &pipeline.Step{}
	unindexed := r.unindexed()
	switch {
	case w.Asked.Assigns(r.Markers()...) && len(r.Owned())+len(r.cascades)+len(r.uniques) > 1:
		w.Plan.Need(append(r.Owned(), unindexed...)...)
		c, err := w.planCascade()
		return &pipeline.Step{Loaded: w.keepInStep, Apply: steps(append(check, w.guardUniques, c.follow)...)}, err
	case w.Asked.Assigns(unindexed...):
		w.Plan.Need(unindexed...)
		check = append(check, w.guardUniques)
	case w.Kind == change.Create && unindexed != nil:
		check = append(check, w.guardUniques)
	}
	if w.Kind == change.Create && len(r.Markers()) > 1 {
		step.Loaded = w.keepInStep
	}
	step.Apply = steps(check...)
	return step, nil
}

func (w write) keepInStep() error {
	for _, row := range w.Rows.Active() {
		m, changed := w.markGiven(row)
		if !changed {
			continue
		}
		cells, err := w.r.cells(w.Write, m)
		if err != nil {
			return err
		}
		for _, c := range cells {
			// A row that is created deleted, or only dated anew, is not the actor's doing.
			_, origin := row.Given(c.field)
			if c.field != w.r.by || origin == change.Absent && row.Exists() && (!m.set || w.Rows.WasLive(row)) {
				row.Set(c.field, c.value)
			}
		}
	}
	return nil
}

// markGiven returns the mark that the caller's values ask for. at counts before
// flag, unless only flag changes.
func (w write) markGiven(row *change.Row) (m mark, changed bool) {
	r := w.r
	if r.at.Field != nil {
		value := row.New(r.at.Field)
		at, set := r.instant(value)
		switch {
		case !value.Known():
			return mark{}, false
		case set && row.Changed(r.at.Field):
			return r.markAt(w.Tx, at), true
		case row.Exists() && row.Changed(r.at.Field):
			return mark{}, true
		}
	}
	switch {
	case r.flag == nil || !row.Changed(r.flag) || !row.New(r.flag).Known():
		return mark{}, false
	case row.New(r.flag).IsZero():
		return mark{}, row.Exists()
	case r.at.Field != nil && row.Exists():
		if at, set := r.instant(row.Old(r.at.Field)); set && !r.isLater(at, w.Tx.Now()) {
			return r.markAt(w.Tx, at), true
		}
	}
	return r.markAt(w.Tx, w.Tx.Now()), true
}
