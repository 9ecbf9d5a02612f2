package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// returningPool lets GORM's own callback run an UPDATE whose RETURNING is for the store. GORM
// would scan the rows into the caller's structs, so it is not told of the clause.
type returningPool struct {
	gorm.ConnPool
	fields []*schema.Field
	each   func(change.Tuple)
}

// ExecContext implements gorm.ConnPool.
func (p returningPool) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	rows, err := p.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	var count driver.RowsAffected
	err = eachRow(rows, scanValues(ctx, p.fields, func(row change.Tuple) error {
		p.each(row)
		count++
		return nil
	}))
	return count, err
}

// showingStored returns what runs an UPDATE of the rows. Where that costs no round trip, it
// has the statement return what the database has stored, for the check to see.
func (w *writer) showingStored(rows []*change.Row) func(*gorm.DB) {
	if !w.tx.dialect.Inserts().UpdateReturns() || w.rows.Builds("RETURNING") {
		return w.run
	}
	fields, key := w.check.returned(), w.table.Key()
	if len(fields) == 0 {
		return w.run
	}
	byKey := make(map[string]*change.Row, len(rows))
	for _, row := range rows {
		byKey[row.News(key).ID()] = row
	}
	all := slices.Concat(key, fields)
	each := func(stored change.Tuple) {
		row := byKey[stored[:len(key)].ID()]
		w.check.differs = w.check.differs || row == nil
		for i := 0; i < len(fields) && row != nil; i++ {
			w.check.saw(row, fields[i], stored[len(key)+i])
		}
	}
	return func(db *gorm.DB) {
		stmt := db.Statement
		sqltext.Write(stmt, " RETURNING ")
		sqltext.List(meta.Columns("", all)).Build(stmt)
		defer func(pool gorm.ConnPool) { stmt.ConnPool = pool }(stmt.ConnPool)
		stmt.ConnPool = returningPool{stmt.ConnPool, all, each}
		w.run(db)
	}
}
