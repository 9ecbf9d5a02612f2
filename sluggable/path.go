package sluggable

import (
	"maps"
	"slices"
	"strings"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// parentSlugs has the parents' slugs that a write has read. A parent that is
// missing or has no slug has NULL.
type parentSlugs map[slugOf]change.Value

// newParentSlugs returns nil for a field that has no parent.
func newParentSlugs(f *slugField) parentSlugs {
	if f.parent == nil {
		return nil
	}
	return parentSlugs{}
}

// paths puts slugs under the slugs of their rows' parents.
type paths struct {
	*slugInWrite
	// format is within the length of the stored column.
	*format
	stored parentSlugs
	// tree is nil unless the parents are rows of the same table.
	tree *tree
}

// readPaths reads the parents' slugs that the decisions need, unless stored has them already.
func readPaths(t *sourceTexts, stored parentSlugs, inTree *tree, building []*decision) (paths, error) {
	p := paths{slugInWrite: t.slugInWrite, format: &t.format, stored: stored, tree: inTree}
	return p, p.readParents(building)
}

// stemOf puts a row's body under the row's parent. A manual slug may repeat the parent.
func (p paths) stemOf(in *decision) stem {
	dir, _ := p.dirOf(in.row)
	if own, repeats := strings.CutPrefix(in.manual, dir); repeats && dir != "" {
		if body := p.body(p.language(in.row), p.bare(own)); body != "" {
			return stem{p.format, dir, body}
		}
	}
	return stem{p.format, dir, in.body}
}

// dirOf returns what the row's slug starts with. It is false while that is not known.
func (p paths) dirOf(row *change.Row) (string, bool) {
	key, ok := p.parentKey(row)
	if !ok {
		return "", true
	}
	slug, known := p.stored[slugOf{key.ID(), p.slugLocale(row)}]
	if parent := p.parentInWrite(key, p.slugLocale(row)); parent != nil {
		slug, known = parent.New(p.Field), true
	}
	if slug.Text() == "" {
		return "", known
	}
	return slug.Text() + "/", known
}

// parentInWrite returns the row of this write whose slug a locale will show for
// the key. It is nil where that takes a read.
func (p paths) parentInWrite(key change.Tuple, locale string) *change.Row {
	parent := p.tree.rowInWrite(key)
	switch {
	case parent == nil || !p.translated():
		return parent
	case parent.Exists():
		return parent.In(locale)
	}
	for _, fallback := range append(p.translations.chain(p.w.Tx, locale), "") {
		if row := parent.In(fallback); row != nil && row.New(p.Field).Text() != "" {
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
func (p paths) readParents(building []*decision) error {
	wanted, locales := change.KeySet{}, map[string]bool{}
	for _, in := range building {
		if _, known := p.dirOf(in.row); !known {
			key, _ := p.parentKey(in.row)
			wanted.Add(key)
			locales[p.slugLocale(in.row)] = true
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	table, reading, err := parentTable(p.slugInWrite)
	if err != nil {
		return err
	}
	shown, err := shownSlugs(p.w.Tx, table, p.parent.slug, p.parent.referred,
		wanted.Sorted(), slices.Collect(maps.Keys(locales)), reading)
	for id := range wanted {
		for locale := range locales {
			p.stored[slugOf{id, locale}] = shown[slugOf{id, locale}]
		}
	}
	return err
}

// parentTable returns the parents' table, and how to read it so that what is
// read stays true.
func parentTable(s *slugInWrite) (registry.Table, store.Reading, error) {
	if s.inTree() {
		return s.w.Table, store.Guarded, nil
	}
	table, err := s.w.Tx.Models.Related(s.w.Table, s.parent.model)
	return table, store.Latest, err
}
