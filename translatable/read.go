package translatable

import (
	"context"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// reading is the behavior's part in the read of one table.
type reading struct {
	*rules
	query  *read.Read
	source *read.Source
	stmt   *gorm.Statement
}

func (r *rules) Read(query *read.Read, source *read.Source) error {
	c, err := r.locales.choiceOf(query.DB)
	if err != nil {
		return err
	}
	rd := reading{r, query, source, query.DB.Statement}
	if r.localeField != nil && source.Role != read.Link {
		query.Scanned(func() error { return rd.labelStructs(c.locale) })
	}
	if r.allField != nil && source.Role != read.Link {
		query.Scanned(rd.fillAll)
	}
	if source.Role == read.Main && (c.by == byClause || c.exact) && isBatch(rd.stmt) {
		// FindInBatches gives its function a new statement, with nothing but this one's context.
		query.Scanned(func() error {
			rd.stmt.Context = context.WithValue(rd.stmt.Context, contextKey{}, request{locale: c.locale, exact: c.exact})
			return nil
		})
	}
	if condition := r.presence(query.DB, source.Table.Name, source.Alias, c.locale); condition != nil {
		source.Filter(condition)
	}
	through := r.locales.lens(c.locale, c.exact)
	// A subquery in FROM has no name, and is translated by itself.
	if through.isDefault() || source.Table.Name == "" {
		return nil
	}
	l, err := r.layoutOf(source.Table, func() *store.Tx { return r.database.ReadOnly(query.DB, source.Table) })
	if err != nil {
		return err
	}
	return rd.translate(l, through)
}

// isBatch knows a query of FindInBatches by the order that GORM gives it.
func isBatch(stmt *gorm.Statement) bool {
	order, _ := stmt.Clauses["ORDER BY"].Expression.(clause.OrderBy)
	byKey := clause.OrderByColumn{Column: clause.Column{Table: clause.CurrentTable, Name: clause.PrimaryKey}}
	return !stmt.RaiseErrorOnNotFound && stmt.Clauses["LIMIT"].Expression != nil &&
		slices.Contains(order.Columns, byKey)
}

func (r reading) translate(l *layout, through lens) error {
	columns := l.columnsFor(func() *mentions { return mentionsInQuery(r.stmt) })
	view := r.overlay(l.translationTable, columns, through)
	computed := r.fields
	if r.usesIndex(through) {
		computed = r.readIndexed(&view, l.index)
	} else if r.source.Role == read.Main {
		if lookup := r.lookup(r.stmt, r.source.Table, l.translationTable, through); lookup != nil {
			r.source.Filter(lookup)
			view.Use = store.Paging
		}
	}
	if r.stopsEarly(computed) {
		if view.Use = store.Paging; view.Index != "" && r.walksIndex() {
			view.Use = store.PagingByIndex
		}
	}
	r.completeGroups(&view, columns)
	r.keepOrder(view, columns)
	derived, err := r.database.ForRead(r.query.DB, view, r.source.Role == read.Main)
	r.source.Through(derived)
	return err
}

// stopsEarly reports whether the statement needs translations for a page of rows only.
// computed are the fields that take them.
func (r reading) stopsEarly(computed []*field) bool {
	// The rows that an offset passes over are translated too.
	const page = 1000
	limit, _ := r.stmt.Clauses["LIMIT"].Expression.(clause.Limit)
	if limit.Limit == nil || *limit.Limit < 0 || *limit.Limit+limit.Offset > page {
		return false
	}
	return !r.stmt.Distinct && r.stmt.Clauses["GROUP BY"].Expression == nil &&
		!mentionsInClauses(r.stmt, "WHERE", "ORDER BY").hasAny(computed)
}

// completeGroups adds the row's other columns to a GROUP BY of its key, which
// changes no group and lets them be selected.
func (r reading) completeGroups(view *store.Overlay, columns []store.Column) {
	c := r.stmt.Clauses["GROUP BY"]
	groups, _ := c.Expression.(clause.GroupBy)
	if len(groups.Columns) == 0 {
		return
	}
	var grouped []string
	for _, group := range groups.Columns {
		for part := range strings.SplitSeq(group.Name, ",") {
			if table, name := splitColumn(clause.Column{Table: group.Table, Name: part}); r.isNamedBy(table) {
				grouped = append(grouped, name)
			}
		}
	}
	if slices.ContainsFunc(r.model.PrimaryFieldDBNames, func(key string) bool { return !slices.Contains(grouped, key) }) {
		return
	}
	groups.Columns = slices.Concat(groups.Columns, meta.ColumnsNamed(r.source.Alias, r.database.GroupByKey(view, columns, grouped)))
	c.Expression = groups
	r.query.SetClause("GROUP BY", c)
}

// isNamedBy reports whether a column's qualifier, which may be "", means the table being read.
func (r reading) isNamedBy(table string) bool {
	return table == r.source.Alias || r.source.Role == read.Main && (table == "" || table == clause.CurrentTable)
}
