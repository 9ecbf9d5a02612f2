package lock

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Step is what one statement locks: either names, in their order, or rows.
type Step struct {
	Names   []dialect.LockID
	Parents Parents
}

// InOrder yields the Set's names and parents in the order in which they are to be taken, each once.
func (s *Set) InOrder() iter.Seq[Step] {
	return func(yield func(Step) bool) {
		slices.SortFunc(s.names, CompareNames)
		s.names = slices.Compact(s.names)
		names := s.names
		for _, parents := range s.sortedParents() {
			trees := 0
			for parents.Table.Name == s.table.Name && trees < len(names) && Stage(names[trees].Stage) == Tree {
				trees++
			}
			if trees > 0 && !yield(Step{Names: names[:trees]}) || !yield(Step{Parents: parents}) {
				return
			}
			names = names[trees:]
		}
		if len(names) > 0 {
			yield(Step{Names: names})
		}
	}
}

// CompareNames is the order of named locks.
func CompareNames(a, b dialect.LockID) int {
	return cmp.Or(cmp.Compare(a.Stage, b.Stage), cmp.Compare(a.Hash, b.Hash))
}

// sortedParents has one entry for each statement, in the locking order. Rows of
// the Set's own table come last.
func (s *Set) sortedParents() []Parents {
	var all []Parents
	for _, p := range s.parents {
		i := slices.IndexFunc(all, func(other Parents) bool { return other.ID() == p.ID() && other.Below == p.Below })
		if i < 0 {
			all = append(all, p)
			continue
		}
		all[i].Keys, all[i].Shared = slices.Concat(all[i].Keys, p.Keys), all[i].Shared && p.Shared
	}
	slices.SortFunc(all, func(a, b Parents) int {
		return cmp.Or(
			compareBools(a.Table.Name == s.table.Name, b.Table.Name == s.table.Name), CompareTables(a.Table, b.Table),
			compareBools(a.Shared, b.Shared), compareBools(a.Below, b.Below), strings.Compare(a.ID(), b.ID()),
		)
	})
	return all
}

// ID is the same for Parents that are found by the same columns of one table.
func (p Parents) ID() string { return p.Table.Name + " " + p.Columns[0].DBName + " " }

// CompareTables puts parents before their children, and other tables by name.
func CompareTables(a, b change.Table) int {
	return cmp.Or(cmp.Compare(meta.Depth(a.Schema), meta.Depth(b.Schema)), strings.Compare(meta.BareName(a.Name), meta.BareName(b.Name)))
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
