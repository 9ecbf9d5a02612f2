package timestampable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// withTheValue narrows rows to those that end up with one of the stamp's
// values, if it has any.
func (s stamping) withTheValue(stamp *stamp, rows []*change.Row) ([]*change.Row, error) {
	if len(stamp.values) == 0 {
		return rows, nil
	}
	if stamp.via == nil {
		return slices.DeleteFunc(rows, func(row *change.Row) bool { return !s.accepts(stamp, row.New(stamp.subject)) }), nil
	}
	return s.withAcceptedTargets(stamp, rows)
}

func (s stamping) accepts(stamp *stamp, value change.Value) bool {
	return slices.ContainsFunc(stamp.values, func(wanted change.Value) bool {
		return s.Tx.Columns.Same(stamp.subject, value, wanted)
	})
}

// withAcceptedTargets narrows rows to those whose relation now points at a row
// with one of the stamp's values.
func (s stamping) withAcceptedTargets(stamp *stamp, rows []*change.Row) ([]*change.Row, error) {
	table, err := s.Tx.Models.Related(s.Table, stamp.via.FieldSchema)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	keys := change.KeySet{}
	for _, row := range rows {
		keys.Add(row.News(stamp.watched))
	}
	_, referred := meta.ForeignKey(stamp.via)
	n := len(referred)
	targets, err := s.Tx.SelectIn(store.Query{Table: table, Fields: append(referred, stamp.subject), Reading: store.Latest}, referred, keys.Sorted())
	if err != nil {
		return nil, err
	}
	same, err := s.Tx.Matcher(table, referred, change.Leading(targets, n), keys.Sorted())
	if err != nil {
		return nil, err
	}
	accepted := map[string]bool{}
	for _, target := range targets {
		accepted[same.ID(target[:n])] = s.accepts(stamp, target[n])
	}
	return slices.DeleteFunc(rows, func(row *change.Row) bool { return !accepted[same.ID(row.News(stamp.watched))] }), nil
}
