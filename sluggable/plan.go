package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// slugging is one slug field's part in one write.
type slugging struct {
	*slugField
	// format is the field's, within the length of the stored column.
	format
	w *pipeline.Write
	// internal is set where the write is one of the package's own.
	internal     *internalUpdate
	translations translations

	// decisions has an entry for each row whose slug needs attention.
	decisions map[*change.Row]*decision
	parents   parents
	targets   targets
	// manual has the rows whose stored slug keep:manual protects.
	manual map[*change.Row]bool
}

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if w.Kind == change.Delete {
		return r.planDelete(w), nil
	}
	if skipped, _ := skip.Get(w.DB); skipped {
		return nil, nil
	}
	internal, _ := internalSwitch.Get(w.DB)
	var all sluggings
	for _, f := range r.slugs {
		s := slugging{slugField: f, format: f.format, w: w, internal: internal, translations: translationsOf(w.Table)}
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
	step := &pipeline.Step{Held: all.decide, Apply: func() error {
		if rekeys {
			carryHistoryToNewKeys(w)
		}
		return all.apply()
	}}
	if slices.ContainsFunc(all, (*slugging).hasLocksBefore) {
		step.LocksBefore = func(locks *lock.Set) error {
			return all.each(func(s *slugging) error { return s.addLocksBefore(locks) })
		}
	}
	if slices.ContainsFunc(all, (*slugging).hasLocksAfter) {
		step.LocksAfter = func(locks *lock.Set) error {
			return all.each(func(s *slugging) error { return s.addLocksAfter(locks) })
		}
	}
	return step, nil
}

func (s *slugging) askForColumns() {
	s.w.Plan.Want(s.Field)
	s.w.Plan.Want(s.sources...)
	s.w.Plan.Want(s.place()...)
	if s.inTree() {
		s.w.Plan.Want(s.parent.referred...)
	}
	if s.w.Asked.Alters() && (s.history || s.translated()) {
		s.w.Plan.NeedSideTables()
	}
}

func (s *slugging) concerned() bool {
	w := s.w
	if s.internal != nil {
		return w.Asked.Assigns(s.Field)
	}
	return w.Kind == change.Create || w.Asked.Assigns(s.Field) || w.Asked.Assigns(s.place()...) || !w.Asked.IsUpdateColumn() && w.Asked.Assigns(s.sources...)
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

func (all sluggings) apply() error {
	if err := all.each((*slugging).apply); err != nil || len(all) == 0 || all[0].internal == nil {
		return err
	}
	// An internal update that leaves a row's slugs as they are must not stamp it either.
	for _, row := range all[0].w.Rows.Active() {
		if !slices.ContainsFunc(all, func(s *slugging) bool { return row.Written(s.Field) }) {
			row.Skip()
		}
	}
	return nil
}

func (s *slugging) apply() error {
	decisions := make([]*decision, 0, len(s.decisions))
	for _, row := range s.rows() {
		if in := s.decisions[row]; in != nil {
			decisions = append(decisions, in)
		}
	}
	past, err := s.readHistory(decisions)
	if err != nil {
		return err
	}
	past.dropStaleManualSlugs(s.slugField, decisions)
	if err := s.refuseCycles(); err != nil {
		return err
	}
	if err := s.assign(decisions); err != nil {
		return err
	}
	renamed := s.renamed(decisions)
	s.recordAfterwards(renamed, past)
	return s.updateRelatedAfterwards(renamed)
}

// assign gives each row its slug, parents before their children.
func (s *slugging) assign(decisions []*decision) error {
	building := make([]*decision, 0, len(decisions))
	for _, in := range decisions {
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
	if err := s.refuseUncheckedSnapshot(building); err != nil {
		return err
	}
	allocator := newAllocator(s, len(building))
	for _, generation := range s.generations(building) {
		claims, claimOf := s.claimsOf(generation)
		if err := allocator.allocate(claims); err != nil {
			return err
		}
		for i, in := range generation {
			s.set(in.row, claims[claimOf[i]].slot.text)
		}
	}
	return nil
}

// claimsOf returns the claims, and which one each decision gets. A row's locales,
// which follow each other, share one where they ask for the same.
func (s *slugging) claimsOf(building []*decision) (claims []claim, claimOf []int) {
	claims, claimOf = make([]claim, 0, len(building)), make([]int, len(building))
	first := 0
	for i, in := range building {
		if i > 0 && building[i-1].row.Main() != in.row.Main() {
			first = len(claims)
		}
		dir, _ := s.dirOf(in.row)
		wanted := claim{stem: s.stemOf(in, dir), scope: in.row.News(s.scope), preferred: in.counter}
		if same := slices.IndexFunc(claims[first:], func(c claim) bool {
			return c.stem == wanted.stem && (c.preferred == wanted.preferred || wanted.preferred == 0)
		}); same >= 0 {
			claimOf[i] = first + same
			continue
		}
		if in.row.Exists() {
			wanted.owner = in.row.Key().ID()
		}
		claimOf[i], claims = len(claims), append(claims, wanted)
	}
	return claims, claimOf
}

func (s *slugging) set(row *change.Row, slug string) {
	if s.internal != nil && slug == row.Old(s.Field).Text() && s.hasOwnSlug(row) {
		row.Keep(s.Field)
		return
	}
	row.Set(s.Field, change.Text(slug))
}

// renamed returns the stored rows whose slug the write changes.
func (s *slugging) renamed(decisions []*decision) []*change.Row {
	var rows []*change.Row
	for _, in := range decisions {
		if row := in.row; row.Exists() && (row.Old(s.Field).Text() != row.New(s.Field).Text() || s.internal != nil && row.Written(s.Field)) {
			rows = append(rows, row)
		}
	}
	return rows
}
