package pipeline

import (
	"reflect"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// LocksOfCreate returns the parents and lists that a create of the rows would lock, and
// writes nothing. A helper that makes several writes to one table keeps the locking
// order by taking their locks together. db comes from Tx.Internal.
func LocksOfCreate(tx *store.Tx, db *gorm.DB, rows reflect.Value) (locks *lock.Set, err error) {
	db.Statement.Dest, db.Statement.ReflectValue = rows.Interface(), rows
	if err := db.AddError(db.Statement.Parse(db.Statement.Model)); err != nil {
		return nil, err
	}
	err = within(store.Open(tx.Database, db), func(unit *store.Unit) error {
		w, err := decode(unit, change.Create)
		if err != nil {
			return err
		}
		defer w.Close()
		if err := w.plan(); err != nil {
			return err
		}
		all, err := w.look()
		if locks = lock.NewSet(w.Table); err == nil {
			locks.Merge(all) // That leaves out the rows that it would shift.
		}
		return err
	})
	return locks, err
}
