package sluggable

import (
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// scope is a row's values in the scope fields.
type scope = change.Tuple

// slot is one slug in one scope, and what is known of it.
type slot struct {
	text  string
	scope scope
	// holders are the IDs of the stored rows that have or had the slug.
	holders []string
	// taken is set where a row of this write gets it.
	taken, reserved bool
	// twin is a slot that the database takes for the same.
	twin *slot
}

func (s *slot) canonical() *slot {
	for s.twin != nil {
		s = s.twin
	}
	return s
}

func (s *slot) freeFor(owner string) bool {
	return !s.reserved && !s.canonical().taken &&
		!slices.ContainsFunc(s.holders, func(holder string) bool { return owner == "" || holder != owner })
}

// allocator hands out one field's slugs within one write. The write's locks
// keep what it has learnt true.
type allocator struct {
	*slugField
	// format is within the length of the stored column.
	*format
	w     *pipeline.Write
	slots map[string]*slot
	// unasked are the slots that have not been looked up, and granted those
	// that earlier calls of allocate gave out.
	unasked, granted []*slot
}

func newAllocator(f *slugField, stored *format, w *pipeline.Write, rows int) *allocator {
	return &allocator{
		slugField: f, format: stored, w: w,
		slots: make(map[string]*slot, rows), unasked: make([]*slot, 0, rows),
	}
}

// slot returns the slot of a slug, whose own part begins at the given byte.
func (r *allocator) slot(in scope, text string, own int) *slot {
	id := in.Spelling() + text
	if known := r.slots[id]; known != nil {
		return known
	}
	added := &slot{text: text, scope: in}
	added.reserved = slices.ContainsFunc(r.reserved, func(word string) bool {
		return strings.EqualFold(word, text[own:]) || strings.EqualFold(word, text)
	})
	r.slots[id], r.unasked = added, append(r.unasked, added)
	return added
}

// allocate gives each claim a slot, as if they had come one by one. It deals the
// slots out on trial, learns in one lookup about all that it had to guess at,
// and deals again.
func (r *allocator) allocate(claims []claim) error {
	all := r.seriesOf(claims)
	for {
		for _, s := range all {
			if s.short > 0 && !s.grow() {
				return r.errorf("%q has no room in %d characters (raise the column's size): %w",
					s.model.dir+r.prefix+head(s.model.body, r.limit)+r.suffix, r.limit, gorm.ErrInvalidData)
			}
		}
		if err := r.lookUp(); err != nil {
			return err
		}
		if !r.handOut(claims, all) {
			continue
		}
		given := slices.Grow(slices.Clone(r.granted), len(claims))
		for i := range claims {
			given = append(given, claims[i].slot)
		}
		if clash, err := r.findTwins(given); err != nil || !clash {
			r.granted = given
			return err
		}
	}
}

// seriesOf puts each claim in its series, and returns those.
func (r *allocator) seriesOf(claims []claim) []*series {
	all := make([]*series, 0, len(claims))
	byStem := make(map[string]*series, len(claims))
	for i := range claims {
		c := &claims[i]
		id := c.scope.Spelling() + c.dir + "\x00" + c.body
		if c.series = byStem[id]; c.series == nil {
			c.series = &series{allocator: r, model: c}
			byStem[id], all = c.series, append(all, c.series)
		}
		c.series.short++
		if c.preferred > 0 {
			c.series.slotOf(c.preferred)
		}
	}
	return all
}

// handOut hands the known slots out afresh, and reports whether they sufficed.
func (r *allocator) handOut(claims []claim, all []*series) bool {
	for _, slot := range r.slots {
		slot.taken = false
	}
	for _, slot := range r.granted {
		slot.canonical().taken = r.unique
	}
	for _, s := range all {
		s.cursor, s.short = 0, 0
	}
	for i := range claims {
		claims[i].series.take(&claims[i])
	}
	return !slices.ContainsFunc(all, func(s *series) bool { return s.short > 0 })
}
