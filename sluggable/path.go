package sluggable

import (
	"maps"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// parents is what a write knows of its rows' parents.
type parents struct {
	// slugs has NULL for a parent that is missing or has no slug.
	slugs map[slugOf]change.Value
	// inWrite are the rows of a tree that this write has itself, by the key
	// that children refer to them with.
	inWrite map[string]*change.Row
	// keys gives the IDs of a tree's keys.
	keys *store.Matcher
}

// rowInWrite returns the row of this write that has the key, or nil.
func (p *parents) rowInWrite(key change.Tuple) *change.Row {
	if len(p.inWrite) == 0 {
		return nil
	}
	return p.inWrite[p.keys.ID(key)]
}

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
	slug, known := s.parents.slugs[slugOf{key.ID(), s.slugLocale(row)}]
	if parent := s.parentInWrite(key, s.slugLocale(row)); parent != nil {
		slug, known = parent.New(s.Field), true
	}
	if slug.Text() == "" {
		return "", known
	}
	return slug.Text() + "/", known
}

// parentInWrite returns the row of this write whose slug a locale will show for
// the key. It is nil where that takes a read.
func (s *slugging) parentInWrite(key change.Tuple, locale string) *change.Row {
	parent := s.parents.rowInWrite(key)
	switch {
	case parent == nil || !s.translated():
		return parent
	case parent.Exists():
		return parent.In(locale)
	}
	for _, fallback := range append(s.translations.chain(s.w.Tx, locale), "") {
		if row := parent.In(fallback); row != nil && row.New(s.Field).Text() != "" {
			return row
		}
	}
	return parent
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
	wanted, locales := change.KeySet{}, map[string]bool{}
	for _, in := range building {
		if _, known := s.dirOf(in.row); !known {
			key, _ := s.parentKey(in.row)
			wanted.Add(key)
			locales[s.slugLocale(in.row)] = true
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	table, reading, err := s.parentTable()
	if err != nil {
		return err
	}
	shown, err := shownSlugs(s.w.Tx, table, s.parent.slug, s.parent.referred, wanted.Sorted(), slices.Collect(maps.Keys(locales)), reading)
	if s.parents.slugs == nil {
		s.parents.slugs = map[slugOf]change.Value{}
	}
	for id := range wanted {
		for locale := range locales {
			s.parents.slugs[slugOf{id, locale}] = shown[slugOf{id, locale}]
		}
	}
	return err
}

// parentTable returns the parents' table, and how to read it so that what is
// read stays true.
func (s *slugging) parentTable() (registry.Table, store.Reading, error) {
	switch {
	case s.inTree() && s.w.Tx.Locks.SnapshotIsUnchecked():
		return s.w.Table, store.ForUpdate, nil // That fails where the snapshot is out of date.
	case s.inTree() && s.w.Tx.Locks.SnapshotIsStale():
		return s.w.Table, store.Latest, nil // That takes no more than the foreign key does.
	case s.inTree():
		return s.w.Table, store.Snapshot, nil
	}
	table, err := s.w.Tx.Models.Related(s.w.Table, s.parent.model)
	return table, store.Latest, err
}
