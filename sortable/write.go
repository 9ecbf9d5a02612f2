package sortable

import (
	"cmp"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// ordering is one position's part in one write.
type ordering struct {
	positions
	w *pipeline.Write
	// watched is unset where the write cannot change this position's lists.
	watched bool
	// command, if any, says where the rows go, in place of their values.
	command *command

	entries []entry
	lists   lists
	scratch change.Tuple
}

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	if skipped, _ := skip.Get(w.DB); skipped {
		w.Plan.Trust(r.Deciding()...)
		return r.storeAsGiven(w), nil
	}
	return r.planOrderings(w, nil)
}

// planOrderings is Plan for a write that keeps its lists in order. given is nil for a write of the caller's.
func (r *rules) planOrderings(w *pipeline.Write, given *command) (*pipeline.Step, error) {
	var orderings []*ordering
	for _, ranking := range r.rankings {
		watched, locks := ranking.numbering.watches(w)
		if watched = watched || w.Kind == change.Create || w.Asked.Assigns(ranking.field) || w.Asked.Assigns(ranking.group...); !watched && !locks {
			continue
		}
		if err := cmp.Or(ranking.refuseExpressions(w), ranking.refuseDefaultGroups(w)); err != nil {
			return nil, err
		}
		o := &ordering{positions: ranking.in(w.Tx, w.Table), w: w, watched: watched}
		if given != nil && given.ranking == ranking {
			o.command = given
		}
		if watched {
			w.Plan.Need()
			ranking.numbering.plan(o)
		}
		if w.Plan.Want(ranking.group...); w.Asked.Alters() {
			w.Plan.Want(ranking.field)
		}
		orderings = append(orderings, o)
	}
	if len(orderings) == 0 {
		return nil, nil
	}
	step := &pipeline.Step{
		Loaded: func() error { return eachOf(orderings, (*ordering).look) },
		Apply:  func() error { return eachOf(orderings, (*ordering).apply) },
	}
	planLocks(step, w, orderings)
	return step, nil
}

func eachOf(orderings []*ordering, do func(*ordering) error) error {
	for _, o := range orderings {
		if err := do(o); err != nil {
			return err
		}
	}
	return nil
}

func (o *ordering) apply() error {
	if !o.watched {
		return nil
	}
	// The behaviors before this one may have changed the rows since look.
	if o.w.Asked.Alters() || o.entries == nil || o.w.Rows.Edited(o.group...) || o.w.Rows.EditedLiveness() {
		if err := o.readEntries(); err != nil {
			return err
		}
	}
	if o.w.DB.DryRun {
		o.numberDryRun()
		return nil
	}
	if err := o.mergeSynonyms(); err != nil {
		return err
	}
	if err := o.takeRequests(); err != nil {
		return err
	}
	o.markLists()
	if lists := o.lists.where(isDisturbed); len(lists) > 0 {
		o.w.Plan.RequireEveryRow()
		if err := o.numbering.arrange(o, lists); err != nil {
			return err
		}
	}
	o.numberRows()
	return nil
}

func (o *ordering) takeRequests() error {
	if o.command != nil {
		return o.command.direct(o)
	}
	if err := o.refuseSharedRequest(o.w, o.entries); err != nil {
		return err
	}
	for i := range o.entries {
		o.entries[i].completeRequest()
	}
	return nil
}

// enlist tells each list which rows give up a place in it, and which need one.
func (o *ordering) enlist() {
	if len(o.lists.all) == 1 {
		o.lists.all[0].arrivals = make([]*entry, 0, len(o.entries))
	}
	for i := range o.entries {
		e := &o.entries[i]
		if e.holdsPlace() && (e.leaves() || e.arrives()) {
			e.from.Vacated = append(e.from.Vacated, e.old)
		}
		if e.final = e.old; e.arrives() {
			e.to.arrivals = append(e.to.arrivals, e)
		}
	}
	if o.w.Kind == change.Create || o.command != nil {
		return
	}
	// Rows that a condition found have no order but the one that they had.
	for _, l := range o.lists.all {
		slices.SortStableFunc(l.arrivals, func(a, b *entry) int {
			return cmp.Or(cmp.Compare(a.from.rank, b.from.rank), compareOld(a, b))
		})
	}
}

// numberRows has the write itself store its rows' positions.
func (o *ordering) numberRows() {
	for i := range o.entries {
		switch e := &o.entries[i]; {
		case e.computed:
		case e.arrives() && e.to.disturbed && (!e.numbered || e.final != e.old), e.waitsOutside():
			e.row.Set(o.field, change.Int(e.final))
		case !e.parked:
			o.leaveInPlace(e)
		}
	}
}

// leaveInPlace keeps the caller's value, which may be stale, out of the write.
func (o *ordering) leaveInPlace(e *entry) {
	if e.holdsPlace() && !e.leaves() && !e.arrives() {
		// The shift has moved it, which is no change of the row's own.
		e.row.Show(o.field, change.Int(store.Shifted(e.from.shifts, e.old)))
	}
	if o.command != nil {
		e.row.Skip()
	}
	if o.w.Asked.Assigns(o.field) {
		e.row.Keep(o.field)
	}
}

// numberDryRun numbers the rows of a dry run, which cannot know their lists.
func (o *ordering) numberDryRun() {
	for i := range o.entries {
		switch e := &o.entries[i]; {
		case e.request.made():
			e.row.Set(o.field, change.Int(max(e.request.at, o.base)))
		case e.from == nil:
			e.row.Set(o.field, change.Int(o.base+int64(i)))
		case o.w.Asked.Assigns(o.field):
			e.row.Keep(o.field)
		}
	}
}
