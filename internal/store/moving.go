package store

import (
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// ByKey is byKey, for the callers that have yet to move here.
func (tx *Tx) ByKey(table registry.Table) string { return tx.byKey(table) }

// Reserve is reserve, likewise.
func (tx *Tx) Reserve(table registry.Table) error { return tx.reserve(table) }

// Forget is forget, likewise.
func (h *heldLocks) Forget() { h.forget() }

// Conn is a connection, likewise.
func Conn(db *gorm.DB) dialect.Conn { return conn{DB: db} }

// Read is conn.tuples, likewise.
func Read(db *gorm.DB, alias string, fields []*schema.Field, query clause.Expression) ([]change.Tuple, error) {
	return conn{DB: db, Alias: alias}.tuples(fields, query)
}
