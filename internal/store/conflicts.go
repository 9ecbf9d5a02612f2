package store

import (
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// readConflicts finds the stored row that each proposed row of an upsert
// meets. The database does the matching, so its collations decide.
func (r *Reader) readConflicts(q rowQuery) (*change.Rows, error) {
	keys, err := r.last.ConflictKeys()
	if err != nil {
		return nil, err
	}
	before, rows := r.last.All(), r.last.Afresh()
	conflict, _ := rows.Conflict()
	q.beside = nil
	for _, key := range keys {
		var sought []*change.Row
		for i, row := range rows.All() {
			if _, can := row.ConflictValues(key); can && !row.Exists() && (q.locking != holdFound || before[i].Exists()) {
				sought = append(sought, row)
			}
		}
		proposed := key.Fields
		if len(q.assigned)+len(conflict.Where.Exprs) > 0 {
			proposed = creatable(r.table)
		}
		for _, part := range parts(r.tx, sought, len(proposed)+len(key.Fields)) {
			// Each row of the result ends in the proposed row's number, and in whether the upsert's WHERE holds.
			meet := q.scan([]*schema.Field{nil, nil}, func(found change.Found, rest change.Tuple) error {
				if !r.complete(&found) {
					return errLacksResult
				}
				part[number(rest[0])].Meet(found, !conflict.DoNothing && !rest[1].IsZero())
				return nil
			})
			if err := r.conn().Query(q.conflicting(conflict, key, part, proposed), meet); err != nil {
				return nil, err
			}
		}
	}
	return rows, rows.SkipRepeats(r.tx.Equality(r.table))
}

func creatable(table registry.Table) []*schema.Field {
	var fields []*schema.Field
	for _, name := range table.Schema.DBNames {
		if field := table.Schema.FieldsByDBName[name]; field.Creatable {
			fields = append(fields, field)
		}
	}
	return fields
}

// conflicting is the query for the stored rows that some proposed ones meet by one key. The
// upsert's expressions see the proposed fields as those of "excluded".
func (q rowQuery) conflicting(conflict clause.OnConflict, key change.ConflictKey, rows []*change.Row, proposed []*schema.Field) clause.Expression {
	d := q.tx.dialect
	var lockOuter, lockInner string
	// An upsert that does nothing need not hold up the writers of its rows.
	if q.locking != peek && (!conflict.DoNothing || d.Locks().KeepsSnapshot()) {
		lockOuter, lockInner = d.Locks().ForUpdate(storedRow), d.Locks().ForUpdate("")
	}
	asStored := func(value clause.Expression) clause.Expression {
		return q.forStoredRow(value, aliased(q.table, q.Alias), lockInner)
	}
	asShown := asStored
	if q.View != nil {
		asShown = func(value clause.Expression) clause.Expression { return q.forStoredRow(value, q.aliasedView(), "") }
	}
	columns := []any{sqltext.List(meta.Columns(storedRow, q.Columns))}
	for _, e := range q.assigned {
		e.SQL = d.Inserts().OutsideUpsert(e.SQL)
		columns = append(columns, asShown(q.tx.asAssigned(q.table, e)))
	}
	columns = append(columns, clause.Column{Table: "excluded", Name: "row_index"}, oneIf(conflict.Where.Exprs, asShown))

	var on []clause.Expression
	for _, column := range meta.Columns(storedRow, key.Fields) {
		on = append(on, clause.Eq{Column: column, Value: clause.Column{Table: "excluded", Name: column.Name}})
	}
	if len(key.Where) > 0 {
		on = append(on, clause.Expr{SQL: "? = 1", Vars: []any{oneIf(key.Where, asStored)}})
	}
	hint := q.tx.byKey(q.table)
	if d.Locks().KeepsSnapshot() && !change.SameFields(key.Fields, q.table.Key()) {
		// The index's name is not known, so constants must lead to it.
		hint, on = "", append(on, change.Aliased(storedRow, q.table.In(key.Fields, change.ProposedValues(rows, key.Fields)...)))
	}
	excluded := d.RowSet(q.table.Name, meta.ColumnNames(proposed), change.Cells(change.ProposedValues(rows, proposed)))
	return clause.Expr{
		SQL:  "SELECT ? FROM (?) excluded " + d.JoinInOrder() + " ? " + storedRow + hint + " ON ? ORDER BY ?" + lockOuter,
		Vars: []any{sqltext.List(columns), excluded, q.table, change.All(on...), sqltext.List(meta.Columns(storedRow, q.table.Key()))},
	}
}

// oneIf is 1 where the conditions are true of a row, and else 0.
func oneIf(conditions []clause.Expression, of func(clause.Expression) clause.Expression) clause.Expression {
	if len(conditions) == 0 {
		return clause.Expr{SQL: "1"}
	}
	return of(clause.Expr{SQL: "CASE WHEN ? THEN 1 ELSE 0 END", Vars: []any{change.All(conditions...)}})
}

// AddConflictLocks asks for a lock on each unique value that an upsert proposes for a new row. With
// an old snapshot, one writer takes a row for new that another holds, so there all rows get one.
func (tx *Tx) AddConflictLocks(locks *lock.Set, rows *change.Rows) {
	for _, name := range rows.ConflictNames(tx.searchesLockGaps()) {
		locks.Add(lock.List, nil, name)
	}
}
