package sortable

import (
	"regexp"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/read"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

const ordered switches.Switch[bool] = "sortable:ordered"

// Ordered sorts a read by group and position: the model, its preloads, and a
// many-to-many whose link model has a position. A read's own Order comes first.
// First and Last give the first and last row in this order. It has no effect on
// Count and other aggregates, Group, Distinct and FindInBatches.
func Ordered() clause.Expression { return pipeline.Needing(behaviorName, ordered.Is(true)) }

func (r *rules) Read(query *read.Read, source *read.Source) error {
	stmt := query.DB.Statement
	if wanted, _ := ordered.Get(query.DB); !wanted || source.Role == read.Joined || summarizes(stmt) {
		return nil
	}
	c := stmt.Clauses["ORDER BY"]
	order, understood := c.Expression.(clause.OrderBy)
	if c.Expression != nil && !understood {
		return nil
	}
	c.Name, c.Expression = "ORDER BY", thenBy(stmt, order, meta.Columns(source.Alias, r.forReading(query.DB).columns()))
	query.SetClause("ORDER BY", c)
	return nil
}

// forReading returns the position that On names. A read may span several
// models, so one that has no such position uses its first.
func (r *rules) forReading(db *gorm.DB) *ranking {
	name, _ := on.Get(db)
	if found := r.named(name); found != nil {
		return found
	}
	return r.rankings[0]
}

// thenBy adds columns to an order.
func thenBy(stmt *gorm.Statement, order clause.OrderBy, columns []clause.Column) clause.OrderBy {
	if order.Expression != nil {
		return clause.OrderBy{Expression: clause.Expr{SQL: "?,?", Vars: []any{order.Expression, sqltext.List(columns)}}}
	}
	at, descending := len(order.Columns), false
	// First and Last end their order with the key, which must only break ties.
	if at > 0 && stmt.RaiseErrorOnNotFound && order.Columns[at-1].Column.Name == clause.PrimaryKey {
		at, descending = at-1, order.Columns[at-1].Desc
	}
	added := make([]clause.OrderByColumn, len(columns))
	for i, column := range columns {
		added[i] = clause.OrderByColumn{Column: column, Desc: descending}
	}
	return clause.OrderBy{Columns: slices.Concat(order.Columns[:at], added, order.Columns[at:])}
}

var (
	aggregate = regexp.MustCompile(`(?i)\b(count|sum|min|max|avg|\w+_agg|group_concat)\s*\(|^\s*distinct\b`)
	// An aggregate in a subquery or over a window leaves the rows as they are.
	keepsRows = regexp.MustCompile(`(?i)\(\s*select\b|\)\s*over\b`)
)

// summarizes reports whether a read's rows are not the table's, so that the
// database would refuse to order them by its columns.
func summarizes(stmt *gorm.Statement) bool {
	selected := stmt.Selects
	if expr, ok := stmt.Clauses["SELECT"].Expression.(clause.Expr); ok {
		selected = append(slices.Clip(selected), expr.SQL)
	}
	_, grouped := stmt.Clauses["GROUP BY"]
	return grouped || stmt.Distinct || slices.ContainsFunc(selected, func(text string) bool {
		return aggregate.MatchString(text) && !keepsRows.MatchString(text)
	})
}
