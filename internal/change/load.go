package change

import (
	"context"
	"database/sql"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Locking is how Load reads.
type Locking int

const (
	// Peek takes no lock. What it reads may be out of date.
	Peek Locking = iota
	// Lock holds the rows until the transaction ends.
	Lock
	// LockFound is Lock, but only for the rows that the last Load found. On
	// MySQL a wider search would lock gaps, and wait for rows that it passes.
	LockFound
)

// storedRow is the table's alias where the caller's SQL needs its name.
const storedRow = "stored_row"

// Load reads the stored rows, and forgets what was done to them since the
// last Load.
func (w *Write) Load(locking Locking) error {
	if len(w.Table.Key()) == 0 {
		return w.Unsupported("changing rows of a model without a primary key (give it one)")
	}
	w.loaded, w.locking = true, locking != Peek
	if w.upsert != nil {
		return w.loadConflicts(locking)
	}
	if w.Kind == Update && w.builds("FROM") {
		return w.Unsupported("UPDATE ... FROM (use a subquery in Where)")
	}
	computed, beside := w.expressions(), w.beside
	if locking == Peek {
		beside = nil
	}
	selected := slices.Concat(computed, beside)
	query := w.storedQuery(selected, locking)
	w.Rows = nil
	err := w.conn().Query(query, ScanValues(w.ctx(), w.columnsOf(selected), func(values []Value) error {
		row := &Row{write: w}
		row.fill(values, computed)
		for i, a := range beside {
			row.beside = append(row.beside, fieldValue{a.field, values[len(w.read)+len(computed)+i]})
		}
		if w.found == nil || w.found[row.Key().ID()] {
			w.Rows = append(w.Rows, row)
		}
		return nil
	}))
	if err != nil {
		return err
	}
	return w.bindStructs()
}

// KeepFound has later loads pass over rows that the last one did not find, as
// if those had come to match after the write. With a LIMIT, others must be able
// to take a row's place.
func (w *Write) KeepFound() {
	if w.Limited() {
		return
	}
	w.found = make(map[string]bool, len(w.Rows))
	for _, row := range w.Rows {
		w.found[row.Key().ID()] = true
	}
}

// LoadDry stands in for Load in a dry run. It gives an update one row, whose
// stored values are all NULL, and an upsert none that exist.
func (w *Write) LoadDry() {
	if w.Kind != Create {
		w.Rows = []*Row{{write: w, loadedRow: &loadedRow{stored: make([]Value, len(w.read))}}}
	}
}

func (w *Write) conn() dialect.Conn {
	return dialect.Conn{DB: w.stmt.DB, Alias: w.stmt.Table, Schema: w.Table.Schema}
}

func (w *Write) matcher(fields []*schema.Field) *Matcher {
	return w.columns.Matcher(w.conn(), w.Table, fields)
}

// aliasedTable is the table under the name that the caller's SQL has for it.
func (w *Write) aliasedTable() clause.Expression {
	if w.stmt.Table == meta.BareName(w.Table.Name) {
		return w.Table
	}
	return clause.Expr{SQL: "? AS ?", Vars: []any{w.Table, clause.Table{Name: w.stmt.Table}}}
}

func (w *Write) aliasedView() clause.Expression {
	return clause.Expr{SQL: "(?) ?", Vars: []any{w.view(w.locking), clause.Table{Name: w.stmt.Table}}}
}

// expressions returns the assignments that Load has the database work out.
func (w *Write) expressions() []assignment {
	var found []assignment
	for _, a := range w.set {
		if a.proposed == nil && computable(a.value.bound) && slices.Contains(w.read, a.field) {
			found = append(found, a)
		}
	}
	return found
}

func computable(value any) bool {
	if expr, ok := value.(clause.Expr); ok && strings.EqualFold(strings.TrimSpace(expr.SQL), "DEFAULT") {
		return false
	}
	return isExpression(value)
}

func (w *Write) columnsOf(computed []assignment) []*schema.Field {
	fields := slices.Clone(w.read)
	for _, a := range computed {
		fields = append(fields, a.field)
	}
	return fields
}

func (r *Row) fill(values []Value, computed []assignment) {
	n := len(r.write.read)
	r.loadedRow = &loadedRow{stored: values[:n:n]}
	for i, a := range computed {
		r.computed = append(r.computed, fieldValue{a.field, values[n+i]})
	}
	if r.write.Table.Dialect.Types().KeepsValuesAsGiven() {
		r.keepUnchangedTimes()
	}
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

func (w *Write) storedQuery(computed []assignment, locking Locking) clause.Expression {
	d, key := w.Table.Dialect, w.Table.Key()
	alias := clause.CurrentTable
	hint, byKey := clause.Expression(clause.Expr{}), clause.Expr{SQL: w.columns.ByKey(w.Table)}
	var found []clause.Expression
	switch {
	// Half of the bind limit is left to the caller's conditions.
	case locking == LockFound && len(w.Rows) <= d.KeysPerStatement(len(key), 2*len(key)):
		found, hint = []clause.Expression{w.Table.In(key, Keys(w.Rows)...)}, byKey
	case locking != Peek && (w.hasKeyList() || len(w.where) == 0 && len(w.byKey) > 0 && !w.Single()):
		hint = byKey
	case w.IndexHint != nil:
		hint = w.IndexHint
	}
	if locking != Peek && !w.Single() {
		found = append(found, w.columns.NoScan(w.Table)...)
	}
	from := clause.Expr{SQL: "?? WHERE ?", Vars: []any{w.aliasedTable(), hint, All(Narrow(w.conditions(), found...)...)}}
	evaluate := func(value any) any { return value }
	order := w.callersOrder()
	if w.view != nil {
		alias = storedRow
		view := w.aliasedView()
		matching := clause.Expr{SQL: "SELECT ? FROM ? WHERE ?", Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, key)), view, All(w.conditions()...)}}
		if order != nil {
			matching, order = clause.Expr{SQL: "SELECT * FROM (??) AS limited", Vars: []any{matching, order}}, nil
		}
		// The filters are checked again on the row as it is once locked.
		filters := Aliased(storedRow, All(slices.Concat(w.filters, found)...))
		from = clause.Expr{SQL: "? " + storedRow + "? WHERE (?) IN (?) AND ?", Vars: []any{w.Table, hint, sqltext.List(meta.Columns(alias, key)), matching, filters}}
		evaluate = func(value any) any { return w.forStoredRow(value, view, "") }
	}

	var columns []any
	for _, column := range meta.Columns(alias, w.read) {
		columns = append(columns, column)
	}
	for _, a := range computed {
		columns = append(columns, evaluate(d.Inserts().Typed(clause.Column{Table: clause.CurrentTable, Name: a.field.DBName}, a.value.bound)))
	}
	if order == nil {
		order = clause.Expr{SQL: " ORDER BY ?", Vars: []any{sqltext.List(meta.Columns(alias, key))}}
	}
	query := clause.Expr{SQL: "SELECT ? FROM ??", Vars: []any{sqltext.List(columns), from, order}}
	if locking != Peek {
		query.SQL += d.Locks().ForUpdate("")
	}
	return query
}

// HasSubquery reports whether a Load may read further rows, to judge those of the write.
func (w *Write) HasSubquery() bool {
	parts := w.conditions()
	if w.upsert != nil {
		parts = slices.Concat(parts, w.upsert.Where.Exprs)
	}
	for _, a := range w.expressions() {
		parts = append(slices.Clip(parts), clause.Expr{SQL: "?", Vars: []any{a.value.bound}})
	}
	return w.view != nil || strings.Contains(strings.ToUpper(w.conn().Text(All(parts...))), "SELECT")
}

// Limited reports whether the write has a LIMIT that the database honours.
func (w *Write) Limited() bool { return w.builds("LIMIT") }

// callersOrder is the ORDER BY and LIMIT of an update or delete, where the
// database has them, or nil.
func (w *Write) callersOrder() clause.Expression {
	if !w.Limited() {
		return nil
	}
	return sqltext.Func(func(b clause.Builder) {
		for _, name := range []string{"ORDER BY", "LIMIT"} {
			if limit, ok := w.stmt.Clauses[name].Expression.(clause.Limit); ok {
				sqltext.Write(b, " ")
				limit.Build(b)
			} else if w.builds(name) {
				sqltext.Write(b, " ")
				w.stmt.Clauses[name].Build(b)
			}
		}
	})
}

// forStoredRow is the value of the caller's expression for the row at hand,
// with the table's name meaning source, as the expression expects.
func (w *Write) forStoredRow(value any, source clause.Expression, suffix string) clause.Expression {
	var same []clause.Expression
	for _, field := range w.Table.Key() {
		same = append(same, clause.Eq{
			Column: clause.Column{Table: clause.CurrentTable, Name: field.DBName},
			Value:  clause.Column{Table: storedRow, Name: field.DBName},
		})
	}
	return clause.Expr{SQL: "(SELECT ? FROM ? WHERE ?" + suffix + ")", Vars: []any{value, source, All(same...)}}
}

// bindStructs pairs the loaded rows with the caller's structs, by key.
func (w *Write) bindStructs() error {
	structs := w.Structs()
	if patch := deref(w.stmt.Dest); w.Kind == Update && len(structs) == 1 && !w.hasKey(structs[0]) {
		switch {
		case !patch.CanAddr() || patch.Type() != w.Table.Schema.ModelType:
		case w.hasKey(patch):
			// Model(&T{}).Where(...).Updates(&row)
			structs = []reflect.Value{patch}
		case structs[0].CanAddr() && patch.Addr().Equal(structs[0].Addr()) && !w.keyedInPart(patch):
			// Where(...).Updates(&patch) would carry this row's slug, position
			// and stamps to the next row that the patch is used on.
			structs = nil
		}
	}
	if len(structs) == 1 && len(w.Rows) == 1 {
		w.Rows[0].target = structs[0]
		return nil
	}
	if !slices.ContainsFunc(structs, w.keyedInPart) {
		return nil
	}
	keys := make([]Tuple, len(structs))
	for i, s := range structs {
		keys[i] = TupleOf(w.ctx(), w.Table.Key(), s)
	}
	same := w.matcher(w.Table.Key())
	if err := same.Add(slices.Concat(Keys(w.Rows), keys)...); err != nil {
		return err
	}
	byKey := make(map[string]reflect.Value, len(structs))
	for i, s := range structs {
		byKey[same.ID(keys[i])] = s
	}
	for _, row := range w.Rows {
		row.target = byKey[same.ID(row.Key())]
	}
	return nil
}

func (w *Write) keyedInPart(row reflect.Value) bool {
	return slices.ContainsFunc(TupleOf(w.ctx(), w.Table.Key(), row), func(v Value) bool { return !v.IsZero() })
}

// ScanValues returns a row reader for dialect.Conn.Query. The query has one
// column per field; a nil field stands for a whole number. Each call of each
// gets a slice of its own.
func ScanValues(ctx context.Context, fields []*schema.Field, each func([]Value) error) func(*sql.Rows) error {
	raw := make([]any, len(fields))
	pointers := make([]any, len(fields))
	for i := range raw {
		pointers[i] = &raw[i]
	}
	return func(rows *sql.Rows) error {
		if err := rows.Scan(pointers...); err != nil {
			return err
		}
		values := make([]Value, len(fields))
		for i, field := range fields {
			if field == nil {
				field = wholeNumber
			}
			values[i] = Scanned(ctx, field, raw[i])
		}
		return each(values)
	}
}

var wholeNumber = &schema.Field{GORMDataType: schema.Int, IndirectFieldType: reflect.TypeFor[int64]()}
