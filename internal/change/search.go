package change

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Search describes the read of a write's stored rows. The store runs it.
type Search struct {
	Table Table
	// Alias is what the caller's SQL calls the table.
	Alias string
	// Conditions find the rows of an update or delete. They include the Filters.
	Conditions, Filters []clause.Expression
	// ByKeys is set where the Conditions name several rows by their primary keys.
	ByKeys bool
	// Single is set where they name at most one row, by its key.
	Single bool
	// Order is the caller's ORDER BY and LIMIT, where the database has them, or nil.
	Order clause.Expression
	// View, if set, is the derived table that the caller's SQL sees.
	View func(locking bool) clause.Expression

	// Columns start with the key.
	Columns []*schema.Field
	// Assigned are the caller's expressions for those columns, and Beside those of Plan.ReadBeside.
	Assigned, Beside []Expression
}

// Expression is SQL that gives a value of a field's type.
type Expression struct {
	Field *schema.Field
	SQL   any
	// OnlyCompared is set for a field of Plan.Compare, and Earlier has the columns that SET assigns before it.
	OnlyCompared bool
	Earlier      []string
}

// Found is what a Search has read of one row.
type Found struct {
	Columns Tuple
	// Assigned and Beside have the results of the Search's expressions.
	Assigned, Beside []Result
}

// CanSearch reports whether the write is of a form whose rows can be read first.
func (p *Plan) CanSearch() bool {
	return len(p.Table.Key()) > 0 && (p.Kind != Update || !p.Builds("FROM"))
}

// Search describes the read that the behaviors have asked for.
func (p *Plan) Search() (*Search, error) {
	switch {
	case len(p.Table.Key()) == 0:
		return nil, p.Unsupported("changing rows of a model without a primary key (give it one)")
	case p.Kind == Update && p.Builds("FROM"):
		return nil, p.Unsupported("UPDATE ... FROM (use a subquery in Where)")
	}
	s := &Search{
		Table: p.Table, Alias: p.stmt.Table, Conditions: p.Conditions(), Filters: p.filters, Order: p.callersOrder(), View: p.view,
		ByKeys: p.HasKeyList() || len(p.where) == 0 && len(p.byKey) > 0 && !p.Single(),
		Single: p.Single(), Columns: p.read, Beside: p.beside,
	}
	var earlier []string
	for _, a := range p.set {
		if a.proposed == nil && computable(a.value.bound) && p.Wants(a.field) {
			s.Assigned = append(s.Assigned, Expression{a.field, a.value.bound, slices.Contains(p.onlyCompared, a.field), earlier})
		}
		earlier = append(earlier, a.column.Name)
	}
	return s, nil
}

// HasKeyList reports whether the write's one condition is a list of several keys from Table.In.
func (r *Request) HasKeyList() bool {
	if len(r.where) != 1 {
		return false
	}
	in, ok := r.where[0].(In)
	return ok && len(in.Tuples) > 1 && slices.Equal(in.Fields, r.Table.Key())
}

func (r *Row) fill(found Found) {
	r.loadedRow = &loadedRow{stored: found.Columns, computed: found.Assigned, beside: found.Beside}
	if r.write.Table.dialect.Types().KeepsValuesAsGiven() && r.write.stored && !r.write.stmt.DryRun {
		r.keepUnchangedTimes()
	}
}

func computable(value any) bool {
	if expr, ok := value.(clause.Expr); ok && strings.EqualFold(strings.TrimSpace(expr.SQL), "DEFAULT") {
		return false
	}
	return isExpression(value)
}

// keepUnchangedTimes keeps a stored time from being written again in another
// zone, which would be another group or scope to the database.
func (r *Row) keepUnchangedTimes() {
	w := r.write
	for i, field := range w.read {
		if _, isTime := r.stored[i].Time(); isTime && !w.Table.Owns(field) && w.Assigns(field) && !r.Changed(field) && !w.ReadsThrough() {
			if _, origin := r.Given(field); origin != Automatic {
				r.Keep(field)
			}
		}
	}
}

// callersOrder is the ORDER BY and LIMIT of an update or delete, where the
// database has them, or nil.
func (r *Request) callersOrder() clause.Expression {
	if !r.Limited() {
		return nil
	}
	return sqltext.Func(func(b clause.Builder) {
		for _, name := range []string{"ORDER BY", "LIMIT"} {
			if limit, ok := r.stmt.Clauses[name].Expression.(clause.Limit); ok {
				sqltext.Write(b, " ")
				limit.Build(b)
			} else if r.Builds(name) {
				sqltext.Write(b, " ")
				r.stmt.Clauses[name].Build(b)
			}
		}
	})
}

// HasList reports whether one of the write's conditions comes from Table.In, which only the library calls.
func (r *Request) HasList() bool {
	return slices.ContainsFunc(r.where, func(condition clause.Expression) bool { _, is := condition.(In); return is })
}
