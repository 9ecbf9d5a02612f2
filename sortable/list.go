package sortable

import (
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// list is one list that a write meets, and what the write does to it.
type list struct {
	store.List
	ranking *ranking
	// lock is the same for all spellings of the group, and may be for others.
	lock string
	// rank is the order in which the write met its lists.
	rank int
	// disturbed is set where a position may change, and gapped where a row
	// that is not live may still hold one.
	disturbed, gapped bool
	// entered is set where a row, live or not, comes from another group.
	entered bool

	// end is one past the last place, and newEnd the same after the write.
	end, newEnd int64
	// arrivals are the rows that join or move.
	arrivals []*entry
	shifts   []shift
}

func isDisturbed(l *list) bool { return l.disturbed }

// lists are the lists of one write, each once.
type lists struct {
	all    []*list
	byID   map[string]*list
	folder change.Folder
	// recent is the list that was last asked for, as most writes have but one.
	recent *list
}

// of does not keep group.
func (ls *lists) of(r *ranking, group change.Tuple) *list {
	if ls.recent == nil {
		return ls.add(r, group)
	}
	if slices.EqualFunc(ls.recent.Group, group, change.Value.SpeltLike) {
		return ls.recent
	}
	if ls.byID == nil {
		ls.byID = map[string]*list{ls.recent.Group.Spelling(): ls.recent}
	}
	id := group.Spelling()
	if ls.recent = ls.byID[id]; ls.recent == nil {
		ls.byID[id] = ls.add(r, group)
	}
	return ls.recent
}

func (ls *lists) add(r *ranking, group change.Tuple) *list {
	// The name leaves the position out, so that those with one group share a lock.
	lock := "list " + strings.Join(meta.ColumnNames(r.group), " ") + ls.folder.Fold(group)
	ls.recent = &list{List: store.List{Group: slices.Clone(group)}, ranking: r, lock: lock, rank: len(ls.all)}
	ls.all = append(ls.all, ls.recent)
	return ls.recent
}

// where returns the lists that pass a test.
func (ls *lists) where(test func(*list) bool) []*list {
	var found []*list
	for _, l := range ls.all {
		if test(l) {
			found = append(found, l)
		}
	}
	return found
}

// synonyms finds the groups that are spelt differently and that the database
// takes for the same, and maps each to the first of its kind.
func (s *positions) synonyms(all []*list) (map[*list]*list, error) {
	if len(all) < 2 {
		return nil, nil
	}
	groups, err := s.tx.Matcher(s.table, s.group, groupsOf(all))
	if err != nil {
		return nil, err
	}
	first, same := make(map[string]*list, len(all)), map[*list]*list{}
	for _, l := range all {
		if id := groups.ID(l.Group); first[id] == nil {
			first[id] = l
		} else {
			same[l] = first[id]
		}
	}
	return same, nil
}

func groupsOf(all []*list) []change.Tuple {
	groups := make([]change.Tuple, len(all))
	for i, l := range all {
		groups[i] = l.Group
	}
	return groups
}

// number is 0 for NULL.
func number(value change.Value) int64 {
	n, _ := value.Int()
	return n
}
