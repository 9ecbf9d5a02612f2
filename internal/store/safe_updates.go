package store

import (
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

// pastSafeUpdates runs the statement that db has built, whose rows the library has chosen.
//
// sql_safe_updates guards against a forgotten WHERE, but goes by the plan. So it also refuses a scan
// of a small table, and on MariaDB any join or hinted DELETE. The first refusal shows that the
// setting is in use. That statement runs again without it, and so do all later ones.
func (d *Database) pastSafeUpdates(db *gorm.DB, run func(*gorm.DB)) {
	stmt := db.Statement
	sql, vars := stmt.SQL.String(), stmt.Vars
	if !d.hasSafeUpdates.Load() {
		if run(db); !dialect.IsUnsafeUpdate(db.Error) {
			return
		}
		d.hasSafeUpdates.Store(true)
		db.Error, stmt.Vars = nil, vars
	}
	stmt.SQL.Reset()
	stmt.SQL.WriteString(dialect.WithoutSafeUpdates(sql))
	run(db)
}

// send runs the statement that the writer has built. One that still has the caller's own conditions stays guarded.
func (w *writer) send(run func(*gorm.DB)) {
	if w.rows.WereRead() || w.tx.isOwnWrite(w.rows.Request) {
		w.tx.pastSafeUpdates(w.stmt.DB, run)
	} else {
		run(w.stmt.DB)
	}
}
