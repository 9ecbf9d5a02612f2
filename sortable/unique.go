package sortable

import (
	"strings"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/migrate"
)

// isServedBy reports whether the index holds each list in order.
func (r *ranking) isServedBy(index migrate.StoredIndex) bool {
	return !index.IsPartial() && migrate.StartsWith(index, meta.ColumnNames(r.columns())...) &&
		strings.EqualFold(index.Columns[len(r.group)], r.field.DBName)
}

// markParked has the write bring a row back from where it was put out of the index's
// way. One that gets no new number, as when it is soft-deleted, has its old one again.
func (o *ordering) markParked(e *entry) {
	e.row.Set(o.field, change.Int(e.old))
	e.parked = true
}
