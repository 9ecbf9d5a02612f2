package sluggable

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// Lock makes the transactions that call it for the model's table take turns: the
// next one waits until tx ends. Writers that do not call it are not held up.
//
// Only transactions that write the same slugs in different orders need it, in
// place of a retry after their deadlock. Call it before the first write.
//
// It does nothing for a model without a slug. Outside a transaction it gives
// gorm.ErrInvalidTransaction.
func Lock(tx *gorm.DB, model any) error {
	call, err := pipeline.For(tx, behaviorName)
	if err != nil {
		return err
	}
	if err := call.RequireTransaction("sluggable: Lock"); err != nil {
		return err
	}
	table, err := call.TableOf(model)
	if err != nil || len(slugsOf(table)) == 0 {
		return err
	}
	return call.Transact(table, func(held *store.Tx) error { return held.TakeTurn(table.Table, behaviorName) })
}
