package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if w.Kind == change.Delete {
		return r.planDelete(w), nil
	}
	if skipped, _ := skip.Get(w.DB); skipped {
		w.Plan.Trust(r.Owned()...)
		return nil, nil
	}
	return r.planSlugs(w, nil)
}

// planSlugs is Plan for a create or update. internal is nil for a write of the caller's.
func (r *rules) planSlugs(w *pipeline.Write, internal *internalUpdate) (*pipeline.Step, error) {
	var all []*slugInWrite
	for _, f := range r.slugs {
		s := slugInWrite{slugField: f, w: w, internal: internal, translations: translationsOf(w.Table)}
		if err := f.checkPlace(s.translations); err != nil {
			return nil, err
		}
		if s.concerned() || s.awaitsSources() && slices.ContainsFunc(f.sources, meta.IsReadOnly) {
			w.Plan.Need()
		} else if !s.awaitsSources() {
			continue
		}
		s.askForColumns()
		kept := s // Only this copy escapes, so a write that concerns no slug allocates none.
		all = append(all, &kept)
	}
	rekeys := w.Asked.Assigns(w.Table.Key()...) && keepsHistory(w.Table)
	if rekeys {
		w.Plan.Need()
	} else if len(all) == 0 {
		return nil, nil
	}
	return stepOf(w, all, rekeys), nil
}

// stepOf hands the result of each part of the step to the next part.
func stepOf(w *pipeline.Write, all []*slugInWrite, rekeys bool) *pipeline.Step {
	// The pipeline calls Held after each read of the rows, and so replaces the decisions.
	// An update whose rows no behavior needs goes to Apply without Held.
	decided := make([]*decisions, len(all))
	step := &pipeline.Step{
		Held: func() (err error) {
			for i := 0; i < len(all) && err == nil; i++ {
				decided[i], err = decide(all[i])
			}
			return err
		},
		Apply: func() error {
			if rekeys {
				carryHistoryToNewKeys(w)
			}
			for i, s := range all {
				if decided[i] == nil {
					decided[i] = noDecisions(s)
				}
				if err := apply(decided[i]); err != nil {
					return err
				}
			}
			skipUnchangedRows(all)
			return nil
		},
	}
	if slices.ContainsFunc(all, hasLocksBefore) {
		step.LocksBefore = func(locks *lock.Set) error {
			return each(all, func(s *slugInWrite) error { return addLocksBefore(s, locks) })
		}
	}
	if slices.ContainsFunc(all, hasLocksAfter) {
		step.LocksAfter = func(locks *lock.Set) error {
			return each(decided, func(d *decisions) error { return addLocksAfter(d, locks) })
		}
	}
	return step
}

func each[T any](all []T, do func(T) error) error {
	for _, one := range all {
		if err := do(one); err != nil {
			return err
		}
	}
	return nil
}

// apply gives the rows the slugs that were decided, and leaves the work for after the statement.
func apply(d *decisions) error {
	s, list := d.slug, d.inRowOrder()
	past, err := readHistory(s, list)
	if err != nil {
		return err
	}
	past.dropStaleManualSlugs(s.slugField, list)
	tree, err := treeOf(s)
	if err != nil {
		return err
	}
	if err := tree.refuseCycles(); err != nil {
		return err
	}
	a := assignment{s, list}
	building := a.keepOrPut()
	paths, err := readPaths(d.texts, d.parentSlugs, tree, building)
	if err != nil {
		return err
	}
	if err := a.build(building, paths); err != nil {
		return err
	}
	renamed := a.renamed()
	past.recordAfterwards(s, renamed)
	return updateRelatedAfterwards(d, renamed)
}

// skipUnchangedRows keeps an internal update from stamping a row whose slugs stay as they are.
func skipUnchangedRows(all []*slugInWrite) {
	if len(all) == 0 || all[0].internal == nil {
		return
	}
	for _, row := range all[0].w.Rows.Active() {
		if !slices.ContainsFunc(all, func(s *slugInWrite) bool { return row.Written(s.Field) }) {
			row.Skip()
		}
	}
}
