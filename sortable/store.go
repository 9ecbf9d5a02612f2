package sortable

import (
	"slices"
	"strconv"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// positions reads and writes one position column, within one transaction.
type positions struct {
	*ranking
	tx    *store.Tx
	table registry.Table
}

func current(field *schema.Field) clause.Column {
	return clause.Column{Table: clause.CurrentTable, Name: field.DBName}
}

// holds is the conditions that the columns have these values, NULL included.
func holds(fields []*schema.Field, values change.Tuple) []clause.Expression {
	conditions := make([]clause.Expression, len(fields))
	for i, field := range fields {
		conditions[i] = clause.Eq{Column: current(field), Value: values[i]}
	}
	return conditions
}

// members is the conditions for the rows of a list.
func (s *positions) members(l *list) []clause.Expression {
	return append(holds(s.group, l.group), s.tx.Live(s.table)...)
}

// source is the table to read lists from. A read that locks must keep to their
// index, or it would lock the rows of other lists.
func (s *positions) source() (clause.Expression, error) {
	hint, err := s.tx.ByIndexIfStale(s.table.Name, s.indexColumns()...)
	return clause.Expr{SQL: "??", Vars: []any{s.table, hint}}, err
}

// indexColumns are the columns for ByIndex, which picks only an index that has the first.
func (s *positions) indexColumns() []string {
	return append([]string{s.field.DBName}, meta.ColumnNames(s.group)...)
}

// listSet is lists as a derived table named lists, with their number in
// row_index and a position of the caller's choice.
type listSet struct {
	lists []*list
	rows  clause.Expression
	// members is the conditions for the rows of the list at hand.
	members []clause.Expression
}

// listSets divides lists into as few statements as will take them.
func (s *positions) listSets(all []*list, position func(*list) int64) []listSet {
	var sets []listSet
	for _, alike := range change.ByNulls(all, func(l *list) change.Tuple { return l.group }) {
		members := s.members(alike[0])
		var joined []*schema.Field
		for i, field := range s.group {
			if !alike[0].group[i].IsNull() {
				joined = append(joined, field)
				members[i] = clause.Eq{Column: current(field), Value: clause.Column{Table: "lists", Name: field.DBName}}
			}
		}
		columns := append(meta.ColumnNames(joined), s.field.DBName)
		for _, chunk := range change.Chunks(s.table.Dialect, alike, len(columns)) {
			rows := make([][]any, len(chunk))
			for i, l := range chunk {
				rows[i] = append(slices.DeleteFunc(slices.Clone(l.group), change.Value.IsNull).Given(), position(l))
			}
			sets = append(sets, listSet{chunk, s.table.Dialect.RowSet(s.table.Name, columns, rows), members})
		}
	}
	return sets
}

// readLast finds the last number of each list, with one step into the index for each.
func (s *positions) readLast(all []*list) error {
	source, err := s.source()
	if err != nil {
		return err
	}
	for _, l := range all {
		l.empty = true
	}
	if len(all) == 1 && !s.tx.Locks.SnapshotIsStale() {
		rows, err := s.tx.Query(s.table, []*schema.Field{nil}, s.lastPosition(source, all[0], s.members(all[0])))
		for _, row := range rows {
			all[0].last, all[0].empty = number(row[0]), false
		}
		return err
	}
	for _, set := range s.listSets(all, func(*list) int64 { return s.base }) {
		rows, err := s.tx.Query(s.table, []*schema.Field{nil, nil}, clause.Expr{
			SQL:  "SELECT lists.row_index, (?) FROM (?) lists",
			Vars: []any{s.lastPosition(source, set.lists[0], set.members), set.rows},
		})
		if err != nil {
			return err
		}
		for _, row := range rows {
			if row.Complete() {
				l := set.lists[number(row[0])]
				l.last, l.empty = number(row[1]), false
			}
		}
	}
	return nil
}

func (s *positions) lastPosition(source clause.Expression, l *list, members []clause.Expression) clause.Expression {
	return clause.Expr{
		SQL:  "SELECT ? FROM ? WHERE ? ?" + s.tx.Suffix(store.UnderLock),
		Vars: []any{current(s.field), source, change.All(s.numbered(members)...), s.fromTheEnd(l)},
	}
}

// numbered narrows conditions to the rows that have a position.
func (s *positions) numbered(conditions []clause.Expression) []clause.Expression {
	return append(slices.Clip(conditions), clause.Neq{Column: current(s.field)})
}

// fromTheEnd is the ORDER BY and LIMIT that pick a list's last row.
func (s *positions) fromTheEnd(l *list) clause.Expression {
	return clause.Expr{SQL: "? LIMIT 1", Vars: []any{s.inOrder(l, up)}}
}

// direction is up, towards the top of a list, or down.
type direction int64

const up, down direction = -1, 1

// inOrder is the ORDER BY that goes through a list by its index. Without the group's
// columns, MySQL would sort a list whose group comes from an outer query.
func (s *positions) inOrder(l *list, towards direction) clause.Expression {
	var order []clause.Expression
	for i, field := range s.columns() {
		if field == s.field || !l.group[i].IsNull() || s.table.Dialect.Lists().OrdersByNullColumns() {
			order = append(order, clause.Expr{SQL: map[direction]string{up: "? DESC", down: "?"}[towards], Vars: []any{current(field)}})
		}
	}
	return clause.Expr{SQL: "ORDER BY ?", Vars: []any{sqltext.List(order)}}
}

// seek reads some rows of a list, in one direction. It starts beyond a number, where
// given, passes over the numbers that are vacated and then over skip more rows.
func (s *positions) seek(l *list, towards direction, beyond *int64, skip, limit int64) ([]placed, error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	where, key := s.numbered(s.members(l)), s.table.Key()
	if beyond != nil {
		where = append(where, clause.Expr{SQL: map[direction]string{up: "? < ?", down: "? > ?"}[towards], Vars: []any{current(s.field), s.table.Dialect.Lists().BigInt(*beyond)}})
	}
	for _, vacated := range l.vacated {
		where = append(where, clause.Neq{Column: current(s.field), Value: vacated})
	}
	// A LIMIT that is bound would have PostgreSQL plan the query each time.
	page := clause.Expr{SQL: " LIMIT " + strconv.FormatInt(limit, 10)}
	if skip > 0 {
		page.SQL, page.Vars = page.SQL+" OFFSET ?", []any{skip}
	}
	fields := append(slices.Clip(key), s.field)
	rows, err := s.tx.Query(s.table, fields, clause.Expr{
		SQL:  "SELECT ? FROM ? WHERE ? ??" + s.tx.Suffix(store.UnderLock),
		Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, fields)), source, change.All(where...), s.inOrder(l, towards), page},
	})
	found := make([]placed, len(rows))
	for i, row := range rows {
		found[i] = placed{row[:len(key)], row[len(key)]}
	}
	return found, err
}

// count returns the number of a list's rows that meet the conditions.
func (s *positions) count(l *list, conditions ...clause.Expression) (int64, error) {
	rows, err := s.tx.Query(s.table, []*schema.Field{nil}, clause.Expr{
		SQL: "SELECT COUNT(*) FROM ? WHERE ?", Vars: []any{s.table, change.All(append(s.numbered(s.members(l)), conditions...)...)},
	})
	if err != nil {
		return 0, err
	}
	return number(rows[0][0]), nil
}

// placed is a row's key and position.
type placed struct {
	key      change.Tuple
	position change.Value
}

// readSpans calls each for the rows of a span of each list, and maybe for some
// that come after it.
func (s *positions) readSpans(all []*list, spans map[*list]span, each func(*list, placed)) error {
	source, err := s.source()
	if err != nil {
		return err
	}
	key := s.table.Key()
	fields := append(slices.Clip(key), s.field)
	columns := sqltext.List(meta.Columns(clause.CurrentTable, fields))
	if l := all[0]; len(all) == 1 && !s.tx.Locks.SnapshotIsStale() {
		rows, err := s.tx.Select(store.Query{Table: s.table, Fields: fields, Where: s.within(l, spans[l])})
		for _, row := range rows {
			each(l, placed{row[:len(key)], row[len(key)]})
		}
		return err
	}
	// A join looks a list up by its group alone, and so stops short of the next
	// list's first row, which a range would lock.
	for _, set := range s.listSets(all, func(l *list) int64 { return spans[l].first }) {
		rows, err := s.tx.Query(s.table, append(slices.Clip(fields), nil), clause.Expr{
			SQL: "SELECT ?, lists.row_index FROM (?) lists " + s.table.Dialect.JoinInOrder() + " ? ON ? AND ? >= ?" + s.tx.Suffix(store.UnderLock),
			Vars: []any{
				columns, set.rows, source, change.All(set.members...),
				current(s.field), clause.Column{Table: "lists", Name: s.field.DBName},
			},
		})
		if err != nil {
			return err
		}
		for _, row := range rows {
			each(set.lists[number(row[len(fields)])], placed{row[:len(key)], row[len(key)]})
		}
	}
	return nil
}

// within is the conditions for the rows of a span of a list.
func (s *positions) within(l *list, span span) []clause.Expression {
	return append(s.members(l), clause.Expr{SQL: "? BETWEEN ? AND ?", Vars: []any{current(s.field), span.first, span.last}})
}

// place gives rows their positions, by key.
func (s *positions) place(rows []placed) error {
	key := meta.ColumnNames(s.table.Key())
	for _, chunk := range change.Chunks(s.table.Dialect, rows, len(key)+1) {
		values := make([][]any, len(chunk))
		for i, row := range chunk {
			values[i] = append(row.key.Given(), row.position)
		}
		if _, err := s.tx.Exec(s.table, s.table.Dialect.Lists().UpdateEach(s.table.Name, s.tx.ByKey(s.table), key, s.field.DBName, values)); err != nil {
			return err
		}
	}
	return nil
}

// capacity is the lowest and highest number that the column holds.
func (s *positions) capacity() span {
	typ := s.tx.Columns.Type(s.field)
	return span{typ.Lowest, typ.Highest}
}
