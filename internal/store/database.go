package store

import (
	"sync"
	"sync/atomic"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Database is what all writes of one gorm.DB share.
type Database struct {
	Columns *change.Columns
	Models  *registry.Registry

	dialect    dialect.Dialect
	locker     dialect.Locker
	savepoints savepoints
	// indexes has the []dialect.StoredIndex of each table that has been asked about.
	indexes sync.Map
	// checked has the answer of IsChecked for each columnID.
	checked sync.Map
	// bytesPerStatement is what any server takes, until the catalog has told of this one.
	bytesPerStatement atomic.Int64
	// mostRows is 0 without LimitRows.
	mostRows int
	// hasSafeUpdates is set once MySQL's sql_safe_updates has refused a statement.
	hasSafeUpdates atomic.Bool
}

// New returns the Database of a connection, or ErrUnsupported.
func New(db *gorm.DB) (*Database, error) {
	d, err := dialect.Of(db)
	if err != nil {
		return nil, err
	}
	database := &Database{dialect: d, Columns: change.NewColumns(db, d), Models: registry.New(db, d), locker: d.Locks().NewLocker()}
	database.bytesPerStatement.Store(int64(d.BytesPerStatement(dialect.StoredTable{})))
	return database, nil
}

// ReadOnly returns a Tx that begins no transaction and takes no lock. It must not write.
func (d *Database) ReadOnly(db *gorm.DB, table registry.Table) *Tx {
	return &Tx{Database: d, Columns: d.Columns.For(table.Table), DB: db}
}

// Schema is what a migration needs to read and change the schema.
type Schema struct {
	Conn    dialect.Conn
	Dialect dialect.Dialect
	// Locker is nil where the database has no lock table.
	Locker dialect.Locker
}

// Schema returns that for db's connection.
func (d *Database) Schema(db *gorm.DB) Schema { return Schema{conn{DB: db}, d.dialect, d.locker} }

// IsDuplicate reports whether a statement broke a unique key.
func IsDuplicate(err error) bool { return dialect.IsDuplicate(err) }

// SpareSideTables lets AutoMigrate alter a table that has translations, where it does so by dropping
// the table. sideTablesOf names the tables that may have a foreign key to one.
func (d *Database) SpareSideTables(db *gorm.DB, sideTablesOf func(table string) []string) error {
	const name = "gorm:raw"
	run := db.Callback().Raw().Get(name)
	if !d.dialect.Catalog().RebuildsTables() || run == nil {
		return nil
	}
	return db.Callback().Raw().Replace(name, func(db *gorm.DB) {
		_ = db.AddError(dialect.SpareTranslations(conn{DB: db}, db, run, sideTablesOf))
	})
}
