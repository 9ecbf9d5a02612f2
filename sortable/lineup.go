package sortable

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"
)

// numbered is a row of a lineup.
type numbered struct {
	number int64
	// row is the row's index in a slice of the caller's.
	row int
}

// absent is a deleted row, with the number that it has kept.
type absent struct {
	numbered
	since time.Time
	// place is how many of the lineup's rows came before it when it returned.
	place int64
}

// lineup undoes deletes in memory, and so finds the order that a list had before them.
type lineup struct {
	// runs have the rows in order. They are short, so that a return to a long list costs little.
	runs []run
	// filled is the end of a dense list whose rows the lineup does not have. All lower numbers are taken.
	filled int64
}

// run is rows that follow each other. Each stands by so much above its number.
type run struct {
	rows []numbered
	by   int64
}

const runLength = 512

// lineupOf takes rows in the order of their numbers.
func lineupOf(rows []numbered, filled int64) *lineup {
	l := &lineup{filled: filled}
	for part := range slices.Chunk(rows, runLength) {
		l.runs = append(l.runs, run{rows: part})
	}
	return l
}

// undo puts the rows back at their numbers, the latest delete first. Rows of one
// time count as one delete: they return by number, and keep their order on a tie.
func (l *lineup) undo(rows []absent) {
	slices.SortStableFunc(rows, func(a, b absent) int {
		return cmp.Or(b.since.Compare(a.since), cmp.Compare(a.number, b.number))
	})
	for i := range rows {
		if i > 0 && rows[i].since.Equal(rows[i-1].since) {
			rows[i].number = max(rows[i].number, plus(rows[i-1].number, 1))
		}
		rows[i].place = l.insert(rows[i].numbered)
	}
}

// insert returns how many rows come before the new one. Later rows make room only if its number
// is taken. It is free where the row left a gap: in a sparse list, or as a scheduled time passed.
func (l *lineup) insert(row numbered) (place int64) {
	if len(l.runs) == 0 {
		l.runs = []run{{}}
	}
	at := 0
	for ; at < len(l.runs)-1 && l.runs[at].last() < row.number; at++ {
		place += int64(len(l.runs[at].rows))
	}
	r := &l.runs[at]
	r.settle()
	i, taken := slices.BinarySearchFunc(r.rows, row.number, func(other numbered, n int64) int {
		return cmp.Compare(other.number, n)
	})
	if row.number < l.filled {
		taken, l.filled = true, plus(l.filled, 1)
	}
	if taken {
		(&run{rows: r.rows[i:], by: 1}).settle()
		for later := at + 1; later < len(l.runs); later++ {
			l.runs[later].by++
		}
	}
	if r.rows = slices.Insert(r.rows, i, row); len(r.rows) > 2*runLength {
		rest := run{rows: r.rows[runLength:]}
		r.rows = slices.Clip(r.rows[:runLength])
		l.runs = slices.Insert(l.runs, at+1, rest)
	}
	return place + int64(i)
}

// inOrder yields the rows with the numbers that they now have.
func (l *lineup) inOrder() iter.Seq[numbered] {
	return func(yield func(numbered) bool) {
		for _, r := range l.runs {
			for _, row := range r.rows {
				if !yield(numbered{plus(row.number, r.by), row.row}) {
					return
				}
			}
		}
	}
}

func (r *run) last() int64 { return plus(r.rows[len(r.rows)-1].number, r.by) }

// settle adds by to the numbers.
func (r *run) settle() {
	for i := 0; i < len(r.rows) && r.by > 0; i++ {
		r.rows[i].number = plus(r.rows[i].number, r.by)
	}
	r.by = 0
}

// plus stops at the highest number.
func plus(n, more int64) int64 { return min(n, math.MaxInt64-more) + more }
