package softdelete

import (
	"slices"

	"gorm.io/gorm"
)

// sparedForLiveRows returns the nodes that a purge leaves. A live row stays, and so does every
// row that it refers to, directly or not. A root that stays takes no other row along.
func (k *walk) sparedForLiveRows(db *gorm.DB) map[*node]bool {
	referred, reached := map[*node][]*node{}, map[*node][]*node{}
	for _, s := range k.steps {
		for _, from := range s.from {
			reached[from] = append(reached[from], s.to...)
			for _, to := range s.to {
				if s.upward {
					referred[from] = append(referred[from], to)
				} else {
					referred[to] = append(referred[to], from)
				}
			}
		}
	}
	var live, roots []*node
	for _, n := range k.nodes {
		if n.r.IsLive(db, n.get(n.r.Markers()...)) {
			live = append(live, n)
		} else if n.root != nil {
			roots = append(roots, n)
		}
	}
	spared := spread(live, referred, nil)
	going := spread(roots, reached, spared)
	for _, n := range k.nodes {
		spared[n] = !going[n]
	}
	return spared
}

// spread returns the start nodes and all that next leads to from them. It enters no barred node.
func spread(start []*node, next map[*node][]*node, barred map[*node]bool) map[*node]bool {
	found := map[*node]bool{}
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; !found[n] && !barred[n] {
			found[n], queue = true, append(queue, next[n]...)
		}
	}
	return found
}
