package reference_test

import (
	"fmt"
	"slices"
	"strings"
)

// node is all that the rules know of a folder or a note.
type node struct {
	id, tenant uint
	name, slug string
	past       []string
	parent     *node
	// ends is when it is, or will be, deleted.
	ends moment
	// labels are those of a folder, in order, deleted ones too.
	labels []uint
}

// tree is the model of paths, scopes, scheduled deletions and an ordered many-to-many.
type tree struct {
	now            moment
	folders, notes []*node
	deletedLabels  map[uint]bool
}

func (t *tree) live(n *node) bool { return n.ends == never || n.ends > t.now }

func under(nodes []*node, parents ...*node) []*node {
	return filter(nodes, func(n *node) bool { return n.parent != nil && slices.Contains(parents, n.parent) })
}

func (n *node) isWithin(other *node) bool {
	return n != nil && (n == other || n.parent.isWithin(other))
}

// ownPart is the end of the path, with its counter.
func (n *node) ownPart() string { return n.slug[strings.LastIndexByte(n.slug, '/')+1:] }

// claimPath gives the node the preferred own part if that is free in its scope,
// and else its name with the lowest free counter. It reports a change.
func claimPath(table []*node, n *node, preferred string) bool {
	dir := ""
	if n.parent != nil {
		dir = n.parent.slug + "/"
	}
	taken := func(own string) bool {
		return slices.ContainsFunc(table, func(other *node) bool {
			return other != n && other.tenant == n.tenant && (other.slug == dir+own || slices.Contains(other.past, dir+own))
		})
	}
	own := preferred
	for counter := 0; own == "" || taken(own); counter++ {
		own = strings.TrimSuffix(fmt.Sprintf("%s-%d", n.name, counter), "-0")
	}
	if n.slug == dir+own {
		return false
	}
	if n.slug != "" {
		n.past = append(n.past, n.slug)
	}
	n.slug = dir + own
	return true
}

// change gives a live node another name, parent or tenant.
func (t *tree) change(table []*node, n *node, to node) {
	if !t.live(n) || n.name == to.name && n.parent == to.parent && n.tenant == to.tenant {
		return
	}
	preferred := ""
	if n.name == to.name && n.parent == to.parent {
		preferred = n.ownPart()
	}
	n.name, n.parent, n.tenant = to.name, to.parent, to.tenant
	if !claimPath(table, n, preferred) {
		return
	}
	var renamed []*node
	for level := []*node{n}; len(level) > 0; {
		renamed = append(renamed, level...)
		level = filter(under(t.folders, level...), func(child *node) bool { return claimPath(t.folders, child, child.ownPart()) })
	}
	for _, note := range under(t.notes, renamed...) {
		claimPath(t.notes, note, note.ownPart())
	}
}

// end deletes or schedules a live node, with the notes that would outlive it.
func (t *tree) end(n *node, at moment) {
	if !t.live(n) {
		return
	}
	for _, note := range under(t.notes, n) {
		if note.ends == never || note.ends == n.ends || note.ends > at {
			note.ends = at
		}
	}
	n.ends = at
}

// restore also calls a schedule off.
func (t *tree) restore(n *node) {
	for _, note := range under(t.notes, n) {
		if note.ends == n.ends {
			note.ends = never
		}
	}
	n.ends = never
}

// replaceLabels keeps the links to deleted labels, and their places.
func (t *tree) replaceLabels(n *node, wanted []uint) {
	n.labels = filter(n.labels, func(id uint) bool { return t.deletedLabels[id] || slices.Contains(wanted, id) })
	n.labels = append(n.labels, filter(wanted, func(id uint) bool { return !slices.Contains(n.labels, id) })...)
	for i, id := range n.labels {
		if !t.deletedLabels[id] {
			n.labels[i], wanted = wanted[0], wanted[1:]
		}
	}
}
