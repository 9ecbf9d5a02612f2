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

// indexes asks the catalog, once for each write that needs to know. The model
// cannot tell of an index from a hand-written migration, and an answer that was
// kept would miss one added since.
func (s *store) indexes() (indexes []dialect.StoredIndex, err error) {
	if !s.askedCatalog {
		s.catalog, err = s.table.Dialect.Indexes(dialect.Conn{DB: s.tx.DB}, s.table.Name)
		s.askedCatalog = err == nil
	}
	return s.catalog, err
}

// isGuarded reports whether a unique index watches the positions.
func (s *store) isGuarded() (bool, error) {
	if s.declaresUnique() {
		return true, nil
	}
	indexes, err := s.indexes()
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
