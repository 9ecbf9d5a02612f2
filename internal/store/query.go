package store

import (
	"database/sql"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// Live is the conditions for a table's live rows, if it can have others. They
// lead to no index: MySQL would read, and lock, through the marker's.
func (tx *Tx) Live(table registry.Table) []clause.Expression {
	if table.Liveness == nil {
		return nil
	}
	return []clause.Expression{tx.dialect.Locks().Unindexed(table.Liveness.Live(tx.DB, clause.CurrentTable))}
}

// Query is a read of one table. No behavior filters or translates it.
type Query struct {
	Table  registry.Table
	Fields []*schema.Field
	Where  []clause.Expression
	// Tail comes after the conditions: ORDER BY, LIMIT. It may be nil.
	Tail    clause.Expression
	Reading Reading
	// Index, if set, has the first columns of the index that a read which must lock keeps to.
	Index []string

	// hint follows the table's name. It may be nil.
	hint clause.Expression
}

// Select runs a query and returns its rows.
func (tx *Tx) Select(q Query) ([]change.Tuple, error) {
	tail, hint := q.Tail, q.hint
	if q.Index != nil {
		var err error
		if hint, err = tx.byIndexIfStale(q.Table.Name, q.Index...); err != nil {
			return nil, err
		}
	}
	if tail == nil {
		tail = clause.Expr{}
	}
	if hint == nil {
		hint = clause.Expr{}
	}
	return tx.Query(q.Table, q.Fields, clause.Expr{
		SQL:  "SELECT ? FROM ?? WHERE ? ?" + tx.suffix(q.Reading),
		Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, q.Fields)), q.Table, hint, change.All(q.Where...), tail},
	})
}

// SelectIn is Select for the rows whose columns hold one of the tuples, in as
// many statements as the bind limit takes.
func (tx *Tx) SelectIn(q Query, columns []*schema.Field, tuples []change.Tuple) ([]change.Tuple, error) {
	if len(tuples) == 0 {
		return nil, nil
	}
	if err := tx.ReadColumns(q.Table); err != nil {
		return nil, err
	}
	var all []change.Tuple
	conditions, locks := q.Where, tx.suffix(q.Reading) != ""
	if locks && len(tuples) > 1 {
		conditions = change.Narrow(conditions, tx.noScan(q.Table)...)
	}
	if locks && q.Tail == nil {
		// This fixes the locking order.
		q.Tail = clause.Expr{SQL: "ORDER BY ?", Vars: []any{sqltext.List(meta.Columns(clause.CurrentTable, columns))}}
	}
	if locks || slices.Equal(columns, q.Table.Key()) {
		var err error
		if q.hint, err = tx.byColumns(q.Table, columns, len(tuples)); err != nil {
			return nil, err
		}
	}
	for _, chunk := range keyParts(tx, tuples, len(columns), len(columns)) {
		q.Where = change.Narrow(conditions, q.Table.In(columns, chunk...))
		rows, err := tx.Select(q)
		if err != nil {
			return nil, err
		}
		all = append(all, rows...)
	}
	return all, nil
}

// reserve comes before a read. On SQLite a transaction that reads first cannot wait for its turn to write.
func (tx *Tx) reserve(table registry.Table) error {
	if tx.unit == nil {
		return nil
	}
	return tx.unit.Reserve(table.Table)
}

// Query runs SQL that has one result column per field; a nil field stands for
// a whole number. clause.CurrentTable means table. A dry run finds no rows.
func (tx *Tx) Query(table registry.Table, fields []*schema.Field, query clause.Expression) ([]change.Tuple, error) {
	if err := tx.reserve(table); err != nil || tx.DB.DryRun {
		return nil, err
	}
	return tx.conn(table).tuples(fields, query)
}

// exists is Query for whether there is a row.
func (tx *Tx) exists(table registry.Table, query clause.Expression) (bool, error) {
	if err := tx.reserve(table); err != nil || tx.DB.DryRun {
		return false, err
	}
	return tx.dialect.Exists(tx.conn(table), query)
}

// exec runs a statement that no behavior sees, and returns the rows affected.
// clause.CurrentTable means table. A dry run does nothing.
func (tx *Tx) exec(table registry.Table, statement clause.Expression) (int64, error) {
	if err := tx.unit.Atomic(); err != nil || tx.DB.DryRun {
		return 0, err
	}
	db := tx.conn(table).build(statement)
	tx.pastSafeUpdates(db, func(db *gorm.DB) { db.Callback().Raw().Execute(db) })
	return db.RowsAffected, db.Error
}

func (tx *Tx) conn(table registry.Table) conn {
	return conn{DB: tx.DB, Alias: meta.BareName(table.Name), Schema: table.Schema}
}

// InPages runs a query of the application's once, and calls each for every row. After every size
// rows, and after the last, it calls between, whose writes do not change the query's rows.
func (tx *Tx) InPages(query *gorm.DB, size int, each func(*sql.Rows) error, between func() error) error {
	subquery := clause.Expr{SQL: "?", Vars: []any{query.Session(&gorm.Session{})}}
	return tx.dialect.InPages(conn{DB: tx.DB}, subquery, size, each, between)
}
