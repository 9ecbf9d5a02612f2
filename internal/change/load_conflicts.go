package change

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// loadConflicts finds the stored row that each proposed row of an upsert
// meets. The database does the matching, so its collations decide.
func (w *Write) loadConflicts(locking Locking) error {
	if err := w.resolveConflictKeys(); err != nil {
		return err
	}
	sought := w.Rows
	if locking == LockFound {
		sought = slices.DeleteFunc(slices.Clone(sought), func(r *Row) bool { return !r.Exists() })
	}
	for _, row := range w.Rows {
		*row = Row{write: w, target: row.target, cells: row.cells}
	}
	computed := w.expressions()
	for _, key := range w.upsert.keys {
		rows := slices.DeleteFunc(slices.Clone(sought), func(r *Row) bool {
			_, can := r.conflictValues(key)
			return r.Exists() || !can
		})
		proposed := key.fields
		if len(computed)+len(w.upsert.Where.Exprs) > 0 {
			proposed = w.allFields()
		}
		for _, chunk := range Chunks(w.Table.Dialect, rows, len(proposed)+len(key.fields)) {
			if err := w.matchConflicts(chunk, key, proposed, computed, locking); err != nil {
				return err
			}
		}
	}
	return w.skipRepeats()
}

func (w *Write) allFields() []*schema.Field {
	var fields []*schema.Field
	for _, name := range w.Table.Schema.DBNames {
		if field := w.Table.Schema.FieldsByDBName[name]; field.Creatable {
			fields = append(fields, field)
		}
	}
	return fields
}

func (w *Write) matchConflicts(rows []*Row, key conflictKey, proposed []*schema.Field, computed []assignment, locking Locking) error {
	d := w.Table.Dialect
	var lockOuter, lockInner string
	// An upsert that does nothing need not hold up the writers of its rows.
	if locking != Peek && (!w.upsert.DoNothing || d.Locks().KeepsSnapshot()) {
		lockOuter, lockInner = d.Locks().ForUpdate(storedRow), d.Locks().ForUpdate("")
	}
	asStored := func(value any) clause.Expression { return w.forStoredRow(value, w.aliasedTable(), lockInner) }
	asShown := asStored
	if w.view != nil {
		asShown = func(value any) clause.Expression { return w.forStoredRow(value, w.aliasedView(), "") }
	}

	columns := []any{sqltext.List(meta.Columns(storedRow, w.read))}
	for _, a := range computed {
		value := d.Inserts().Typed(clause.Column{Table: clause.CurrentTable, Name: a.field.DBName}, d.Inserts().OutsideUpsert(a.value.bound))
		columns = append(columns, asShown(value))
	}
	columns = append(columns, clause.Column{Table: "excluded", Name: "row_index"}, holds(w.upsert.Where.Exprs, asShown))
	var on []clause.Expression
	for _, field := range key.fields {
		on = append(on, clause.Eq{Column: clause.Column{Table: storedRow, Name: field.DBName}, Value: clause.Column{Table: "excluded", Name: field.DBName}})
	}
	if len(key.where) > 0 {
		on = append(on, clause.Expr{SQL: "? = 1", Vars: []any{holds(key.where, asStored)}})
	}
	hint := w.columns.ByKey(w.Table)
	if d.Locks().KeepsSnapshot() && !sameFields(key.fields, w.Table.Key()) {
		// The index's name is not known, so constants must lead to it.
		hint, on = "", append(on, w.Table.in(storedRow, key.fields, proposedKeys(rows, key)))
	}
	query := clause.Expr{
		SQL:  "SELECT ? FROM (?) excluded " + d.JoinInOrder() + " ? " + storedRow + hint + " ON ? ORDER BY ?" + lockOuter,
		Vars: []any{sqltext.List(columns), w.proposedRows(rows, proposed), w.Table, All(on...), sqltext.List(meta.Columns(storedRow, w.Table.Key()))},
	}
	return w.conn().Query(query, ScanValues(w.ctx(), append(w.columnsOf(computed), nil, nil), func(values []Value) error {
		index, _ := values[len(values)-2].Int()
		row := rows[index]
		row.fill(values, computed)
		row.skipped = w.upsert.DoNothing || values[len(values)-1].IsZero()
		return nil
	}))
}

// holds is 1 where the conditions are true of a row, and else 0.
func holds(conditions []clause.Expression, of func(any) clause.Expression) clause.Expression {
	if len(conditions) == 0 {
		return clause.Expr{SQL: "1"}
	}
	return of(clause.Expr{SQL: "CASE WHEN ? THEN 1 ELSE 0 END", Vars: []any{All(conditions...)}})
}

func proposedKeys(rows []*Row, key conflictKey) []Tuple {
	keys := make([]Tuple, len(rows))
	for i, row := range rows {
		keys[i], _ = row.conflictValues(key)
	}
	return keys
}

func (w *Write) proposedRows(rows []*Row, fields []*schema.Field) clause.Expression {
	values := make([]Tuple, len(rows))
	for i, row := range rows {
		values[i] = row.proposedValues(fields)
	}
	return w.Table.Dialect.RowSet(w.Table.Name, meta.ColumnNames(fields), Cells(values))
}

// InsertsExpressions reports whether a wanted column is created from an expression.
func (w *Write) InsertsExpressions() bool { return len(w.expressionCells()) > 0 }

type cell struct {
	row    *Row
	column int
}

func (w *Write) expressionCells() []cell {
	if w.insert == nil {
		return nil
	}
	var cells []cell
	for i, field := range w.insert.fields {
		if !slices.Contains(w.read, field) {
			continue
		}
		for _, row := range w.Rows {
			if i < len(row.cells) && computable(row.cells[i]) && !w.isDefault(field, row.cells[i]) {
				cells = append(cells, cell{row, i})
			}
		}
	}
	return cells
}

// Evaluate replaces the expressions that wanted columns are created from with
// their results, so that behaviors see what is stored.
func (w *Write) Evaluate() error {
	const widestSelect = 1000
	for chunk := range slices.Chunk(w.expressionCells(), widestSelect) {
		fields, values := make([]*schema.Field, len(chunk)), make([]any, len(chunk))
		for i, c := range chunk {
			fields[i] = w.insert.fields[c.column]
			values[i] = w.Table.Dialect.Inserts().Typed(clause.Column{Table: storedRow, Name: fields[i].DBName}, c.row.cells[c.column])
		}
		// The join yields one row of NULLs, there to lend its column types.
		query := clause.Expr{SQL: "SELECT ? FROM (SELECT 1) one_row LEFT JOIN ? " + storedRow + " ON 1=0", Vars: []any{sqltext.List(values), w.Table}}
		err := w.conn().Query(query, ScanValues(w.ctx(), fields, func(results []Value) error {
			for i, c := range chunk {
				c.row.cells[c.column] = results[i]
			}
			return nil
		}))
		if err != nil {
			return err
		}
	}
	return nil
}
