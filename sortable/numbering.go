package sortable

import "github.com/gorm-behaviors/behaviors/internal/pipeline"

// numbering is a way to store the order of a list: dense or sparse. The rest of the
// package works out which rows ask for which places, and leaves the numbers to it.
type numbering interface {
	// request asks for a place, which may be negative or out of range.
	request(place int64) request
	// lowest is the least number that a row of a list can have.
	lowest() int64

	// watches reports whether a write can change the lists, and locks whether one that
	// cannot must hold them all the same.
	watches(*pipeline.Write) (watches, locks bool)
	// locksListsFirst is set where a write may go on to wait for other rows of its
	// lists. Where it is not, they are the write's last locks.
	locksListsFirst() bool
	// plan asks for what a write that it watches should read with its rows.
	plan(*ordering)
	// listsToLock chooses among the lists that the write meets.
	listsToLock(*ordering) []*list

	// arrange gives each entry that needs a number its final one. It renumbers the other
	// rows that are in the way, and notes that in their list's shifts.
	arrange(*ordering, []*list) error
	// last returns the last place of a list.
	last(*positions, *list) (int64, error)
	// spaced gives the members of a list, which are in order, their final numbers for Repair.
	spaced(*positions, []member)
}
