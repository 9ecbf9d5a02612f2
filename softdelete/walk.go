package softdelete

import (
	"context"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// node is a stored row that a walk has come to.
type node struct {
	*reachedTable
	// values follow reachedTable.fields.
	values change.Tuple
	// root is the write's own row, if the node is one.
	root *change.Row
	// stamps are the earlier deletion times of the roots that lead here.
	stamps []string
}

func (n *node) get(fields ...*schema.Field) change.Tuple {
	values := make(change.Tuple, len(fields))
	for i, field := range fields {
		values[i] = n.values[slices.Index(n.fields, field)]
	}
	return values
}

func (n *node) key() change.Tuple { return n.values[:len(n.Key())] }

// walk finds and holds all rows below some roots, with one read for each
// relation and level. It visits a row once, so cycles end.
type walk struct {
	tx *store.Tx
	// hold reads the rows at the end of a path, and takes the locks of the write that is to come.
	hold func(p path, rows *gorm.DB) ([]*change.Row, error)

	// nodes are the roots, and then all that was found, nearest first.
	nodes []*node
	seen  map[place]*node
	// steps are the ways that it has gone.
	steps []*step
}

// step leads from the rows that hold one value in a path's near columns to the rows that hold it in the far ones.
type step struct {
	from, to []*node
	upward   bool
}

type place struct {
	*reachedTable
	id string
}

func (k *walk) from(all reach, roots []*change.Row) error {
	k.seen = map[place]*node{}
	for _, row := range roots {
		n, _ := k.visit(all[0], row.Olds(all[0].fields))
		n.root = row
		if at := row.Old(n.r.at.Field); !at.IsNull() {
			n.stamps = []string{at.Text()}
		}
	}
	for level := slices.Clone(k.nodes); len(level) > 0; {
		var next []*node
		for _, s := range all {
			parents := nodesAt(s, level)
			for _, p := range s.paths {
				found, err := k.follow(p, parents)
				if err != nil {
					return err
				}
				next = append(next, found...)
			}
		}
		level = next
	}
	return nil
}

func nodesAt(s *reachedTable, nodes []*node) []*node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return n.reachedTable != s })
}

func keysOf(nodes []*node) []change.Tuple {
	keys := make([]change.Tuple, len(nodes))
	for i, n := range nodes {
		keys[i] = n.key()
	}
	return keys
}

func (k *walk) visit(s *reachedTable, values change.Tuple) (n *node, first bool) {
	n = &node{reachedTable: s, values: values}
	at := place{s, n.key().ID()}
	if earlier := k.seen[at]; earlier != nil {
		return earlier, false
	}
	k.seen[at], k.nodes = n, append(k.nodes, n)
	return n, true
}

// follow returns the rows at the end of a path that have something to pass on:
// those not seen before, and those that another root has now led to.
func (k *walk) follow(p path, parents []*node) ([]*node, error) {
	keys := p.farKeys(k.tx.DB.Statement.Context, parents)
	rows, err := k.read(p, change.Distinct(slices.DeleteFunc(slices.Clone(keys), func(key change.Tuple) bool { return !key.Complete() })))
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	found, isNew := make([]*node, len(rows)), make([]bool, len(rows))
	for i, values := range rows {
		found[i], isNew[i] = k.visit(p.to, values)
	}
	same, err := k.tx.Matcher(p.to.Table, p.far, keys, valuesOf(found, p.far))
	if err != nil {
		return nil, err
	}
	stamps, byValue := map[string][]string{}, map[string]*step{}
	for i, key := range keys {
		id := same.ID(key)
		if byValue[id] == nil {
			byValue[id] = &step{upward: p.upward}
			k.steps = append(k.steps, byValue[id])
		}
		stamps[id], byValue[id].from = union(stamps[id], parents[i].stamps), append(byValue[id].from, parents[i])
	}
	var next []*node
	for i, n := range found {
		id, before := same.ID(n.get(p.far...)), len(n.stamps)
		if way := byValue[id]; way != nil {
			way.to = append(way.to, n)
		}
		if n.stamps = union(n.stamps, stamps[id]); isNew[i] || len(n.stamps) > before {
			next = append(next, n)
		}
	}
	return next, nil
}

func union(set, more []string) []string {
	if len(set) == 0 {
		return more
	}
	for _, item := range more {
		if !slices.Contains(set, item) {
			set = append(slices.Clip(set), item)
		}
	}
	return set
}

// farKeys are the rows' near columns in the types of the far ones, which differ
// where, say, a polymorphic key is text.
func (p path) farKeys(ctx context.Context, nodes []*node) []change.Tuple {
	keys := valuesOf(nodes, p.near)
	for _, key := range keys {
		for i, field := range p.far {
			if plain, err := key[i].Value(); err == nil && field.GORMDataType != p.near[i].GORMDataType {
				key[i] = change.Scanned(ctx, field, plain)
			}
		}
	}
	return keys
}

func valuesOf(nodes []*node, fields []*schema.Field) []change.Tuple {
	values := make([]change.Tuple, len(nodes))
	for i, n := range nodes {
		values[i] = n.get(fields...)
	}
	return values
}

// read returns the rows that the keys lead to along a path. They are held from then on.
func (k *walk) read(p path, keys []change.Tuple) ([]change.Tuple, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	where := clause.Where{Exprs: append(p.conditions(), p.to.In(p.far, keys...))}
	rows, err := k.hold(p, k.tx.Internal(p.to.Table).Unscoped().Clauses(where, pipeline.ChildrenOf(p.far, keys)))
	found := make([]change.Tuple, len(rows))
	for i, row := range rows {
		found[i] = row.Olds(p.to.fields)
	}
	return found, err
}
