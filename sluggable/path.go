package sluggable

import (
	"maps"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// parents is what a write knows of its rows' parents.
type parents struct {
	// slugs has "" for a parent that is missing or has no slug.
	slugs map[parentID]string
	// inWrite are the rows of a tree that this write has itself, by the key
	// that children refer to them with.
	inWrite map[string]*change.Row
	// keys gives the IDs of a tree's keys.
	keys *change.Matcher
}

// rowInWrite returns the row of this write that has the key, or nil.
func (p *parents) rowInWrite(key change.Tuple) *change.Row {
	if len(p.inWrite) == 0 {
		return nil
	}
	return p.inWrite[p.keys.ID(key)]
}

type parentID struct{ key, locale string }

// parentKey returns the key of the row's parent, if it has one.
func (s *slugging) parentKey(row *change.Row) (change.Tuple, bool) {
	if s.parent == nil {
		return nil, false
	}
	key := row.News(s.parent.holding)
	return key, key.PointsAtRow()
}

// dirOf returns what the row's slug starts with. It is false while that is not known.
func (s *slugging) dirOf(row *change.Row) (string, bool) {
	key, ok := s.parentKey(row)
	if !ok {
		return "", true
	}
	slug, known := s.parents.slugs[parentID{key.ID(), s.slugLocale(row)}]
	if parent := s.parents.rowInWrite(key); parent != nil && s.slugLocale(parent) == s.slugLocale(row) {
		slug, known = parent.New(s.Field).Text(), true
	}
	if slug == "" {
		return "", known
	}
	return slug + "/", known
}

// HeldParents implements registry.ParentHolder.
func (r *rules) HeldParents() []*schema.Schema {
	var parents []*schema.Schema
	for _, f := range r.slugs {
		if f.parent != nil {
			parents = append(parents, f.parent.model)
		}
	}
	return parents
}

// readParents reads the slugs of the parents that are not known yet.
func (s *slugging) readParents(building []*decision) error {
	wanted := map[string]change.KeySet{}
	for _, in := range building {
		if _, known := s.dirOf(in.row); known {
			continue
		}
		key, _ := s.parentKey(in.row)
		locale := s.slugLocale(in.row)
		if wanted[locale] == nil {
			wanted[locale] = change.KeySet{}
		}
		wanted[locale].Add(key)
	}
	if len(wanted) == 0 {
		return nil
	}
	table, reading, err := s.parentTable()
	if err != nil {
		return err
	}
	if s.parents.slugs == nil {
		s.parents.slugs = map[parentID]string{}
	}
	for _, locale := range slices.Sorted(maps.Keys(wanted)) {
		shown, err := shownSlugs(s.w.Tx, table, s.parent.slug, s.parent.referred, wanted[locale].Sorted(), locale, reading)
		if err != nil {
			return err
		}
		for id := range wanted[locale] {
			s.parents.slugs[parentID{id, locale}] = shown[id].Text()
		}
	}
	return nil
}

// parentTable returns the parents' table, and how to read it so that what is
// read stays true.
func (s *slugging) parentTable() (registry.Table, transaction.Reading, error) {
	switch {
	case s.inTree() && s.w.Tx.Locks.SnapshotIsUnchecked():
		return s.w.Table, transaction.ForUpdate, nil // That fails where the snapshot is out of date.
	case s.inTree() && s.w.Tx.Locks.SnapshotIsStale():
		return s.w.Table, transaction.Latest, nil // That takes no more than the foreign key does.
	case s.inTree():
		return s.w.Table, transaction.Snapshot, nil
	}
	table, err := s.w.Tx.Models.Related(s.w.Table, s.parent.model)
	return table, transaction.Latest, err
}
