package timestampable

import (
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// withTheValue narrows rows to those that end up with one of the stamp's
// values, if it has any.
func (s stamping) withTheValue(stamp *stamp, rows []*change.Row) ([]*change.Row, error) {
	if len(stamp.values) == 0 {
		return rows, nil
	}
	if stamp.via == nil {
		return slices.DeleteFunc(rows, func(row *change.Row) bool { return !stamp.accepts(row.New(stamp.subject)) }), nil
	}
	accepted, err := s.acceptedTargets(stamp, rows)
	return slices.DeleteFunc(rows, func(row *change.Row) bool { return !accepted[row.News(stamp.watched).ID()] }), err
}

func (s *stamp) accepts(value change.Value) bool {
	return slices.ContainsFunc(s.values, value.Equal)
}

// acceptedTargets reads the rows that the relation now points at, and returns
// the keys of those that have one of the stamp's values.
func (s stamping) acceptedTargets(stamp *stamp, rows []*change.Row) (map[string]bool, error) {
	table, err := s.Tx.Models.Table(stamp.via.FieldSchema)
	if err != nil {
		return nil, err
	}
	keys := change.KeySet{}
	for _, row := range rows {
		keys.Add(row.News(stamp.watched))
	}
	_, referred := meta.ForeignKey(stamp.via)
	query := transaction.Query{Table: table, Fields: append([]*schema.Field{stamp.subject}, referred...), Reading: transaction.Latest}
	targets, err := s.Tx.SelectIn(query, referred, keys.Sorted())
	accepted := map[string]bool{}
	for _, target := range targets {
		accepted[target[1:].ID()] = stamp.accepts(target[0])
	}
	return accepted, err
}
