package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// lineage maps rows of a tree to their parents, by the IDs of their keys. A
// root has nil.
type lineage map[string]change.Tuple

// tree has a write's rows, for a field whose parents are rows of the same table.
type tree struct {
	slug *slugInWrite
	// rows are indexed by the ID of the key that children refer to them with.
	rows map[string]*change.Row
	// keys gives the IDs of the keys.
	keys *store.Matcher
}

// treeOf returns nil for a field that is not in a tree.
func treeOf(s *slugInWrite) (*tree, error) {
	if !s.inTree() {
		return nil, nil
	}
	rows := s.w.Rows.Active()
	keys, err := s.w.Tx.Matcher(s.w.Table, s.parent.referred,
		change.OldsAndNews(rows, s.parent.referred), change.OldsAndNews(rows, s.parent.holding))
	if err != nil {
		return nil, err
	}
	t := &tree{slug: s, rows: map[string]*change.Row{}, keys: keys}
	for _, row := range rows {
		if key := row.News(s.parent.referred); key.PointsAtRow() {
			t.rows[keys.ID(key)] = row
		}
	}
	return t, nil
}

// rowInWrite returns the row of this write that has the key, or nil.
func (t *tree) rowInWrite(key change.Tuple) *change.Row {
	if t == nil || len(t.rows) == 0 {
		return nil
	}
	return t.rows[t.keys.ID(key)]
}

// refuseCycles checks the ancestors of each row that gets another parent, as
// they will be after the write.
func (t *tree) refuseCycles() error {
	if t == nil {
		return nil
	}
	s, keys := t.slug, t.keys
	line := lineage{}
	var moved []change.Tuple
	for _, row := range s.w.Rows.Active() {
		key := row.News(s.parent.referred)
		if !key.PointsAtRow() {
			continue
		}
		line[keys.ID(key)] = nil
		if parent, ok := s.parentKey(row); ok {
			line[keys.ID(key)] = parent
			if row.Changed(s.parent.holding...) {
				moved = append(moved, key)
			}
		}
	}
	if err := t.readAncestors(line, moved); err != nil {
		return err
	}
	rooted := map[string]bool{}
	for _, key := range moved {
		if !line.reachesRoot(key, keys, rooted) {
			return s.errorf("%s of the row %s leads in a circle: %w", s.parent.holding[0].Name, key[0].Text(), ErrCycle)
		}
	}
	return nil
}

// readAncestors adds all that is above the rows to the lineage, a level at a time.
func (t *tree) readAncestors(line lineage, level []change.Tuple) error {
	s := t.slug
	table, reading, err := parentTable(s)
	fields := slices.Concat(s.parent.referred, s.parent.holding)
	n, keys, seen := len(s.parent.referred), t.keys, map[string]bool{}
	for len(level) > 0 && err == nil {
		unknown := change.KeySet{}
		for _, key := range level {
			for ; key != nil && !seen[keys.ID(key)]; key = line[keys.ID(key)] {
				if _, known := line[keys.ID(key)]; !known {
					unknown.Add(key)
				}
				seen[keys.ID(key)] = true
			}
		}
		var rows []change.Tuple
		rows, err = s.w.Tx.SelectIn(store.Query{Table: table, Fields: fields, Reading: reading},
			s.parent.referred, unknown.Sorted())
		if level = nil; err == nil {
			err = keys.Add(change.Leading(rows, n)...)
		}
		for _, row := range rows {
			if parent := row[n:]; parent.PointsAtRow() {
				line[keys.ID(row[:n])], level = parent, append(level, parent)
			}
		}
		if err == nil {
			err = keys.Add(level...)
		}
	}
	return err
}

// reachesRoot follows a row's parents. rooted remembers the rows that do.
func (l lineage) reachesRoot(key change.Tuple, keys *store.Matcher, rooted map[string]bool) bool {
	passed := map[string]bool{}
	for ; key != nil && !rooted[keys.ID(key)]; key = l[keys.ID(key)] {
		if passed[keys.ID(key)] {
			return false
		}
		passed[keys.ID(key)] = true
	}
	for id := range passed {
		rooted[id] = true
	}
	return true
}

// generations orders the rows so that each comes after a parent whose slug is
// built in the same write.
func (t *tree) generations(building []*decision) [][]*decision {
	if len(building) == 0 {
		return nil
	}
	if t == nil {
		return [][]*decision{building}
	}
	const unvisited = -1
	depths := make(map[*change.Row]int, len(building))
	for _, in := range building {
		depths[in.row.Main()] = unvisited
	}
	var depthOf func(*change.Row) int
	depthOf = func(row *change.Row) int {
		if depths[row] == unvisited {
			depths[row] = 0 // This ends a circle that was stored behind the plugin's back.
			key, _ := t.slug.parentKey(row)
			parent := t.rowInWrite(key)
			if _, waits := depths[parent]; waits {
				depths[row] = depthOf(parent) + 1
			}
		}
		return depths[row]
	}
	var all [][]*decision
	for _, in := range building {
		depth := depthOf(in.row.Main())
		for len(all) <= depth {
			all = append(all, nil)
		}
		all[depth] = append(all[depth], in)
	}
	return all
}
