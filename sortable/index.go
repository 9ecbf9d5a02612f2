package sortable

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Last returns the last place of the list that a row is stored in. row is a
// pointer to a model with its key set, and is left as it is.
func Last(db *gorm.DB, row any) (int, error) {
	return askList(db, row, func(s *positions, l *list, _ change.Value) (int64, error) {
		return s.numbering.last(s, l)
	})
}

// Index returns a row's place among the live rows of its list, from the base. It
// counts the rows above it. row is as for Last.
func Index(db *gorm.DB, row any) (int, error) {
	return askList(db, row, func(s *positions, l *list, position change.Value) (int64, error) {
		var above []clause.Expression
		if !position.IsNull() {
			above = append(above, clause.Lt{Column: current(s.field), Value: position})
		}
		n, err := s.stored.Count(&l.List, above...)
		return s.base + n, err
	})
}

func askList(db *gorm.DB, row any, ask func(s *positions, l *list, position change.Value) (int64, error)) (int, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return 0, err
	}
	target, err := call.RowOf(row)
	if err != nil {
		return 0, err
	}
	r, err := chosenRanking(call.DB, target.Table)
	if err != nil {
		return 0, err
	}
	added, err := call.QueryConditions(target.Table)
	if err != nil {
		return 0, err
	}
	var place int64
	err = call.Read(target.Table, func(tx *store.Tx) error {
		s := r.in(tx, target.Table)
		stored, err := s.columnsOf(target.Key, added)
		if err == nil {
			place, err = ask(&s, &list{List: store.List{Group: stored[:len(r.group)]}}, stored[len(r.group)])
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return int(place), nil
}

// columnsOf reads the group and position of a live row that meets the caller's conditions, and the added ones.
func (s *positions) columnsOf(key change.Tuple, added []clause.Expression) (change.Tuple, error) {
	db := s.tx.Session().Model(reflect.New(s.table.Schema.ModelType).Interface())
	db.Statement.Selects = nil
	conditions := append(slices.Concat(added, s.tx.Live(s.table)), s.table.In(s.table.Key(), key))
	selected := clause.Select{Columns: meta.Columns(clause.CurrentTable, s.columns())}
	found, err := store.Tuples(db.Clauses(selected).Where(change.All(conditions...)), s.columns())
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, notFound(s.table.Schema, key)
	}
	return found[0], nil
}
