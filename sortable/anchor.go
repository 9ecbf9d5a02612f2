package sortable

import (
	"fmt"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// anchor is the row that MoveBefore or MoveAfter puts another beside. It is read
// once the list is locked, and is not held itself: its editor need not wait.
type anchor struct {
	given any
	call  pipeline.Call
	pipeline.Row

	number   int64
	numbered bool
	// isMoved is set where it is the very row that is moved.
	isMoved bool
}

func (a *anchor) find(s *positions, moved *entry) error {
	if err := a.call.Admit(s.tx, a.Row); err != nil {
		return fmt.Errorf("sortable: %s: %w", describe(s.table.Schema, a.Key), err)
	}
	key := s.table.Key()
	query := store.Query{Table: s.table, Fields: slices.Concat(key, s.columns()), Where: s.tx.Live(s.table), Reading: store.UnderLock}
	rows, err := s.tx.SelectIn(query, key, []change.Tuple{a.Key})
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return notFound(s.table.Schema, a.Key)
	}
	storedKey, group := rows[0][:len(key)], rows[0][len(key):][:len(s.group)]
	groups, err := s.tx.Matcher(s.table, s.group, []change.Tuple{moved.from.Group, group})
	if err != nil {
		return err
	}
	if groups.ID(group) != groups.ID(moved.from.Group) {
		return differentLists(s.table.Schema, moved.row.Key(), a.Key)
	}
	a.number, a.numbered = rows[0][len(key)+len(group)].Int()
	a.isMoved = storedKey.ID() == moved.row.Key().ID()
	return nil
}

// publish gives the caller's struct its position. a may be nil.
func (a *anchor) publish(tx *store.Tx, moved *entry) error {
	if a == nil {
		return nil
	}
	var position change.Value
	if a.numbered {
		position = change.Int(store.Shifted(moved.from.shifts, a.number))
	}
	return tx.Store(a.Struct, moved.from.ranking.field, position)
}
