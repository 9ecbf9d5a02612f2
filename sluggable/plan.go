package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// slugging is one slug field's part in one write.
type slugging struct {
	*slugField
	w *pipeline.Write
	// errand is set where the write is one of the package's own.
	errand       *errand
	translations translations

	// intents has an entry for each row whose slug needs attention, and layers
	// one for some of those that are written in another locale.
	intents map[*change.Row]*intent
	layers  map[*change.Row]layer
	parents parents
	// looked is set once the rows have been read, which is first done without locks.
	looked bool
}

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if w.Kind == change.Delete {
		return r.planDelete(w), nil
	}
	if skipped, _ := skip.Get(w.DB); skipped {
		return nil, nil
	}
	errand, _ := onErrand.Get(w.DB)
	var all sluggings
	for _, f := range r.slugs {
		s := slugging{slugField: f, w: w, errand: errand, translations: translationsOf(w.Table)}
		if err := f.checkPlace(s.translations); err != nil {
			return nil, err
		}
		if s.concerned() {
			w.Need()
		} else if !s.awaitsOtherBehavior() {
			continue
		}
		s.askForColumns()
		kept := s // Only this copy escapes, so a write that concerns no slug allocates none.
		all = append(all, &kept)
	}
	rekeys := w.Assigns(w.Table.Key()...) && keepsHistory(w.Table)
	if rekeys {
		w.Need()
	} else if len(all) == 0 {
		return nil, nil
	}
	step := &pipeline.Step{Loaded: all.decide, Locks: all.nameLocks, Apply: func() error {
		if rekeys {
			carryHistoryToNewKeys(w)
		}
		return all.apply()
	}}
	step.LocksTree = slices.ContainsFunc(all, (*slugging).inTree)
	if slices.ContainsFunc(all, (*slugging).guards) {
		step.Guard = all.guard
	}
	return step, nil
}

func (s *slugging) askForColumns() {
	s.w.Want(s.Field)
	s.w.Want(s.sources...)
	s.w.Want(s.place()...)
	if s.inTree() {
		s.w.Want(s.parent.referred...)
	}
}

func (s *slugging) concerned() bool {
	w := s.w
	if s.errand != nil {
		return w.Assigns(s.Field)
	}
	return w.Kind == change.Create || w.Assigns(s.Field) || w.Assigns(s.place()...) || !w.Quiet && w.Assigns(s.sources...)
}

// sluggings are the slug fields that one write concerns.
type sluggings []*slugging

func (all sluggings) each(do func(*slugging) error) error {
	for _, s := range all {
		if err := do(s); err != nil {
			return err
		}
	}
	return nil
}

func (all sluggings) decide() error { return all.each((*slugging).decide) }
func (all sluggings) guard() error  { return all.each((*slugging).guard) }

func (all sluggings) nameLocks(locks *pipeline.Locks) error {
	for _, s := range all {
		s.nameLocks(locks)
	}
	return nil
}

func (all sluggings) apply() error {
	if err := all.each((*slugging).apply); err != nil || len(all) == 0 || all[0].errand == nil {
		return err
	}
	// An errand that leaves a row's slugs as they are must not stamp it either.
	for _, row := range all[0].w.Active() {
		if !slices.ContainsFunc(all, func(s *slugging) bool { return row.Written(s.Field) }) {
			row.Skip()
		}
	}
	return nil
}

func (s *slugging) apply() error {
	intents := make([]*intent, 0, len(s.intents))
	for _, row := range s.w.Active() {
		if in := s.intents[row]; in != nil {
			intents = append(intents, in)
		}
	}
	past, err := s.readHistory(intents)
	if err != nil {
		return err
	}
	past.unmaskStale(s.slugField, intents)
	if err := s.refuseCycles(); err != nil {
		return err
	}
	if err := s.assign(intents); err != nil {
		return err
	}
	renamed := s.renamed(intents)
	s.recordAfterwards(renamed, past)
	return s.spreadAfterwards(renamed)
}

// assign gives each row its slug, parents before their children.
func (s *slugging) assign(intents []*intent) error {
	building := make([]*intent, 0, len(intents))
	for _, in := range intents {
		switch in.action {
		case keep:
			in.row.Keep(s.Field)
		case put:
			in.row.Set(s.Field, in.value)
		case build:
			building = append(building, in)
		}
	}
	if err := s.readParents(building); err != nil {
		return err
	}
	if err := s.refuseBlindness(building); err != nil {
		return err
	}
	register := newRegister(s, len(building))
	for _, generation := range s.generations(building) {
		claims := make([]claim, len(generation))
		for i, in := range generation {
			dir, _ := s.dirOf(in.row)
			claims[i] = claim{stem: s.stemOf(in, dir), scope: in.row.News(s.scope), preferred: in.counter}
			if in.row.Exists() {
				claims[i].owner = in.row.Key().ID()
			}
		}
		if err := register.settle(claims); err != nil {
			return err
		}
		for i, in := range generation {
			s.set(in.row, claims[i].slot.text)
		}
	}
	return nil
}

func (s *slugging) set(row *change.Row, slug string) {
	if s.errand != nil && slug == row.Old(s.Field).Text() {
		row.Keep(s.Field)
		return
	}
	row.Set(s.Field, change.Text(slug))
}

// renamed returns the stored rows whose slug the write changes.
func (s *slugging) renamed(intents []*intent) []*change.Row {
	var rows []*change.Row
	for _, in := range intents {
		if row := in.row; row.Exists() && row.Old(s.Field).Text() != row.New(s.Field).Text() {
			rows = append(rows, row)
		}
	}
	return rows
}
