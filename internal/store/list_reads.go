package store

import (
	"math"
	"slices"
	"strconv"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Seek reads some rows of a list, in one direction. It starts beyond a number, where
// given, passes over the numbers that are vacated and then over skip more rows.
func (s Lists) Seek(l *List, towards Direction, beyond *int64, skip, limit int64) ([]Placed, error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	where := s.numbered(s.members(l))
	if beyond != nil {
		where = append(where, clause.Expr{SQL: map[Direction]string{Up: "? < ?", Down: "? > ?"}[towards], Vars: []any{current(s.Field), s.tx.dialect.Lists().BigInt(*beyond)}})
	}
	for _, vacated := range l.Vacated {
		where = append(where, clause.Neq{Column: current(s.Field), Value: vacated})
	}
	// A LIMIT that is bound would have PostgreSQL plan the query each time.
	page := clause.Expr{SQL: " LIMIT " + strconv.FormatInt(limit, 10)}
	if skip > 0 {
		page.SQL, page.Vars = page.SQL+" OFFSET ?", []any{skip}
	}
	fields := s.keyAndPosition()
	rows, err := s.tx.Query(s.table, fields, clause.Expr{
		SQL:  "SELECT ? FROM ? WHERE ? ??" + s.tx.suffix(UnderLock),
		Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, fields)), source, change.All(where...), s.inOrder(l, towards), page},
	})
	found := make([]Placed, len(rows))
	for i, row := range rows {
		found[i] = s.placed(row)
	}
	return found, err
}

// Count returns the number of a list's rows that meet the conditions.
func (s Lists) Count(l *List, conditions ...clause.Expression) (int64, error) {
	rows, err := s.tx.Query(s.table, []*schema.Field{nil}, clause.Expr{
		SQL: "SELECT COUNT(*) FROM ? WHERE ?", Vars: []any{s.table, change.All(append(s.numbered(s.members(l)), conditions...)...)},
	})
	if err != nil {
		return 0, err
	}
	return number(rows[0][0]), nil
}

// ReadSpans calls each for the rows of a span of each list, and maybe for some that
// come after the span. spans follows lists, and each gets the list's place among them.
func (s Lists) ReadSpans(lists []*List, spans []Span, each func(list int, row Placed)) error {
	source, err := s.source()
	if err != nil {
		return err
	}
	fields := s.keyAndPosition()
	if len(lists) == 1 && !s.tx.locks.snapshotIsStale() {
		rows, err := s.tx.Select(Query{Table: s.table, Fields: fields, Where: s.within(lists[0], spans[0])})
		for _, row := range rows {
			each(0, s.placed(row))
		}
		return err
	}
	place := make(map[*List]int, len(lists))
	for i, l := range lists {
		place[l] = i
	}
	// A join looks a list up by its group alone, and so stops short of the next
	// list's first row, which a range would lock.
	for _, set := range s.listSets(lists, func(l *List) int64 { return spans[place[l]].First }) {
		rows, err := s.tx.Query(s.table, append(slices.Clip(fields), nil), clause.Expr{
			SQL: "SELECT ?, lists.row_index FROM (?) lists " + s.tx.dialect.JoinInOrder() + " ? ON ? AND ? >= ?" + s.tx.suffix(UnderLock),
			Vars: []any{
				sqltext.List(meta.Columns(clause.CurrentTable, fields)), set.rows, source, change.All(set.members...),
				current(s.Field), clause.Column{Table: "lists", Name: s.Field.DBName},
			},
		})
		if err != nil {
			return err
		}
		for _, row := range rows {
			each(place[set.lists[number(row[len(fields)])]], s.placed(row))
		}
	}
	return nil
}

// KeysWithin returns the keys of the lists' rows, without a lock. It may leave out the rows
// beyond the span that narrow returns, which goes by positions that were read earlier.
func (s Lists) KeysWithin(lists []*List, narrow func() (Span, error)) (keys []change.Tuple, err error) {
	span := Span{s.Base, math.MaxInt64}
	if !s.tx.searchesLockGaps() { // Else those positions come from a snapshot, and may be long out of date.
		if span, err = narrow(); err != nil {
			return nil, err
		}
	}
	within := clause.Expr{SQL: "? BETWEEN ? AND ?", Vars: []any{current(s.Field), span.First, min(span.Last, s.Capacity().Last)}}
	key := sqltext.List(meta.Columns(clause.CurrentTable, s.table.Key()))
	for _, set := range s.listSets(lists, s.atBase) {
		rows, err := s.tx.Query(s.table, s.table.Key(), clause.Expr{
			SQL:  "SELECT ? FROM (?) lists " + s.tx.dialect.JoinInOrder() + " ? ON ?",
			Vars: []any{key, set.rows, s.table, change.All(append(slices.Clip(set.members), within)...)},
		})
		if err != nil {
			return nil, err
		}
		keys = append(keys, rows...)
	}
	return keys, nil
}

// Groups returns the groups of the rows that meet the conditions, live or not.
func (s Lists) Groups(conditions []clause.Expression) ([]change.Tuple, error) {
	if err := s.tx.ReadColumns(s.table); err != nil || len(s.Group) == 0 {
		return []change.Tuple{nil}, err
	}
	return s.tx.Query(s.table, s.Group, clause.Expr{
		SQL:  "SELECT DISTINCT ? FROM ? WHERE ?",
		Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, s.Group)), s.table, change.All(conditions...)},
	})
}

// Member is a row of a list, or a deleted row that has the list's group.
type Member struct {
	Placed
	// Markers are the values of the table's deletion markers, if it has any.
	Markers change.Tuple
}

// ReadInOrder returns the members of each list, by position with NULL last and then by key.
// The database divides the rows into lists, so its collations decide.
func (s Lists) ReadInOrder(lists []*List) (all [][]Member, err error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	fields, position := s.keyAndPosition(), current(s.Field)
	firstMarker := len(fields)
	if s.table.Liveness != nil {
		fields = append(fields, s.table.Liveness.Markers()...)
	}
	listNumber := clause.Expr{SQL: "1"}
	if len(s.Group) > 0 {
		listNumber = clause.Expr{SQL: "DENSE_RANK() OVER (ORDER BY ?)", Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, s.Group))}}
	}
	for _, set := range s.listSets(lists, s.atBase) {
		rows, err := s.tx.Query(s.table, append(slices.Clip(fields), nil), clause.Expr{
			SQL: "SELECT ?, ? FROM (?) lists " + s.tx.dialect.JoinInOrder() + " ? ON ? WHERE lists.row_index IS NOT NULL" +
				" ORDER BY CASE WHEN ? IS NULL THEN 1 ELSE 0 END, ?, ?" + s.tx.suffix(UnderLock),
			Vars: []any{
				sqltext.List(meta.Columns(clause.CurrentTable, fields)), listNumber, set.rows, source,
				change.All(set.members[:len(s.Group)]...),
				position, position, sqltext.List(meta.Columns(clause.CurrentTable, s.table.Key())),
			},
		})
		if err != nil {
			return nil, err
		}
		earlier := len(all)
		for _, row := range rows {
			n := earlier + int(number(row[len(fields)]))
			all = append(all, make([][]Member, max(0, n-len(all)))...)
			all[n-1] = append(all[n-1], Member{s.placed(row), row[firstMarker:len(fields)]})
		}
	}
	return all, nil
}
