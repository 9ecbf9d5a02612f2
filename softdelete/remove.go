package softdelete

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// reason is why rows are removed for good.
type reason int

const (
	// asked is Unscoped().Delete, which leaves the rows' own links to the caller
	// as GORM does.
	asked reason = iota
	// purged rows were deleted before. No live row goes with them.
	purged
)

// removal is a hard delete and all that must go with it.
type removal struct {
	write
	why   reason
	reach reach
	// alongWith, unless nil, learns the keys of the further rows of the write's table, before they go.
	alongWith func([]change.Tuple) error
}

func (w write) planRemoval(why reason, alongWith func([]change.Tuple) error) (*pipeline.Step, error) {
	if w.r.hard == hardNever {
		return nil, w.r.errForbidden()
	}
	unlinks := why == purged && len(w.Table.Schema.Relationships.Many2Many) > 0
	if len(w.r.cascades) == 0 && !unlinks || w.DB.DryRun {
		return nil, nil
	}
	all, err := reachOf(w.Tx.Models, w.Table)
	if err != nil {
		return nil, err
	}
	for _, s := range all {
		for _, relation := range s.Schema.Relationships.Many2Many {
			s.read(linkOf(relation).near...)
		}
	}
	w.Plan.Need(all[0].fields...)
	return &pipeline.Step{Apply: removal{w, why, all, alongWith}.apply}, nil
}

// find returns the rows that go: the write's own, and the rows below them. The write passes over its other rows.
func (r removal) find() (roots, below []*node, err error) {
	k := &walk{tx: r.Tx, hold: r.hold}
	if err := k.from(r.reach, r.Rows.Active()); err != nil {
		return nil, nil, err
	}
	var spared map[*node]bool
	if r.why == purged {
		spared = k.sparedForLiveRows(r.DB)
	}
	for _, n := range k.nodes {
		switch {
		case n.root != nil && spared[n]:
			n.root.Skip()
		case n.root != nil:
			roots = append(roots, n)
		case !spared[n]:
			below = append(below, n)
		}
	}
	return roots, below, nil
}

func (r removal) apply() error {
	roots, below, err := r.find()
	if err != nil {
		return err
	}
	nodes := slices.Concat(roots, below)
	if i := slices.IndexFunc(below, func(n *node) bool { return n.r.hard == hardNever }); i >= 0 {
		return below[i].r.errForbidden()
	}
	if r.alongWith != nil {
		if err := r.alongWith(keysOf(nodesAt(r.reach[0], below))); err != nil {
			return err
		}
	}
	linked := below
	if r.why == purged {
		linked = nodes
	}
	if err := r.unlink(linked); err != nil {
		return err
	}

	edges, err := edgesAmong(r.Tx, nodes)
	if err != nil {
		return err
	}
	layers, loose := removalOrder(nodes, edges)
	own := slices.IndexFunc(layers, func(layer []*node) bool { return len(nodesAt(r.reach[0], layer)) > 0 })
	if len(loose) == 0 && own >= 0 && len(nodesAt(r.reach[0], layers[own])) == len(roots) &&
		len(nodesAt(r.reach[0], below)) == 0 {
		// The caller's own statement removes its rows, at their turn.
		layers[own] = slices.DeleteFunc(layers[own], func(n *node) bool { return n.root != nil })
		if later := layers[own+1:]; len(later) > 0 {
			r.After.Do(func() error { return r.removeAll(later) })
		}
		return r.removeAll(layers[:own+1])
	}
	for _, n := range roots {
		n.root.Skip()
	}
	*r.After.RowsAffected() += int64(len(roots))
	if err := r.loosen(loose); err != nil {
		return err
	}
	return r.removeAll(layers)
}

// hold spares a purge's live parents: they do not depend on the purged rows,
// and may have been restored for another child.
func (r removal) hold(p path, rows *gorm.DB) ([]*change.Row, error) {
	if r.why == purged && p.upward {
		rows = rows.Where(p.to.r.deleted(r.DB))
	}
	return p.to.r.command(func(w write) (*pipeline.Step, error) {
		w.Plan.Need(p.to.fields...)
		return nil, nil
	}).Hold(r.Tx, rows, change.Delete)
}

// loosen empties the foreign keys that tie rows into a cycle.
func (r removal) loosen(ties []tie) error {
	for _, t := range ties {
		var set clause.Set
		for _, field := range t.near {
			if canBeNull(field) {
				set = append(set, clause.Assignment{Column: clause.Column{Name: field.DBName}})
			}
		}
		rows := r.Tx.Internal(t.from.Table).Unscoped().Where(t.from.In(t.from.Key(), keysOf(t.nodes)...))
		if err := rows.Clauses(set).Updates(map[string]any{}).Error; err != nil {
			return err
		}
	}
	return nil
}

func (r removal) removeAll(layers [][]*node) error {
	for _, layer := range layers {
		for _, s := range slices.Backward(r.reach) {
			if _, err := removeByKey(r.Tx, s.Table, keysOf(nodesAt(s, layer)), nothingMore); err != nil {
				return err
			}
		}
	}
	return nil
}

func nothingMore(write) (*pipeline.Step, error) { return nil, nil }

// unlink removes the rows' many-to-many links, whose foreign keys would keep them.
func (r removal) unlink(nodes []*node) error {
	for _, s := range r.reach {
		for _, relation := range s.Schema.Relationships.Many2Many {
			table, err := r.Tx.Models.Children(s.Table, relation.JoinTable)
			if err != nil {
				return err
			}
			p := linkOf(relation)
			keys := p.farKeys(r.DB.Statement.Context, nodesAt(s, nodes))
			err = store.InParts(r.Tx, keys, len(p.far), func(part []change.Tuple) error {
				where := clause.Where{Exprs: append(p.conditions(), table.In(p.far, part...))}
				links := r.Tx.Internal(table).Unscoped().Clauses(where, pipeline.ChildrenOf(p.far, part))
				return links.Delete(links.Statement.Model).Error
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func removeByKey(tx *store.Tx, table registry.Table, keys []change.Tuple, plan planner) (removed int64, err error) {
	if len(keys) == 0 {
		return 0, nil
	}
	result := rulesOf(table).command(plan).Delete(tx.Internal(table).Unscoped().Where(table.In(table.Key(), keys...)))
	return result.RowsAffected, result.Error
}
