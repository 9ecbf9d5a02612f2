package softdelete

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/store"
)

// tie is a foreign key and the rows in which it must be emptied.
type tie struct {
	path
	from  *reachedTable
	nodes []*node
}

// edge says that holder's foreign key refers to target.
type edge struct {
	holder, target *node
	// reference is the key's place among the holder's references.
	reference int
}

// removalOrder sorts rows into layers, so that each comes before those that it
// refers to. Rows in a cycle have no such order until their ties are loosened.
func removalOrder(nodes []*node, edges []edge) (layers [][]*node, loose []tie) {
	layers, stuck := peel(nodes, edges)
	if len(stuck) > 0 {
		edges, loose = untie(stuck, edges)
		more, knot := peel(stuck, edges)
		// What cannot be loosened goes at once, and the database decides.
		layers = append(append(layers, more...), knot)
	}
	slices.Reverse(layers)
	return layers, loose
}

func edgesAmong(tx *store.Tx, nodes []*node) ([]edge, error) {
	var edges []edge
	seen := map[*reachedTable]bool{}
	for _, n := range nodes {
		if seen[n.reachedTable] {
			continue
		}
		seen[n.reachedTable] = true
		holders := nodesAt(n.reachedTable, nodes)
		for i, p := range n.references {
			targets := nodesAt(p.to, nodes)
			keys, referred := p.farKeys(tx.DB.Statement.Context, holders), valuesOf(targets, p.far)
			same, err := tx.Matcher(p.to.Table, p.far, referred, keys)
			if err != nil {
				return nil, err
			}
			byKey := make(map[string]*node, len(targets))
			for j, target := range targets {
				byKey[same.ID(referred[j])] = target
			}
			for j, key := range keys {
				if target := byKey[same.ID(key)]; key.Complete() && target != nil {
					edges = append(edges, edge{holders[j], target, i})
				}
			}
		}
	}
	return edges, nil
}

// peel takes off, layer by layer, the rows that refer to none still there.
func peel(nodes []*node, edges []edge) (layers [][]*node, stuck []*node) {
	waiting := map[*node]int{}
	holders := map[*node][]*node{}
	for _, e := range edges {
		waiting[e.holder]++
		holders[e.target] = append(holders[e.target], e.holder)
	}
	layer := slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return waiting[n] > 0 })
	for len(layer) > 0 {
		layers = append(layers, layer)
		var next []*node
		for _, target := range layer {
			for _, holder := range holders[target] {
				if waiting[holder]--; waiting[holder] == 0 {
					next = append(next, holder)
				}
			}
		}
		layer = next
	}
	return layers, slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return waiting[n] == 0 })
}

// untie returns the edges among the stuck rows that must stay, and the others as ties.
func untie(stuck []*node, edges []edge) (firm []edge, loose []tie) {
	isStuck := map[*node]bool{}
	for _, n := range stuck {
		isStuck[n] = true
	}
	for _, e := range edges {
		p := e.holder.references[e.reference]
		switch {
		case !isStuck[e.target]:
		case !slices.ContainsFunc(p.near, canBeNull):
			firm = append(firm, e)
		default:
			i := slices.IndexFunc(loose, func(t tie) bool {
				return t.from == e.holder.reachedTable && slices.Equal(t.near, p.near)
			})
			if i < 0 {
				i, loose = len(loose), append(loose, tie{path: p, from: e.holder.reachedTable})
			}
			loose[i].nodes = append(loose[i].nodes, e.holder)
		}
	}
	return firm, loose
}

func canBeNull(field *schema.Field) bool { return !field.NotNull && !field.PrimaryKey }
