package pipeline

import (
	"reflect"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

// A helper that makes several writes to one table keeps the locking order by
// taking their locks together. These functions tell it which, and write nothing.
// db comes from Tx.Internal.

// LocksOfCreate returns the parents and lists that a create of the rows would lock.
func LocksOfCreate(tx *transaction.Tx, db *gorm.DB, rows reflect.Value) (locks *lock.Set, err error) {
	db.Statement.Dest, db.Statement.ReflectValue = rows.Interface(), rows
	err = planOnly(tx, db, change.Create, func(w *write) error {
		all, err := w.look()
		if locks = lock.NewSet(w.Table); err == nil {
			locks.Merge(all) // That leaves out the rows that it would shift.
		}
		return err
	})
	return locks, err
}

// AddLocksOfUpdate adds the locks that an update of db's model would take after
// its row. To know them, it holds that row and all that comes before it.
func AddLocksOfUpdate(tx *transaction.Tx, db *gorm.DB, values map[string]any, locks *lock.Set) error {
	db.Statement.Dest, db.Statement.ReflectValue = values, reflect.ValueOf(db.Statement.Model).Elem()
	return planOnly(tx, db, change.Update, func(w *write) error {
		if !w.hasLocksAfter() || !w.HasRows() {
			return nil
		}
		rest, err := w.holdRows()
		if err == nil {
			locks.Merge(rest)
		}
		return err
	})
}

func planOnly(tx *transaction.Tx, db *gorm.DB, kind change.Kind, use func(*write) error) error {
	if err := db.AddError(db.Statement.Parse(db.Statement.Model)); err != nil {
		return err
	}
	return within(transaction.Open(tx.Database, db), func(unit *transaction.Unit) error {
		w, err := decode(unit, kind)
		if err != nil {
			return err
		}
		defer w.Close()
		if err := w.plan(); err != nil {
			return err
		}
		return use(w)
	})
}
