package sortable

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// Last returns the last position of the list that a row is stored in. row is a
// pointer to a model with its key set, and is left as it is.
func Last(db *gorm.DB, row any) (last int, err error) {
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
	err = call.Transact(target.Table, func(tx *transaction.Tx) error {
		s := &store{ranking: r, tx: tx, table: target.Table}
		l, err := s.listOf(target.Key, added)
		if err != nil {
			return err
		}
		rows, err := tx.Select(transaction.Query{Table: s.table, Fields: r.columns()[len(r.group):], Where: s.numbered(s.members(l)), Tail: s.fromTheEnd(l)})
		if last = int(r.base) - 1; len(rows) > 0 {
			last = int(number(rows[0][0]))
		}
		return err
	})
	return last, err
}

// listOf finds the list of a live row that meets the caller's conditions, and the added ones.
func (s *store) listOf(key change.Tuple, added []clause.Expression) (*list, error) {
	db := s.tx.Session().Model(reflect.New(s.table.Schema.ModelType).Interface())
	db.Statement.Selects = nil
	conditions := append(slices.Concat(added, s.tx.Live(s.table)), s.table.In(s.table.Key(), key))
	rows, err := db.Clauses(clause.Select{Columns: meta.Columns(clause.CurrentTable, s.columns())}).Where(change.All(conditions...)).Rows()
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err reports what Close could.
	var found *list
	if rows.Next() {
		err = change.ScanValues(db.Statement.Context, s.columns(), func(values []change.Value) error {
			found = &list{group: values[:len(s.group)]}
			return nil
		})(rows)
		return found, err
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("sortable: %s: %w", describe(s.table.Schema, key), gorm.ErrRecordNotFound)
}
