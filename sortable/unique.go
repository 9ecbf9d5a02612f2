package sortable

import (
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// isServedBy reports whether the index holds each list in order.
func (r *ranking) isServedBy(index dialect.StoredIndex) bool {
	return !index.IsPartial() && migrate.StartsWith(index, meta.ColumnNames(r.columns())...) && strings.EqualFold(index.Columns[len(r.group)], r.field.DBName)
}

// isGuardedBy reports whether the index can refuse two rows for their position.
func (r *ranking) isGuardedBy(index dialect.StoredIndex) bool {
	return index.Unique && slices.Contains(index.Columns, strings.ToLower(r.field.DBName))
}

// isGuarded reports whether a unique index watches the positions.
func (s *positions) isGuarded() (bool, error) {
	if s.declaresUnique() {
		return true, nil
	}
	indexes, err := s.tx.Indexes(s.table.Name)
	return slices.ContainsFunc(indexes, s.isGuardedBy), err
}

func (s *positions) declaresUnique() bool {
	for _, key := range s.table.Uniques {
		if slices.Contains(key.Fields, s.field) {
			return true
		}
	}
	return s.unique
}

// markParked has the write bring a row back from where it was put out of the index's
// way. One that gets no new number, as when it is soft-deleted, has its old one again.
func (o *ordering) markParked(e *entry) {
	e.row.Set(o.field, change.Int(e.old))
	e.parked = true
}
