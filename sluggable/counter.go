package sluggable

import (
	"math/rand/v2"
	"slices"
)

// dense is how many counters, the absent 0 included, are handed out lowest first.
const dense = 32

// claim is one row's need of a slug.
type claim struct {
	stem
	scope scope
	// owner is the ID of the row's key, or "" for a new row.
	owner     string
	preferred int
	series    *series
	slot      *slot
}

// series is the slugs that the claims with one stem and scope can get.
type series struct {
	allocator *allocator
	// model is one of the claims, for its stem and scope.
	model *claim
	// slots are in the order in which they are handed out. All before cursor
	// were found taken.
	slots  []*slot
	cursor int
	// short counts the claims that have no slot.
	short int

	// next is the counter after the last of slots, and stride how many were
	// last added past the samples.
	next, stride int
	samples      []sample
	swept        bool
}

// sample is a counter that is tried to learn whether its range has room.
type sample struct {
	counter int
	slot    *slot
}

// take finds the claim a slot, or counts it as short.
func (s *series) take(c *claim) {
	c.slot = s.first(c)
	if c.slot == nil {
		s.short++
		return
	}
	c.slot.canonical().taken = s.allocator.unique
}

func (s *series) first(c *claim) *slot {
	if c.preferred > 0 {
		if slot := s.slotOf(c.preferred); slot != nil && slot.freeFor(c.owner) {
			return slot
		}
	}
	// What the row itself holds, as an old slug or in another locale, is free
	// for it alone.
	if c.owner != "" {
		low := s.slots[:min(dense, len(s.slots))]
		if i := slices.IndexFunc(low, func(slot *slot) bool { return slot.freeFor(c.owner) }); i >= 0 {
			return low[i]
		}
	}
	for ; s.cursor < len(s.slots); s.cursor++ {
		if s.slots[s.cursor].freeFor("") {
			return s.slots[s.cursor]
		}
	}
	return nil
}

// slotOf returns nil for a counter that does not fit.
func (s *series) slotOf(counter int) *slot {
	text, fits := s.model.with(counter)
	if !fits {
		return nil
	}
	return s.allocator.slot(s.model.scope, text, len(s.model.dir))
}

// grow adds slots to try for the claims that are short. It is false when there
// are no more.
//
// The first try expects no clash. The second has all dense counters, and one
// sample at random in each range of twice the size of the one before. The lowest
// free sample then shows where there is room, however many counters are in use.
func (s *series) grow() bool {
	switch {
	case s.next == 0:
		return s.add(s.short)
	case s.samples == nil:
		s.add(dense - s.next)
		s.addSamples()
		return true
	}
	if i := slices.IndexFunc(s.samples, func(c sample) bool { return c.counter >= s.next && c.slot.freeFor("") }); i >= 0 && !s.swept {
		s.next = s.samples[i].counter
	}
	// One claim takes the sample itself, which needs no further lookup.
	s.stride = max(2*s.stride, 2*s.short-1)
	if s.add(s.stride) {
		return true
	}
	// The column is too narrow to go higher, so look through the gaps.
	again := !s.swept
	s.next, s.swept = dense, true
	return again
}

// add appends the next n counters, as far as they fit, and reports whether any did.
func (s *series) add(n int) bool {
	before := len(s.slots)
	for range n {
		slot := s.slotOf(s.next)
		if slot == nil {
			break
		}
		s.slots, s.next = append(s.slots, slot), s.next+1
	}
	return len(s.slots) > before
}

func (s *series) addSamples() {
	s.samples = []sample{}
	for low := max(dense, s.next); ; low *= 2 {
		counter := low + rand.IntN(low)
		slot := s.slotOf(counter)
		if slot == nil {
			return
		}
		s.samples = append(s.samples, sample{counter, slot})
	}
}
