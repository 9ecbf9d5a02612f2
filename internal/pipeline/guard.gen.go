package pipeline

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/store"
)

// This file is not generated. GORM's log names the first caller that is neither in GORM nor in a
// file called *.gen.go, and looks at only a few. So the statement of an association is logged
// with the application's line if this is the only frame between GORM's own.

// guarded returns a callback that runs prepare and then inner, and rolls back on a panic, as GORM does not.
func guarded(prepare, inner callback) callback {
	return func(db *gorm.DB) {
		returned := false
		defer func() {
			if unit := store.Of(db); !returned && unit != nil {
				_ = endUnit(db, unit, errPanic) // The panic goes on, and says more.
			}
		}()
		prepare(db)
		inner(db)
		returned = true
	}
}
