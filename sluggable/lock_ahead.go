package sluggable

import (
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// Lock takes all slug and list locks of the model's table, until the
// transaction tx ends. Other writers of its slugs and lists wait until then.
//
// Call it first in a transaction that writes the table's slugs more than once,
// as a Create followed by translatable.SetAll does. Each write takes only the
// locks that it needs, so two such transactions could else deadlock.
//
// It does nothing for a model without a slug. Outside a transaction it gives
// gorm.ErrInvalidTransaction.
func Lock(tx *gorm.DB, model any) error {
	call, err := pipeline.For(tx, pipeline.Sluggable)
	if err != nil {
		return err
	}
	if _, begun := call.DB.Statement.ConnPool.(gorm.TxCommitter); !begun {
		return fmt.Errorf("sluggable: Lock outside a transaction (call it within db.Transaction): %w", gorm.ErrInvalidTransaction)
	}
	table, err := call.TableOf(model)
	if err != nil || len(slugsOf(table)) == 0 {
		return err
	}
	return call.Transact(table, func(held *pipeline.Tx) error { return held.Lock(pipeline.Sluggable, table) })
}
