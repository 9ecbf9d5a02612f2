package softdelete

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// cascade carries a change of marks from a write's rows to all below them.
//
// The rows of one delete all get the same time, and no other row below them has
// it. That is how a restore knows them again.
type cascade struct {
	write
	// reach is nil where there is nothing to follow.
	reach reach
	// restores says that all of the write's rows are restored.
	restores bool
}

func (w write) planCascade() (cascade, error) {
	if len(w.r.cascades) == 0 || w.DB.DryRun {
		return cascade{}, nil
	}
	all, err := reachOf(w.Tx.Models, w.Table)
	if err != nil {
		return cascade{}, err
	}
	w.Plan.Need(all[0].fields...)
	return cascade{write: w, reach: all}, nil
}

// follow cascades for each set of rows that get the same mark. Only times given
// by hand make more than one.
func (c cascade) follow() error {
	if c.reach == nil {
		return nil
	}
	at := c.r.at.Field
	var order []string
	groups := map[string][]*change.Row{}
	for _, row := range c.Rows.Active() {
		if !row.Exists() || !row.Changed(at) && c.Kind != change.Delete {
			continue
		}
		id := row.New(at).Text()
		if groups[id] == nil {
			order = append(order, id)
		}
		groups[id] = append(groups[id], row)
	}
	for _, id := range order {
		var m mark
		if t, set := c.r.instant(groups[id][0].New(at)); set {
			m = c.r.markAt(c.Tx, t)
		}
		if err := c.passDown(groups[id], m); err != nil {
			return err
		}
	}
	return nil
}

func (c cascade) passDown(roots []*change.Row, m mark) error {
	k := &walk{tx: c.Tx, hold: func(p path, rows *gorm.DB) ([]*change.Row, error) {
		return p.to.r.command(func(w write) (*pipeline.Step, error) {
			w.Plan.Need(p.to.fields...)
			return nil, w.r.assign(w.Write, m.on(p.to))
		}).Hold(c.Tx, rows, change.Update)
	}}
	if err := k.from(c.reach, roots); err != nil {
		return err
	}
	var taken, left []*node
	for _, n := range k.nodes[len(roots):] {
		if c.takes(n, m) {
			taken = append(taken, n)
		} else {
			left = append(left, n)
		}
	}
	if m.set {
		m.at = c.freeTime(m.at, left)
		for _, row := range roots {
			row.Set(c.r.at.Field, change.Time(m.at))
		}
	}
	if own := nodesAt(c.reach[0], taken); c.restores && len(own) > 0 && registry.RulesOf[registry.Lister](c.Table) != nil {
		// They left their lists after the roots, so they must return before them.
		if err := steps(func() error { return c.markAll(own, m) }, c.Rows.Reread)(); err != nil {
			return err
		}
		taken = slices.DeleteFunc(taken, func(n *node) bool { return n.reachedTable == c.reach[0] })
	}
	if len(taken) > 0 {
		c.After.Do(func() error { return c.markAll(taken, m) })
	}
	return nil
}

// on is the mark for the rows of a table. One that is not timeaware cannot wait.
func (m mark) on(s *reachedTable) mark {
	if m.pending && !s.r.timeaware {
		return mark{}
	}
	return m
}

// takes reports whether a row gets its root's new mark: because it had the old
// one, or because it would otherwise outlive the root.
func (c cascade) takes(n *node, m mark) bool {
	stored := n.get(n.r.at.Field)[0]
	at, set := n.r.instant(stored)
	switch {
	case set && slices.Contains(n.stamps, stored.Text()):
		return true
	case !m.on(n.reachedTable).set || !n.r.IsLive(c.DB, n.get(n.r.Markers()...)):
		return false
	}
	return !set || !m.pending || n.r.isLater(at, m.at)
}

// freeTime returns the time nearest to wanted that every table of the cascade
// stores exactly, and that none of the rows left behind has.
func (c cascade) freeTime(wanted time.Time, left []*node) time.Time {
	coarsest := slices.MaxFunc(c.reach, func(a, b *reachedTable) int { return int(c.Tx.Columns.Tick(a.r.at) - c.Tx.Columns.Tick(b.r.at)) }).r.at
	step := c.Tx.Columns.Tick(coarsest)
	if slices.ContainsFunc(c.reach, func(s *reachedTable) bool { return s.r.timeaware }) {
		step = -step // A later time would leave the rows live.
	}
	used := map[string]bool{}
	for _, n := range left {
		used[n.get(n.r.at.Field)[0].Text()] = true
	}
	t, _ := c.Tx.Columns.Instant(coarsest, wanted).Time()
	for used[change.Time(t).Text()] {
		t = t.Add(step)
	}
	return t
}

// markAll writes the rows, which are held, with one write for each table.
func (c cascade) markAll(nodes []*node, m mark) error {
	for _, s := range c.reach {
		keys := keysOf(nodesAt(s, nodes))
		if len(keys) == 0 {
			continue
		}
		marking := s.r.command(func(w write) (*pipeline.Step, error) {
			step := &pipeline.Step{}
			if !m.set || m.pending {
				w.planUniques()
				step.Apply = w.guardUniques
			}
			return step, s.r.assign(w.Write, m.on(s))
		})
		if err := marking.Update(c.Tx.Internal(s.Table).Where(s.In(s.Key(), keys...))).Error; err != nil {
			return err
		}
	}
	return nil
}
