package store

import (
	"math"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// ReadLast finds the last number of each list, with one step into the index for each.
func (s Lists) ReadLast(all []*List) error {
	source, err := s.source()
	if err != nil {
		return err
	}
	for _, l := range all {
		l.Empty = true
	}
	if len(all) == 1 && !s.tx.locks.snapshotIsStale() {
		rows, err := s.tx.Query(s.table, []*schema.Field{nil}, s.lastPosition(source, all[0], s.members(all[0])))
		for _, row := range rows {
			all[0].Last, all[0].Empty = number(row[0]), false
		}
		return err
	}
	for _, set := range s.listSets(all, s.atBase) {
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
				l.Last, l.Empty = number(row[1]), false
			}
		}
	}
	return nil
}

func (s Lists) lastPosition(source clause.Expression, l *List, members []clause.Expression) clause.Expression {
	return clause.Expr{
		SQL:  "SELECT ? FROM ? WHERE ? ?" + s.tx.suffix(UnderLock),
		Vars: []any{current(s.Field), source, change.All(s.numbered(members)...), s.fromTheEnd(l)},
	}
}

// fromTheEnd is the ORDER BY and LIMIT that pick a list's last row.
func (s Lists) fromTheEnd(l *List) clause.Expression {
	return clause.Expr{SQL: "? LIMIT 1", Vars: []any{s.inOrder(l, Up)}}
}

// LastBeside is the last number of the list of the row that has the alias, for Plan.ReadBeside.
func (s Lists) LastBeside(alias string) clause.Expression {
	members := s.tx.Live(s.table)
	for _, field := range s.Group {
		members = append(members, clause.Eq{Column: current(field), Value: clause.Column{Table: alias, Name: field.DBName}})
	}
	const member = "list_row"
	return change.Aliased(member, clause.Expr{
		SQL: "(SELECT MAX(?) FROM ? " + member + " WHERE ?)", Vars: []any{current(s.Field), s.table, change.All(members...)},
	})
}

// InsertFindsEnd reports whether an INSERT can rely on End. Where the table interferes, the
// position must be known beforehand, to be compared afterwards.
func (s Lists) InsertFindsEnd() bool {
	interferes, err := s.tx.Interferes(s.table)
	return err == nil && !interferes && !s.tx.locks.snapshotIsUnchecked()
}

// End is the position after a list's last row, as a value of an INSERT.
func (s Lists) End(l *List) clause.Expression {
	position, bigInt := current(s.Field), s.tx.dialect.Lists().BigInt
	// The highest number has no successor, and SQLite would store a float for it.
	members := append(s.members(l), clause.Gte{Column: position, Value: s.Base}, clause.Neq{Column: position, Value: bigInt(math.MaxInt64)})
	return change.Aliased(meta.BareName(s.table.Name), clause.Expr{
		SQL:  "COALESCE((SELECT ? + 1 FROM ? WHERE ? ?), ?)",
		Vars: []any{position, s.table, change.All(members...), s.fromTheEnd(l), bigInt(s.Base)},
	})
}

// ConfirmLast fails if another writer has changed the end of a list unseen. That can only
// happen above READ COMMITTED, on a PostgreSQL table that was never migrated.
//
// Stepping each list's last row forward and back fails if that row has changed
// since the snapshot, or if the unique index has a later one. The database checks
// the rows that the write itself touches.
func (s Lists) ConfirmLast(lists []*List) error {
	if !s.tx.locks.snapshotIsUnchecked() {
		return nil
	}
	guarded, err := s.IsGuarded()
	if err != nil {
		return err
	}
	var forward, back []Shift
	for _, l := range lists {
		// A unique index does not compare rows whose group has a NULL.
		if !guarded || !l.Group.Complete() {
			return s.RequireAllRows()
		}
		if !l.Empty && l.Last >= s.Base {
			forward = append(forward, Shift{l, Span{l.Last, l.Last}, 1})
			back = append(back, Shift{l, Span{l.Last + 1, l.Last + 1}, -1})
		}
	}
	return s.Shift(forward, back)
}
