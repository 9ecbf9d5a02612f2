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
	err = withoutCallbacks(tx, db, change.Create, func(w *write) error {
		all, err := w.look()
		if err == nil {
			locks = lock.NewSet(w.Table)
			locks.Merge(all) // That leaves out the rows that the create would shift.
		}
		return err
	})
	return locks, err
}

// withoutCallbacks decodes and plans a statement that GORM never runs, and hands the write to steps.
func withoutCallbacks(tx *store.Tx, db *gorm.DB, kind change.Kind, steps func(*write) error) error {
	if err := db.AddError(db.Statement.Parse(db.Statement.Model)); err != nil {
		return err
	}
	return within(store.Open(tx.Database, db), func(unit *store.Unit) error {
		return unit.Run(store.Work{IsAlone: func() bool { return false }, Do: func() error {
			w, err := decode(unit, kind)
			if err != nil {
				return err
			}
			defer w.Close()
			if err := w.plan(); err != nil {
				return err
			}
			return steps(w)
		}})
	})
}
