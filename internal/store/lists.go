package store

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// PositionColumn is a column of positions, and the columns that divide its rows into lists.
type PositionColumn struct {
	// Behavior is the one that keeps the column, for errors to name.
	Behavior string
	Field    *schema.Field
	Group    []*schema.Field
	// Base is the first position of a dense list.
	Base int64
	// Unique is set where the column's tag asks for a unique index.
	Unique bool
}

// Lists reads and writes one PositionColumn.
type Lists struct {
	PositionColumn
	tx    *Tx
	table registry.Table
}

// Lists returns that for a column of the table.
func (tx *Tx) Lists(table registry.Table, column PositionColumn) Lists {
	return Lists{column, tx, table}
}

// List is the live rows that have one group.
type List struct {
	Group change.Tuple
	// Vacated are the numbers of the write's own rows that leave or move.
	Vacated []int64
	// Last is the highest stored number, unless the list is Empty. ReadLast sets both.
	Last  int64
	Empty bool
}

// Span is the positions from First to Last, both included.
type Span struct{ First, Last int64 }

// Placed is a row's key and position.
type Placed struct {
	Key      change.Tuple
	Position change.Value
}

// Direction is Up or Down.
type Direction int64

// Up leads towards the top of a list, and Down away from it.
const (
	Up   Direction = -1
	Down Direction = 1
)

// Holds is the conditions that the columns have these values, NULL included.
func Holds(fields []*schema.Field, values change.Tuple) []clause.Expression {
	conditions := make([]clause.Expression, len(fields))
	for i, field := range fields {
		conditions[i] = clause.Eq{Column: current(field), Value: values[i]}
	}
	return conditions
}

// Capacity is the lowest and highest number that the column holds.
func (s Lists) Capacity() Span {
	typ := s.tx.Columns.Type(s.Field)
	return Span{typ.Lowest, typ.Highest}
}

// IsGuarded reports whether a unique index can refuse two rows for their position.
func (s Lists) IsGuarded() (bool, error) {
	if s.Unique || slices.ContainsFunc(s.table.Uniques, func(key meta.Unique) bool { return slices.Contains(key.Fields, s.Field) }) {
		return true, nil
	}
	indexes, err := s.tx.indexesOf(s.table.Name)
	return slices.ContainsFunc(indexes, func(index dialect.StoredIndex) bool {
		return index.Unique && slices.Contains(index.Columns, strings.ToLower(s.Field.DBName))
	}), err
}

// RequireAllRows gives ErrUnsupported where reads may miss the rows that other writers have added.
func (s Lists) RequireAllRows() error {
	return s.tx.RequireLatest(s.Behavior, s.Field, "other writers' new rows")
}

// members is the conditions for the rows of a list.
func (s Lists) members(l *List) []clause.Expression {
	return append(Holds(s.Group, l.Group), s.tx.Live(s.table)...)
}

// source is the table to read lists from. A read that locks must keep to their
// index, or it would lock the rows of other lists.
func (s Lists) source() (clause.Expression, error) {
	hint, err := s.tx.byIndexIfStale(s.table.Name, s.indexColumns()...)
	return clause.Expr{SQL: "??", Vars: []any{s.table, hint}}, err
}

// indexColumns are the columns for ByIndex, which picks only an index that has the first.
func (s Lists) indexColumns() []string {
	return append([]string{s.Field.DBName}, meta.ColumnNames(s.Group)...)
}

// listSet is lists as a derived table named lists, with their number in
// row_index and a position of the caller's choice.
type listSet struct {
	lists []*List
	rows  clause.Expression
	// members is the conditions for the rows of the list at hand, first one for each column of the group.
	members []clause.Expression
}

// Bytes is about how much the list adds to a statement.
func (l *List) Bytes() int { return l.Group.Bytes() }

// listSets divides lists into as few statements as will take them.
func (s Lists) listSets(all []*List, position func(*List) int64) []listSet {
	var sets []listSet
	for _, alike := range change.ByNulls(all, func(l *List) change.Tuple { return l.Group }) {
		members := s.members(alike[0])
		var joined []*schema.Field
		for i, field := range s.Group {
			if !alike[0].Group[i].IsNull() {
				joined = append(joined, field)
				members[i] = clause.Eq{Column: current(field), Value: clause.Column{Table: "lists", Name: field.DBName}}
			}
		}
		columns := append(meta.ColumnNames(joined), s.Field.DBName)
		for _, chunk := range parts(s.tx, alike, len(columns)) {
			rows := make([][]any, len(chunk))
			for i, l := range chunk {
				rows[i] = append(slices.DeleteFunc(slices.Clone(l.Group), change.Value.IsNull).Given(), position(l))
			}
			sets = append(sets, listSet{chunk, s.tx.dialect.RowSet(s.table.Name, columns, rows), members})
		}
	}
	return sets
}

// numbered narrows conditions to the rows that have a position.
func (s Lists) numbered(conditions []clause.Expression) []clause.Expression {
	return append(slices.Clip(conditions), clause.Neq{Column: current(s.Field)})
}

// inOrder is the ORDER BY that goes through a list by its index. Without the group's
// columns, MySQL would sort a list whose group comes from an outer query.
func (s Lists) inOrder(l *List, towards Direction) clause.Expression {
	var order []clause.Expression
	for i, field := range append(slices.Clip(s.Group), s.Field) {
		if field == s.Field || !l.Group[i].IsNull() || s.tx.dialect.Lists().OrdersByNullColumns() {
			order = append(order, clause.Expr{SQL: map[Direction]string{Up: "? DESC", Down: "?"}[towards], Vars: []any{current(field)}})
		}
	}
	return clause.Expr{SQL: "ORDER BY ?", Vars: []any{sqltext.List(order)}}
}

// within is the conditions for the rows of a span of a list.
func (s Lists) within(l *List, span Span) []clause.Expression {
	return append(s.members(l), clause.Expr{SQL: "? BETWEEN ? AND ?", Vars: []any{current(s.Field), span.First, span.Last}})
}

func (s Lists) atBase(*List) int64 { return s.Base }

// keyAndPosition are the columns of a Placed.
func (s Lists) keyAndPosition() []*schema.Field { return append(slices.Clip(s.table.Key()), s.Field) }

func (s Lists) placed(row change.Tuple) Placed {
	n := len(s.table.Key())
	return Placed{row[:n:n], row[n]}
}
