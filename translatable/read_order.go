package translatable

import (
	"regexp"
	"slices"
	"strings"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/store"
)

// keepOrder has an ORDER BY of a translated column sort as the stored column does. columns follows the view's.
func (r reading) keepOrder(view store.Overlay, columns []store.Column) {
	for i, column := range columns {
		if view.Columns[i].Depth > 0 {
			r.sortAsStored(column)
		}
	}
}

func (r reading) sortAsStored(column store.Column) {
	c := r.stmt.Clauses["ORDER BY"]
	order, _ := c.Expression.(clause.OrderBy)
	if len(order.Columns) == 0 || r.database.SortKey(column, column.Name) == "" {
		return
	}
	key := r.database.SortKey(column, r.stmt.Quote(clause.Column{Table: r.source.Alias, Name: column.Name}))
	order.Columns = slices.Clone(order.Columns)
	for i, by := range order.Columns {
		terms := splitTerms(by.Column.Name)
		for j, term := range terms {
			direction := sortDirection.FindString(term)
			if r.refersTo(column, clause.Column{Table: by.Column.Table, Name: strings.TrimSuffix(term, direction)}) {
				terms[j] = key + direction
				order.Columns[i].Column = clause.Column{Name: strings.Join(terms, ","), Raw: true}
			}
		}
	}
	c.Expression = order
	r.query.SetClause("ORDER BY", c)
}

// refersTo reports whether a name in ORDER BY means the column, and no result that is called the same.
func (r reading) refersTo(column store.Column, reference clause.Column) bool {
	table, name := splitColumn(reference)
	if !r.isNamedBy(table) || !strings.EqualFold(name, column.Name) {
		return false
	}
	selected := mentionsInClauses(r.stmt, "SELECT")
	selected.WriteQuoted(r.stmt.Selects)
	return table != "" || !slices.ContainsFunc(resultName.FindAllStringSubmatch(selected.String(), -1),
		func(match []string) bool { return strings.EqualFold(match[1], name) })
}

var (
	sortDirection = regexp.MustCompile(`(?i)\s+(asc|desc)\s*$`)
	resultName    = regexp.MustCompile("(?i)\\sAS\\s+[`\"]?(\\w+)")
	termMarks     = regexp.MustCompile(`'[^']*'|[(),]`)
)

// splitTerms splits SQL at the commas outside brackets and texts.
func splitTerms(sql string) (terms []string) {
	depth, start := 0, 0
	for _, mark := range termMarks.FindAllStringIndex(sql, -1) {
		switch sql[mark[0]] {
		case '(':
			depth++
		case ')':
			depth--
		case ',':
			if depth == 0 {
				terms, start = append(terms, sql[start:mark[0]]), mark[1]
			}
		}
	}
	return append(terms, sql[start:])
}
