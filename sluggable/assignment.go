package sluggable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// assignment gives one field's slugs to the rows of a write.
type assignment struct {
	*slugInWrite
	decisions []*decision
}

// keepOrPut carries out the decisions that need no lookup, and returns the decisions that build a slug.
func (a assignment) keepOrPut() (building []*decision) {
	building = make([]*decision, 0, len(a.decisions))
	for _, in := range a.decisions {
		switch in.action {
		case keep:
			in.row.Keep(a.Field)
		case put:
			in.row.Set(a.Field, in.value)
		case build:
			building = append(building, in)
		}
	}
	return building
}

// build gives each row a slug from its body, parents before their children.
func (a assignment) build(building []*decision, p paths) error {
	if err := a.requireOthersSlugs(building); err != nil {
		return err
	}
	allocator := newAllocator(a.slugField, p.format, a.w, len(building))
	for _, generation := range p.tree.generations(building) {
		claims, claimOf := a.claimsOf(generation, p)
		if err := allocator.allocate(claims); err != nil {
			return err
		}
		for i, in := range generation {
			a.set(in.row, claims[claimOf[i]].slot.text)
		}
	}
	return nil
}

// claimsOf returns the claims, and which one each decision gets. A row's locales,
// which follow each other, share one where they ask for the same.
func (a assignment) claimsOf(building []*decision, p paths) (claims []claim, claimOf []int) {
	claims, claimOf = make([]claim, 0, len(building)), make([]int, len(building))
	first := 0
	for i, in := range building {
		if i > 0 && building[i-1].row.Main() != in.row.Main() {
			first = len(claims)
		}
		wanted := claim{stem: p.stemOf(in), scope: in.row.News(a.scope), preferred: in.counter}
		if same := slices.IndexFunc(claims[first:], func(c claim) bool {
			return c.stem == wanted.stem && (c.preferred == wanted.preferred || wanted.preferred == 0)
		}); same >= 0 {
			claimOf[i] = first + same
			continue
		}
		if in.row.Exists() {
			wanted.owner = in.row.Key().ID()
		}
		claimOf[i], claims = len(claims), append(claims, wanted)
	}
	return claims, claimOf
}

func (a assignment) set(row *change.Row, slug string) {
	if a.internal != nil && slug == row.Old(a.Field).Text() && a.hasOwnSlug(row) {
		row.Keep(a.Field)
		return
	}
	row.Set(a.Field, change.Text(slug))
}

// renamed returns the stored rows whose slug the write changes.
func (a assignment) renamed() []*change.Row {
	var rows []*change.Row
	for _, in := range a.decisions {
		row := in.row
		if !row.Exists() {
			continue
		}
		if row.Old(a.Field).Text() != row.New(a.Field).Text() || a.internal != nil && row.Written(a.Field) {
			rows = append(rows, row)
		}
	}
	return rows
}
