package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// lineage maps rows of a tree to their parents, by the IDs of their keys. A
// root has nil.
type lineage map[string]change.Tuple

// refuseCycles checks the ancestors of each row that gets another parent, as
// they will be after the write.
func (s *slugging) refuseCycles() error {
	if !s.inTree() {
		return nil
	}
	s.parents.inWrite = map[string]*change.Row{}
	line := lineage{}
	var moved []change.Tuple
	for _, row := range s.w.Rows.Active() {
		key := row.News(s.parent.referred)
		if !key.PointsAtRow() {
			continue
		}
		s.parents.inWrite[key.ID()], line[key.ID()] = row, nil
		if parent, ok := s.parentKey(row); ok {
			line[key.ID()] = parent
			if row.Changed(s.parent.holding...) {
				moved = append(moved, key)
			}
		}
	}
	if err := s.readAncestors(line, moved); err != nil {
		return err
	}
	rooted := map[string]bool{}
	for _, key := range moved {
		if !line.reachesRoot(key, rooted) {
			return s.errorf("%s of the row %s leads in a circle: %w", s.parent.holding[0].Name, key[0].Text(), ErrCycle)
		}
	}
	return nil
}

// readAncestors adds all that is above the rows to the lineage, a level at a time.
func (s *slugging) readAncestors(line lineage, level []change.Tuple) error {
	table, reading, err := s.parentTable()
	n, seen := len(s.parent.referred), map[string]bool{}
	for len(level) > 0 && err == nil {
		unknown := change.KeySet{}
		for _, key := range level {
			for ; key != nil && !seen[key.ID()]; key = line[key.ID()] {
				if _, known := line[key.ID()]; !known {
					unknown.Add(key)
				}
				seen[key.ID()] = true
			}
		}
		var rows []change.Tuple
		rows, err = s.w.Tx.SelectIn(transaction.Query{Table: table, Fields: slices.Concat(s.parent.referred, s.parent.holding), Reading: reading}, s.parent.referred, unknown.Sorted())
		level = nil
		for _, row := range rows {
			if parent := row[n:]; parent.PointsAtRow() {
				line[row[:n].ID()], level = parent, append(level, parent)
			}
		}
	}
	return err
}

// reachesRoot follows a row's parents. rooted remembers the rows that do.
func (l lineage) reachesRoot(key change.Tuple, rooted map[string]bool) bool {
	passed := map[string]bool{}
	for ; key != nil && !rooted[key.ID()]; key = l[key.ID()] {
		if passed[key.ID()] {
			return false
		}
		passed[key.ID()] = true
	}
	for id := range passed {
		rooted[id] = true
	}
	return true
}

// generations orders the rows so that each comes after a parent whose slug is
// built in the same write.
func (s *slugging) generations(building []*decision) [][]*decision {
	if len(building) == 0 {
		return nil
	}
	if !s.inTree() {
		return [][]*decision{building}
	}
	const unvisited = -1
	depths := make(map[*change.Row]int, len(building))
	for _, in := range building {
		depths[in.row] = unvisited
	}
	var depthOf func(*change.Row) int
	depthOf = func(row *change.Row) int {
		if depths[row] == unvisited {
			depths[row] = 0 // This ends a circle that was stored behind the plugin's back.
			key, _ := s.parentKey(row)
			parent := s.parents.inWrite[key.ID()]
			if _, waits := depths[parent]; waits {
				depths[row] = depthOf(parent) + 1
			}
		}
		return depths[row]
	}
	var all [][]*decision
	for _, in := range building {
		depth := depthOf(in.row)
		for len(all) <= depth {
			all = append(all, nil)
		}
		all[depth] = append(all[depth], in)
	}
	return all
}
