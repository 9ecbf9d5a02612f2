package store

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Side reads and writes a side table.
type Side struct {
	meta.SideTable
	tx *Tx
	of registry.Table
}

// Side returns that for a side table of a model's table.
func (tx *Tx) Side(of registry.Table, side meta.SideTable) Side { return Side{side, tx, of} }

// SideRow is a row's owner and some of its columns.
type SideRow struct{ Owner, Values change.Tuple }

// Read returns columns of the rows that belong to one of the owners and meet the
// condition. kinds has a field of the same type for each column, or nil for a whole number.
func (s Side) Read(owners []change.Tuple, columns []string, kinds []*schema.Field, condition clause.Expression) ([]SideRow, error) {
	if len(owners) == 0 {
		return nil, nil
	}
	hint, err := s.tx.byIndexIfStale(s.Name, s.Owner...)
	if err != nil {
		return nil, err
	}
	var found []SideRow
	n := len(s.Owner)
	for _, part := range parts(s.tx, owners, n) {
		rows, err := s.tx.Query(s.of, slices.Concat(s.of.Key(), kinds), clause.Expr{
			SQL:  "SELECT ? FROM ?? WHERE ?" + s.tx.suffix(UnderLock),
			Vars: []any{sqltext.List(s.Columns(slices.Concat(s.Owner, columns))), s.SideTable, hint, change.All(s.ownedBy(part), condition)},
		})
		if err != nil {
			return nil, s.explain(err)
		}
		for _, row := range rows {
			found = append(found, SideRow{row[:n:n], row[n:]})
		}
	}
	return found, nil
}

// Insert adds rows, each of which has its owner's key and then a value for each of the named columns.
// kinds is as for Read.
func (s Side) Insert(names []string, kinds []*schema.Field, rows []change.Tuple) error {
	all := meta.ColumnsNamed("", slices.Concat(s.Owner, names))
	for _, part := range parts(s.tx, rows, len(all)) {
		values := sqltext.Func(clause.Values{Columns: all, Values: change.Cells(part)}.Build)
		err := s.write(clause.Expr{SQL: "INSERT INTO ? ?", Vars: []any{s.SideTable, values}}, len(part), func(bool) expected {
			return s.expect(columns{}, columns{names, kinds}, part, hasValues)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Serial describes a side table whose rows are numbered.
type Serial struct {
	// ID is the column that numbers the rows, and Other any column that is in no index.
	ID, Other string
}

// Delete removes the rows with the ids, and locks no others.
func (s Side) Delete(serial Serial, ids []change.Value) error {
	for _, part := range keyParts(s.tx, ids, 1, 1) {
		statement := s.tx.dialect.Lookups().DeleteByID(s.Name, serial.ID, serial.Other, change.Tuple(part).Given())
		err := s.write(statement, len(part), func(bool) expected {
			e := expected{of: s.of, table: s.Name, by: columns{[]string{serial.ID}, []*schema.Field{nil}}}
			for _, id := range part {
				e.rows = append(e.rows, expectedRow{key: change.Tuple{id}, want: isGone})
			}
			return e
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// DeleteOwned removes all rows of the owners. On MySQL it reads their ids and deletes
// by those, because a delete by owner could lock gaps, or scan and wait for other owners.
func (s Side) DeleteOwned(serial Serial, owners []change.Tuple) error {
	if !s.tx.dialect.Locks().ScansWait() {
		for _, part := range parts(s.tx, owners, len(s.Owner)) {
			statement := clause.Expr{SQL: "DELETE FROM ? WHERE ?", Vars: []any{s.SideTable, s.ownedBy(part)}}
			if err := s.write(statement, anyCount, func(bool) expected { return s.expect(columns{}, columns{}, part, isGone) }); err != nil {
				return err
			}
		}
		return nil
	}
	rows, err := s.Read(owners, []string{serial.ID}, []*schema.Field{nil}, change.All())
	if err != nil {
		return err
	}
	ids := make([]change.Value, len(rows))
	for i, row := range rows {
		ids[i] = row.Values[0]
	}
	return s.Delete(serial, ids)
}

// ChangeOwner gives the rows of one key to another.
func (s Side) ChangeOwner(from, to change.Tuple) error {
	set := make(clause.Set, len(to))
	for i, value := range to {
		set[i] = clause.Assignment{Column: clause.Column{Name: s.Owner[i]}, Value: value}
	}
	old := []change.Tuple{from}
	statement := clause.Expr{SQL: "UPDATE ? SET ? WHERE ?", Vars: []any{s.SideTable, sqltext.Func(set.Build), s.ownedBy(old)}}
	return s.write(statement, anyCount, func(bool) expected { return s.expect(columns{}, columns{}, old, isGone) })
}

// Lock tells later writers that their snapshot lacks what the Tx stores about the owners, whose rows it holds.
func (s Side) Lock(owners []change.Tuple) error {
	if !s.tx.LocksSideRowsByName() {
		return nil
	}
	locks := lock.NewSet(s.of.Table)
	locks.AddRows(owners...)
	return s.tx.Lock(locks)
}

// ownedBy is the condition that a row belongs to one of the owners.
func (s Side) ownedBy(owners []change.Tuple) clause.Expression {
	return s.tx.dialect.In(s.Name, s.Columns(s.Owner), change.Cells(owners))
}

// anyCount is the count of a statement whose rows are not known beforehand.
const anyCount = -1

// write runs a statement that must reach so many rows. If it falls short, or the table
// interferes, it compares the rows with what expect returns.
func (s Side) write(statement clause.Expression, count int, expect func(short bool) expected) error {
	affected, err := s.tx.exec(s.of, statement)
	if err != nil || s.tx.DB.DryRun {
		return s.explain(err)
	}
	short := affected < int64(count) && s.tx.dialect.Inserts().CountsUnchangedRows()
	if interferes, err := s.tx.sideInterferes(s.of, s.Name); err != nil || !interferes && !short {
		return err
	}
	return s.tx.compare(expect(short))
}

// expect describes rows that each have their owner's key, then the further columns that find them, and then
// their values.
func (s Side) expect(further, compared columns, rows []change.Tuple, want want) expected {
	by := columns{slices.Concat(s.Owner, further.names), slices.Concat(s.of.Key(), further.kinds)}
	e := expected{of: s.of, table: s.Name, by: by, compared: compared, rows: make([]expectedRow, len(rows))}
	for i, row := range rows {
		e.rows[i] = expectedRow{row[:len(by.names)], slices.Clone(row[len(by.names):]), want}
	}
	return e
}

// explain names the call to make, where a statement has failed because the table is not migrated.
func (s Side) explain(err error) error {
	if dialect.IsMissingTable(err) || dialect.IsMissingColumn(err) {
		return NeedsMigrate(s.Maker, s.of.Table, err)
	}
	return err
}

// ExplainMissing is for a statement on several tables. It names the call to make, if the error says that this
// one is missing.
func ExplainMissing(of registry.Table, side meta.SideTable, err error) error {
	if side.Name == "" || !dialect.IsMissingTable(err) || !strings.Contains(err.Error(), meta.BareName(side.Name)) {
		return err
	}
	return NeedsMigrate(side.Maker, of.Table, err)
}

// Owns is the condition that a row of the current table owns one of the few rows of the side table that meet
// the conditions.
func (d *Database) Owns(side meta.SideTable, conditions ...clause.Expression) clause.Expression {
	from := clause.Expr{SQL: "FROM ? WHERE ?", Vars: []any{side, change.All(conditions...)}}
	return d.dialect.Lookups().AmongFew(meta.ColumnsNamed(clause.CurrentTable, side.Key), side.Columns(side.Owner), from)
}
