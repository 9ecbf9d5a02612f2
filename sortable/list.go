package sortable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// list is one list that a write meets, and what the write does to it.
type list struct {
	ranking *ranking
	group   change.Tuple
	// lock is the same for all spellings of the group, and may be for others.
	lock string
	// rank is the order in which the write met its lists.
	rank int
	// disturbed is set where a position may change, and gapped where a row
	// that is not live may still hold one.
	disturbed, gapped bool
	// entered is set where a row, live or not, comes from another group.
	entered bool

	// end is one past the last position, and newEnd the same after the write.
	end, newEnd int64
	// vacated are the places of the rows that leave or move, and arrivals the
	// rows that join or move.
	vacated  []int64
	arrivals []*entry
	shifts   []shift
}

func isDisturbed(l *list) bool { return l.disturbed }

// lists are the lists of one write, each once.
type lists struct {
	all   []*list
	byID  map[string]*list
	names lockNames
	// recent is the list that was last asked for, as most writes have but one.
	recent *list
}

// of does not keep group.
func (ls *lists) of(r *ranking, group change.Tuple) *list {
	if ls.recent == nil {
		return ls.add(r, group)
	}
	if slices.EqualFunc(ls.recent.group, group, change.Value.Equal) {
		return ls.recent
	}
	if ls.byID == nil {
		ls.byID = map[string]*list{ls.recent.group.ID(): ls.recent}
	}
	id := group.ID()
	if ls.recent = ls.byID[id]; ls.recent == nil {
		ls.byID[id] = ls.add(r, group)
	}
	return ls.recent
}

func (ls *lists) add(r *ranking, group change.Tuple) *list {
	ls.recent = &list{ranking: r, group: slices.Clone(group), lock: ls.names.of(r, group), rank: len(ls.all)}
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
// takes for the same, and maps each to the first of its kind. Only groups that
// share a lock can be, so it rarely has to ask.
func (s *store) synonyms(all []*list) (map[*list]*list, error) {
	if len(all) < 2 {
		return nil, nil
	}
	byLock := make(map[string][]*list, len(all))
	for _, l := range all {
		byLock[l.lock] = append(byLock[l.lock], l)
	}
	same := map[*list]*list{}
	var batch []*list
	for _, alike := range byLock {
		if len(alike) < 2 {
			continue
		}
		if len(batch)+len(alike) > s.table.Dialect.RowsPerStatement(len(s.group)) {
			if err := s.compareGroups(batch, same); err != nil {
				return nil, err
			}
			batch = nil
		}
		batch = append(batch, alike...)
	}
	return same, s.compareGroups(batch, same)
}

func (s *store) compareGroups(batch []*list, same map[*list]*list) error {
	if len(batch) == 0 {
		return nil
	}
	groups := make([][]any, len(batch))
	for i, l := range batch {
		groups[i] = l.group.Given()
	}
	rows, err := s.tx.Query(s.table, []*schema.Field{nil, nil}, clause.Expr{
		SQL: "SELECT row_index, MIN(row_index) OVER (PARTITION BY ?) FROM (?) lists WHERE row_index IS NOT NULL",
		Vars: []any{
			dialect.List(meta.Columns("lists", s.group)),
			s.table.Dialect.RowSet(s.table.Name, meta.ColumnNames(s.group), groups),
		},
	})
	for _, row := range rows {
		if l, first := batch[number(row[0])], batch[number(row[1])]; l != first {
			same[l] = first
		}
	}
	return err
}

// number is 0 for NULL.
func number(value change.Value) int64 {
	n, _ := value.Int()
	return n
}
