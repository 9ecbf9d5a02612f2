package store

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// holder is the alias of the row that has a text which is looked up.
const holder = "holder"

// UniqueText is a column of texts that must be unique within a scope.
type UniqueText struct {
	Table registry.Table
	Field *schema.Field
	Scope []*schema.Field
	// Sides have more texts of the same rows.
	Sides []SideColumn
}

// SideColumn is a side table's column of texts, and which of its rows count.
type SideColumn struct {
	meta.SideTable
	Text  string
	Where []clause.Expression
}

// Sought is a text in a scope, whose holders are to be found.
type Sought interface {
	Sought() (text string, scope change.Tuple)
	// HeldBy gets the key of each row that has the text. The key is nil where any holder was as good as another.
	HeldBy(key change.Tuple)
}

// FindHolders looks the texts up by index. The database does the matching, so its collation
// decides. Without needsKeys it may only tell whether a text has a holder.
func FindHolders[T Sought](tx *Tx, column UniqueText, all []T, needsKeys bool) error {
	l, err := tx.lookupOf(column)
	if err != nil {
		return err
	}
	scopeOf := func(s T) change.Tuple { _, scope := s.Sought(); return scope }
	tables := 1 + len(column.Sides)
	bytesOf := func(s T) int { text, scope := s.Sought(); return tables * (change.Text(text).Bytes() + scope.Bytes()) }
	for _, part := range partsOf(tx, all, tx.dialect.RowsPerStatement(tables*(1+len(column.Scope))), bytesOf) {
		var queries []clause.Expression
		asked := make([]T, 0, len(part))
		for _, alike := range change.ByNulls(part, scopeOf) {
			queries = append(queries, l.queries(len(asked), len(alike), func(i int) (string, change.Tuple) { return alike[i].Sought() })...)
			asked = append(asked, alike...)
		}
		query := tx.dialect.Lookups().UnionAll(queries, tx.locks.snapshotIsStale())
		if err := l.run(query, needsKeys || len(asked) > 1, func(i int64, key change.Tuple) { asked[i].HeldBy(key) }); err != nil {
			return err
		}
	}
	return nil
}

// lookup writes and runs the queries of FindHolders.
type lookup struct {
	UniqueText
	tx *Tx
	// hint follows the name of the table, and sideHints those of the Sides.
	hint      clause.Expression
	sideHints []clause.Expression
}

func (tx *Tx) lookupOf(column UniqueText) (l lookup, err error) {
	l = lookup{UniqueText: column, tx: tx, sideHints: make([]clause.Expression, len(column.Sides))}
	l.hint, err = tx.byIndexIfStale(column.Table.Name, append([]string{column.Field.DBName}, meta.ColumnNames(column.Scope)...)...)
	for i := 0; i < len(column.Sides) && err == nil; i++ {
		l.sideHints[i], err = tx.byIndexIfStale(column.Sides[i].Name, column.Sides[i].Text)
	}
	return l, err
}

func (l lookup) run(query clause.Expression, needsKeys bool, found func(sought int64, key change.Tuple)) (err error) {
	if needsKeys {
		var rows []change.Tuple
		rows, err = l.tx.Query(l.Table, slices.Concat([]*schema.Field{nil}, l.Table.Key()), query)
		for _, row := range rows {
			found(number(row[0]), row[1:])
		}
	} else {
		var held bool
		if held, err = l.tx.exists(l.Table, query); held && err == nil {
			found(0, nil)
		}
	}
	for _, side := range l.Sides {
		err = ExplainMissing(l.Table, side.SideTable, err)
	}
	return err
}

// queries returns one for the table and one for each side column, for n texts whose scopes are NULL in
// the same columns. Their rows are a text's number, counted from first, and the key of a holder.
func (l lookup) queries(first, n int, sought func(int) (string, change.Tuple)) []clause.Expression {
	name, stale, lookups := l.Field.DBName, l.tx.locks.snapshotIsStale(), l.tx.dialect.Lookups()
	probe := dialect.Probe{Table: l.Table.Name, First: first, Select: meta.Columns(holder, l.Table.Key())}
	probe.Add(name, n, func(row int) any { text, _ := sought(row); return text })
	var inScope []clause.Expression
	for i, column := range meta.Columns(holder, l.Scope) {
		if _, scope := sought(0); scope[i].IsNull() {
			inScope = append(inScope, clause.Eq{Column: column})
			continue
		}
		probe.Add(column.Name, n, func(row int) any { _, scope := sought(row); return scope[i].Given() })
		inScope = append(inScope, probe.Matches(column, column.Name))
	}
	holders := func(hint clause.Expression) clause.Expression {
		return clause.Expr{SQL: "? ??", Vars: []any{l.Table, clause.Table{Name: holder}, hint}}
	}
	byKey := clause.Expr{}
	if stale {
		byKey.SQL = l.tx.byKey(l.Table)
	}
	own := append(slices.Clip(inScope), probe.Matches(clause.Column{Table: holder, Name: name}, name))
	queries := []clause.Expression{lookups.Probing(probe, []clause.Expression{holders(l.hint)}, change.All(own...))}
	for i, side := range l.Sides {
		from := []clause.Expression{clause.Expr{SQL: "??", Vars: []any{side.SideTable, l.sideHints[i]}}}
		where := append([]clause.Expression{probe.Matches(side.Column(side.Text), name)}, side.Where...)
		// The join also passes over the side rows of a row that SQL has deleted. That
		// is not worth locking rows of other families for, in no order.
		if len(l.Scope) > 0 || !stale {
			from, where = append(from, holders(byKey)), slices.Concat(where, side.Joins(holder), inScope)
		}
		probe.Select = side.Columns(side.Owner)
		queries = append(queries, lookups.Probing(probe, from, change.All(where...)))
	}
	return queries
}
