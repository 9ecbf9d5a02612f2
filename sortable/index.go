package sortable

import (
	"slices"
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// isServedBy reports whether the index holds each list in order.
func (r *ranking) isServedBy(index dialect.StoredIndex) bool {
	n := len(r.group)
	if index.Partial || len(index.Columns) <= n || !strings.EqualFold(index.Columns[n], r.field.DBName) {
		return false
	}
	for _, field := range r.group {
		if !slices.Contains(index.Columns[:n], strings.ToLower(field.DBName)) {
			return false
		}
	}
	return true
}

// isGuardedBy reports whether the index can refuse two rows for their position.
func (r *ranking) isGuardedBy(index dialect.StoredIndex) bool {
	return index.Unique && slices.Contains(index.Columns, strings.ToLower(r.field.DBName))
}

// isGuarded reports whether a unique index watches the positions.
func (s *store) isGuarded() (bool, error) {
	if s.declaresUnique() {
		return true, nil
	}
	indexes, err := s.tx.Indexes(s.table.Name)
	return slices.ContainsFunc(indexes, s.isGuardedBy), err
}

func (s *store) declaresUnique() bool {
	for _, key := range s.table.Uniques {
		if slices.Contains(key.Fields, s.field) {
			return true
		}
	}
	return s.unique
}
