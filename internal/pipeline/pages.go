package pipeline

import (
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Page says which keys of a table to read next.
type Page struct {
	// After is the condition that a row comes after the last page, or nothing for the first.
	After []clause.Expression
	// Key is the key's columns, to select and to order by.
	Key  clause.Expression
	Size int
}

// EachPage goes through a table in the order of its key, with a transaction for each page.
// It returns the sum of write's counts, also when a later page fails.
func (c Call) EachPage(table registry.Table, size int, read func(*store.Tx, Page) ([]change.Tuple, error),
	write func(*store.Tx, []change.Tuple) (int64, error),
) (total int64, err error) {
	page := Page{Key: sqltext.List(meta.Columns(clause.CurrentTable, table.Key())), Size: size}
	for {
		var keys []change.Tuple
		var count int64
		err := c.Transact(table, func(tx *store.Tx) (err error) {
			count = 0
			if keys, err = read(tx, page); err == nil && len(keys) > 0 {
				count, err = write(tx, keys)
			}
			return err
		})
		if err != nil {
			return total, err
		}
		if total += count; len(keys) < size {
			return total, nil
		}
		page.After = []clause.Expression{clause.Expr{SQL: "(?) > (?)", Vars: []any{page.Key, sqltext.List(keys[len(keys)-1])}}}
	}
}
