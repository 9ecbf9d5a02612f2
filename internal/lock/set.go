// Package lock names the locks that a write wants, and puts them in order. The store takes them.
//
// A write takes its locks in one order: rows of parent tables, highest table
// first; then in its own table the stages below, with its own rows between
// List and Row; then the same in the tables of its children. Within a stage the
// order is by hash or key. Writes that keep to this order cannot wait for
// each other in a circle.
package lock

import (
	"slices"
	"strings"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Stage is a named lock's place in the order.
type Stage int

const (
	// Tree stands for rows that are each other's parents. It comes before
	// the parents in the same table.
	Tree Stage = iota + 1
	// Children stands for the rows that refer to one parent.
	Children
	// List stands for rows that a write may go on to change, or to add.
	List
	// Row stands for what other tables store about a row that is held.
	Row
	// Value stands for values that must stay unique. Its holder takes no more
	// rows of the table.
	Value
	// SparseList stands for the order of rows, where its holder waits for none of them.
	SparseList
)

// Subject is what a named lock guards, in the words of an error.
type Subject interface {
	// Describe names it, and says how transactions avoid a deadlock over it.
	Describe() (name, wayOut string)
}

// Parents are rows that a write's rows refer to.
type Parents struct {
	Table   change.Table
	Columns []*schema.Field
	Keys    []change.Tuple
	// Shared parents are only held as a foreign key would hold them.
	Shared bool
	// Below marks rows that have a parent in their own table, which comes first.
	Below bool
}

// Set is the locks that a write to one table wants.
type Set struct {
	table    change.Table
	seed     uint64
	names    []dialect.LockID
	subjects []Subject
	parents  []Parents
	moreRows []func(change.KeySet) error
}

// Table is the one that the Set is for.
func (s *Set) Table() change.Table { return s.table }

// NewSet returns an empty Set.
func NewSet(table change.Table) *Set {
	const fnvOffset = 14695981039346656037
	return &Set{table: table, seed: hash(fnvOffset, strings.ToLower(meta.BareName(table.Name)))}
}

// hash adds a text and its end to an FNV-1a sum.
func hash(sum uint64, text string) uint64 {
	const fnvPrime, end = 1099511628211, 0xff
	for i := range len(text) {
		sum = (sum ^ uint64(text[i])) * fnvPrime
	}
	return (sum ^ end) * fnvPrime
}

// Add asks for the lock of a name. Values that the database takes for equal
// must give the same name, also in later releases. subject may be nil.
func (s *Set) Add(stage Stage, subject Subject, name ...string) {
	sum := s.seed
	for _, part := range name {
		sum = hash(sum, part)
	}
	id := dialect.LockID{Stage: int(stage), Hash: int64(sum)}
	if n := len(s.names); n > 0 && s.names[n-1] == id {
		return
	}
	if s.names = append(s.names, id); subject != nil && s.WantsSubjects() {
		s.subjects = append(s.subjects, subject)
	}
}

// MostSubjects is how many an error names.
const MostSubjects = 3

// Subjects are those of the first locks that were asked for.
func (s *Set) Subjects() []Subject { return s.subjects }

// WantsSubjects is false once the Set has as many as an error names.
func (s *Set) WantsSubjects() bool { return len(s.subjects) < MostSubjects }

// AddRows asks for the Row lock of each key.
func (s *Set) AddRows(keys ...change.Tuple) {
	for _, key := range keys {
		s.Add(Row, nil, "row", key.ID())
	}
}

// AddParents asks for rows that come before the write's own. Keys that point
// at no row are passed over.
func (s *Set) AddParents(p Parents) {
	if p.Keys = slices.DeleteFunc(slices.Clone(p.Keys), func(key change.Tuple) bool { return !key.PointsAtRow() }); len(p.Keys) > 0 {
		s.parents = append(s.parents, p)
	}
}

// AddMoreRows has rows of the table locked together with the write's own, in
// the order of their keys. find adds the keys of both, once all else is held.
func (s *Set) AddMoreRows(find func(change.KeySet) error) { s.moreRows = append(s.moreRows, find) }

// MoreRows returns the functions that were given to AddMoreRows.
func (s *Set) MoreRows() []func(change.KeySet) error { return s.moreRows }

// HasNames reports whether the Set has a named lock.
func (s *Set) HasNames() bool { return len(s.names) > 0 }

// HasParents reports whether the Set has rows that come before the write's own.
func (s *Set) HasParents() bool { return len(s.parents) > 0 }

// DropAfterRows takes out the named locks that come after a write's own rows.
func (s *Set) DropAfterRows() {
	s.names = slices.DeleteFunc(s.names, func(id dialect.LockID) bool { return Stage(id.Stage) > List })
}

// Merge adds the names and parents of another Set.
func (s *Set) Merge(other *Set) {
	s.names, s.parents = append(s.names, other.names...), append(s.parents, other.parents...)
	s.subjects = append(s.subjects, other.subjects...)
}

// Turn returns a lock that guards no data, and only makes its takers take turns.
func Turn(table change.Table, name string) dialect.LockID {
	s := NewSet(table)
	s.Add(Tree, nil, "turn", name)
	return s.names[0]
}
