package sluggable

import (
	"slices"
	"strings"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// slugIn is a slug field in one stored table.
type slugIn struct {
	*slugField
	table registry.Table
}

// dependents finds the slugs of other models whose paths start with this one.
// GORM knows a model once it, or one with a relation to it, has been used or migrated.
func (s slugIn) dependents(tx *store.Tx) ([]slugIn, error) {
	var found []slugIn
	// Relations name the table as its model does, whichever schema it is in.
	name := s.table.Schema.Table
	if s.table.IsRenamed() {
		name = s.table.Name
	}
	for _, model := range meta.ParsedSchemas(tx.DB) {
		if !slices.ContainsFunc(model.Relationships.BelongsTo, func(r *schema.Relationship) bool { return r.FieldSchema.Table == name }) ||
			!slices.ContainsFunc(model.Fields, isSlug) {
			continue
		}
		table, err := tx.Models.Related(s.table, model)
		if err != nil {
			return nil, err
		}
		for _, f := range slugsOf(table) {
			child := slugIn{f, table}
			if f.parent != nil && f.parent.model.Table == name && f.parent.slug.DBName == s.DBName &&
				(!s.inTree() || child.id() != s.id()) {
				found = append(found, child)
			}
		}
	}
	// Tables are locked in one order, and once where two models share one.
	slices.SortFunc(found, func(a, b slugIn) int { return strings.Compare(a.id(), b.id()) })
	return slices.CompactFunc(found, func(a, b slugIn) bool { return a.id() == b.id() }), nil
}

func (s slugIn) id() string { return s.table.Name + " " + s.DBName }

// descend brings the descendants of renamed rows up to date. It returns the keys
// of those in the rows' own table.
func (d updater) descend(from slugIn, renamed []change.Tuple) ([]change.Tuple, error) {
	return d.descendWithin(descentFrom(from, renamed), from, renamed)
}

// descendWithin finishes a tree before it begins other tables, which is the locking order.
func (d updater) descendWithin(whole *descent, from slugIn, renamed []change.Tuple) ([]change.Tuple, error) {
	var inTree []change.Tuple
	for level := renamed; from.inTree() && len(level) > 0; inTree = append(inTree, level...) {
		var err error
		if level, err = d.relocateChildren(from, from, level); err != nil {
			return nil, err
		}
		if err := whole.count(from, level); err != nil {
			return nil, err
		}
	}
	if len(renamed) == 0 {
		return nil, nil
	}
	dependents, err := from.dependents(d.tx)
	if err != nil {
		return nil, err
	}
	for _, child := range dependents {
		children, err := d.relocateChildren(from, child, change.Distinct(slices.Concat(renamed, inTree)))
		if err != nil {
			return nil, err
		}
		if err := whole.count(child, children); err != nil {
			return nil, err
		}
		if _, err := d.descendWithin(whole, child, children); err != nil {
			return nil, err
		}
	}
	return inTree, nil
}

// relocateChildren returns the keys of the children whose slug changed.
func (d updater) relocateChildren(parent, child slugIn, parents []change.Tuple) ([]change.Tuple, error) {
	referred, err := d.referredValues(parent.table, child.parent.referred, parents)
	if err != nil || len(referred) == 0 {
		return nil, err
	}
	under, holding := child.table.In(child.parent.holding, referred...), child.parent.holding
	renamed, err := d.update(relocate, child.table, []*slugField{child.slugField}, "", under, pipeline.ChildrenOf(holding, referred))
	if err == nil {
		err = child.requireAllChildren(d.tx)
	}
	if err != nil || !translationsOf(child.table).has(child.Field) {
		return renamed[child.slugField], err
	}
	keys, err := d.tx.SelectIn(store.Query{Table: child.table, Fields: child.table.Key(), Reading: store.UnderLock}, holding, referred)
	if err != nil {
		return nil, err
	}
	translated, err := d.updateAllLocales(relocate, child, keys, "")
	return change.Distinct(append(renamed[child.slugField], translated...)), err
}

// referredValues returns what children refer to the rows by, which need not be their key.
func (d updater) referredValues(table registry.Table, referred []*schema.Field, keys []change.Tuple) ([]change.Tuple, error) {
	if slices.EqualFunc(referred, table.Key(), func(a, b *schema.Field) bool { return a.DBName == b.DBName }) {
		return keys, nil
	}
	return d.tx.SelectIn(store.Query{Table: table, Fields: referred, Reading: store.ForUpdate}, table.Key(), keys)
}

// requireAllChildren stops a rename whose transaction may not see the children that others have added.
func (s slugIn) requireAllChildren(tx *store.Tx) error {
	return tx.RequireLatest(behaviorName, s.Field, "all children of a row that it renames")
}
