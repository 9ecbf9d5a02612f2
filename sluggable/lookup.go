package sluggable

import (
	"maps"
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// sideColumns lists where a field's slugs are kept beside its own column: its
// translations, then its history.
func (f *slugField) sideColumns(table registry.Table) []store.SideColumn {
	var sides []store.SideColumn
	if t := translationsOf(table); t.has(f.Field) {
		sides = append(sides, store.SideColumn{SideTable: t.SideTable, Text: f.DBName})
	}
	if f.history {
		h := historyOf(table)
		sides = append(sides, store.SideColumn{SideTable: h.SideTable, Text: entrySlug, Where: []clause.Expression{h.ofField(f)}})
	}
	return sides
}

// lookUp learns who holds the slots that have not been asked about.
func (r *allocator) lookUp() error {
	slots := r.unasked
	if r.unasked = nil; !r.unique || len(slots) == 0 {
		return nil
	}
	column := store.UniqueText{Table: r.w.Table, Field: r.Field, Scope: r.scope, Sides: r.sideColumns(r.w.Table)}
	// To a new row, one holder is as good as another.
	return store.FindHolders(r.w.Tx, column, slots, r.w.Asked.Alters())
}

// Sought implements store.Sought.
func (s *slot) Sought() (string, change.Tuple) { return s.text, s.scope }

// HeldBy implements store.Sought.
func (s *slot) HeldBy(key change.Tuple) { s.holders = append(s.holders, key.ID()) }

// findTwins reports whether the database takes two of the slots for the same,
// though they are spelt differently, and has the later ones stand for the first.
// It asks only about those that fold alike.
func (r *allocator) findTwins(slots []*slot) (clash bool, err error) {
	if !r.unique || len(slots) < 2 {
		return false, nil
	}
	tuple := func(s *slot) change.Tuple { return append(change.Tuple{change.Text(s.text)}, s.scope...) }
	fields := append([]*schema.Field{r.Field}, r.scope...)
	err = store.Repeats(r.w.Tx, r.w.Table, fields, suspects(slots), tuple, func(later, earliest *slot) {
		if a, b := earliest.canonical(), later.canonical(); a != b {
			b.twin, clash = a, true
		}
	})
	return clash, err
}

// suspects returns the groups of slots that fold alike.
func suspects(slots []*slot) [][]*slot {
	first, alike := make(map[string]*slot, len(slots)), map[*slot][]*slot{}
	for _, next := range slots {
		id := looseID(next.scope) + fold(next.text)
		switch earlier := first[id]; {
		case earlier == nil:
			first[id] = next
		case alike[earlier] == nil:
			alike[earlier] = []*slot{earlier, next}
		default:
			alike[earlier] = append(alike[earlier], next)
		}
	}
	return slices.Collect(maps.Values(alike))
}

// requireOthersSlugs stops a write that cannot see the slugs of other writers,
// unless a unique index would catch a clash.
func (a assignment) requireOthersSlugs(building []*decision) error {
	unseen := a.w.Tx.RequireLatest(behaviorName, a.Field, "the slugs of other writers, and no unique index covers this one")
	if !a.unique || unseen == nil {
		return nil
	}
	for _, in := range building {
		backs := func(key meta.Unique) bool {
			return key.Where == "" && slices.Contains(key.Fields, a.Field) &&
				!slices.ContainsFunc(key.Fields, func(field *schema.Field) bool {
					return field != a.Field && (!slices.Contains(a.scope, field) || in.row.New(field).IsNull())
				})
		}
		if a.translated() || !slices.ContainsFunc(a.w.Table.Uniques, backs) {
			return unseen
		}
	}
	return nil
}
