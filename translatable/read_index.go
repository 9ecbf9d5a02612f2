package translatable

import (
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// usesIndex reports whether the statement searches, sorts or groups by an indexed
// field, in a way that their table can serve. All other reads do without that
// table, and so are right even where SQL has left it behind.
func (r reading) usesIndex(through lens) bool {
	if len(r.indexed) == 0 || through.exact || !slices.Contains(r.locales.allowed, through.chain[0]) {
		return false
	}
	// A lock would be on that table's rows too, and before the model's.
	if _, locks := r.stmt.Clauses["FOR"]; locks {
		return false
	}
	// A joined table is mostly reached by its key, and SQLite would copy all of it.
	return r.source.Role == read.Main && mentionsInClauses(r.stmt, "WHERE", "ORDER BY", "GROUP BY").hasAny(r.indexed)
}

// readIndexed has the view take the indexed fields from their table, and returns the others.
func (r reading) readIndexed(view *store.Overlay, table string) []*field {
	view.Index = table
	for i, column := range view.Columns {
		if slices.Contains(r.indexed, r.field(column.Name)) {
			view.Columns[i].Indexed, view.Columns[i].Depth = true, 0
		}
	}
	return slices.DeleteFunc(slices.Clone(r.fields), func(f *field) bool { return slices.Contains(r.indexed, f) })
}

// walksIndex reports whether the rows are wanted in the order of an indexed field,
// with no condition that another index could serve better.
func (r reading) walksIndex() bool {
	where := mentionsInClauses(r.stmt, "WHERE")
	return mentionsInClauses(r.stmt, "ORDER BY").hasAny(r.indexed) && len(r.stmt.Joins) == 0 &&
		!slices.ContainsFunc(r.model.DBNames, func(name string) bool {
			return where.has(name) && !slices.Contains(r.indexed, r.field(name))
		})
}
