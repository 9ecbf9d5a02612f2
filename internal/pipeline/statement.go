package pipeline

import (
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Reading says how current a read must be.
type Reading int

const (
	// Snapshot may miss what was committed since the transaction began.
	Snapshot Reading = iota
	// UnderLock sees all that was written by earlier holders of this Tx's
	// named locks.
	UnderLock
	// Latest sees all that is committed. In a caller's transaction on MySQL it
	// locks rows and gaps, so prefer UnderLock.
	Latest
	// ForUpdate sees all that is committed, and holds the rows.
	ForUpdate
	// asForeignKey holds the rows as a foreign key to them would.
	asForeignKey
)

// Suffix is what a SELECT ends in to read as asked. Each subquery and each
// part of a UNION needs its own.
func (tx *Tx) Suffix(reading Reading) string {
	behind := tx.Dialect.KeepsSnapshot() && tx.shared != nil && tx.shared.foreign
	switch {
	case reading == asForeignKey:
		return tx.Dialect.ForeignKeyLock()
	case reading == ForUpdate,
		reading == Latest && behind,
		reading == UnderLock && behind && (!tx.locked || tx.sight == dialect.Behind):
		return tx.Dialect.ForUpdate("")
	}
	return ""
}

// Live is the conditions for a table's live rows, if it can have others. They
// lead to no index: MySQL would read, and lock, through the marker's.
func (tx *Tx) Live(table Table) []clause.Expression {
	if table.Liveness == nil {
		return nil
	}
	return []clause.Expression{tx.Dialect.Unindexed(table.Liveness.Live(tx.DB, clause.CurrentTable))}
}

// Query is a read of one table. No behavior filters or translates it.
type Query struct {
	Table  Table
	Fields []*schema.Field
	Where  []clause.Expression
	// Tail comes after the conditions: ORDER BY, LIMIT. It may be nil.
	Tail    clause.Expression
	Reading Reading

	hint string
}

// Select runs a query and returns its rows.
func (tx *Tx) Select(q Query) ([]change.Tuple, error) {
	tail := q.Tail
	if tail == nil {
		tail = clause.Expr{}
	}
	return tx.Query(q.Table, q.Fields, clause.Expr{
		SQL:  "SELECT ? FROM ?" + q.hint + " WHERE ? ?" + tx.Suffix(q.Reading),
		Vars: []any{dialect.List(meta.Columns(clause.CurrentTable, q.Fields)), q.Table, change.All(q.Where...), tail},
	})
}

// SelectIn is Select for the rows whose columns hold one of the tuples, in as
// many statements as the bind limit takes.
func (tx *Tx) SelectIn(q Query, columns []*schema.Field, tuples []change.Tuple) ([]change.Tuple, error) {
	var all []change.Tuple
	conditions := q.Where
	if q.Tail == nil && tx.Suffix(q.Reading) != "" {
		// This fixes the locking order, and keeps MySQL from scanning the index.
		q.Tail = clause.Expr{SQL: "ORDER BY ?", Vars: []any{dialect.List(meta.Columns(clause.CurrentTable, columns))}}
	}
	if slices.Equal(columns, q.Table.Key()) {
		q.hint = tx.Dialect.ByKey()
	}
	for _, chunk := range change.Chunks(tx.Dialect, tuples, len(columns)) {
		q.Where = change.Narrow(conditions, q.Table.In(columns, chunk...))
		rows, err := tx.Select(q)
		if err != nil {
			return nil, err
		}
		all = append(all, rows...)
	}
	return all, nil
}

// Query runs SQL that has one result column per field; a nil field stands for
// a whole number. clause.CurrentTable means table. A dry run finds no rows.
func (tx *Tx) Query(table Table, fields []*schema.Field, query clause.Expression) ([]change.Tuple, error) {
	if err := tx.reserve(table); err != nil || tx.DB.DryRun {
		return nil, err
	}
	var rows []change.Tuple
	err := tx.conn(table).Query(query, change.ScanValues(tx.DB.Statement.Context, fields, func(row []change.Value) error {
		rows = append(rows, row)
		return nil
	}))
	return rows, err
}

// Exists is Query for whether there is a row.
func (tx *Tx) Exists(table Table, query clause.Expression) (bool, error) {
	if err := tx.reserve(table); err != nil || tx.DB.DryRun {
		return false, err
	}
	return tx.Dialect.Exists(tx.conn(table), query)
}

// Exec runs a statement that no behavior sees, and returns the rows affected.
// clause.CurrentTable means table. A dry run does nothing.
func (tx *Tx) Exec(table Table, statement clause.Expression) (int64, error) {
	if err := tx.atomic(); err != nil || tx.DB.DryRun {
		return 0, err
	}
	return tx.conn(table).Exec(statement)
}

// UpdateIn writes the rows whose columns hold one of the tuples, unseen by any
// behavior or hook, in as many statements as the bind limit takes.
func (tx *Tx) UpdateIn(table Table, set clause.Set, columns []*schema.Field, tuples []change.Tuple, where ...clause.Expression) (int64, error) {
	statement, total := "UPDATE ? SET ? WHERE ?", int64(0)
	if slices.Equal(columns, table.Key()) {
		statement = "UPDATE ?" + tx.Dialect.ByKey() + " SET ? WHERE ?"
	}
	for _, chunk := range change.Chunks(tx.Dialect, tuples, len(columns)) {
		conditions := change.Narrow(where, table.In(columns, chunk...))
		affected, err := tx.Exec(table, clause.Expr{SQL: statement, Vars: []any{table, dialect.SQL(set.Build), change.All(conditions...)}})
		if total += affected; err != nil {
			return total, err
		}
	}
	return total, nil
}

func (tx *Tx) conn(table Table) dialect.Conn {
	return dialect.Conn{DB: tx.DB, Alias: meta.BareName(table.Name), Schema: table.Schema}
}

// Through returns a statement on a table for a write that the other behaviors
// must see, such as a cascade. It runs no model hooks and yet is not Quiet. It
// has the Tx's context, the default locale, and none of the caller's switches or
// conditions. Its failure must fail the Tx.
func (tx *Tx) Through(table Table) *gorm.DB {
	err := tx.atomic()
	db := tx.DB.Session(&gorm.Session{NewDB: true, SkipHooks: true}).Model(reflect.New(table.Schema.ModelType).Interface())
	db.Statement.Unscoped = false // PropagateUnscoped is for the caller's hooks.
	if table.Name != table.Schema.Table {
		db = db.Table(table.Name)
	}
	_ = db.AddError(err)
	return db.Clauses(nestedWrite.Is(true), Loud.Is(true), Locale.Is(""))
}

// Quietly is Through for an update that is Quiet, as UpdateColumn is.
func (tx *Tx) Quietly(table Table) *gorm.DB {
	return tx.Through(table).Clauses(Loud.Is(false))
}

// Session returns a session within the Tx that has the caller's conditions and
// switches. What runs on it is an ordinary statement, with hooks.
func (tx *Tx) Session() *gorm.DB {
	return tx.DB.Session(&gorm.Session{})
}

// Hookless is Session for a write that, as with Through, runs no model hooks
// and yet is not Quiet.
func (tx *Tx) Hookless() *gorm.DB {
	return tx.DB.Session(&gorm.Session{SkipHooks: true}).Clauses(nestedWrite.Is(true), Loud.Is(true))
}

// Interpreted runs work whose statements have a long Table.Case.
func (tx *Tx) Interpreted(work func() error) error {
	if err := tx.atomic(); err != nil || tx.DB.DryRun {
		return err
	}
	return tx.Dialect.Interpreted(dialect.Conn{DB: tx.DB}, work)
}
