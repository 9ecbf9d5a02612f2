package change

import (
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Columns knows the types of the tables' columns: by the catalog once a table has
// been read from it, and until then by the model. It is shared by all writes of
// one gorm.DB.
type Columns struct {
	db      *gorm.DB
	dialect dialect.Dialect
	// byName has a *dialect.StoredTable for each table's name, and tables the same
	// for each tableID whose fields have their types from it. types has a
	// *dialect.Type for each field.
	byName, tables, types sync.Map
	zones                 atomic.Pointer[dialect.Zones]
	// elsewhere has the results of For.
	elsewhere sync.Map
}

type tableID struct {
	model *schema.Schema
	name  string
}

// NewColumns returns Columns that have read no table.
func NewColumns(db *gorm.DB, d dialect.Dialect) *Columns { return &Columns{db: db, dialect: d} }

// For returns the Columns for work that starts at the table. Under db.Table a field
// has another column, so each schema and each table of another name has its own.
func (c *Columns) For(table Table) *Columns {
	if table.Name == table.Schema.Table {
		return c
	}
	place := table.Name
	if meta.BareName(place) == meta.BareName(table.Schema.Table) {
		place = meta.Qualifier(place) + "."
	}
	known, ok := c.elsewhere.Load(place)
	if !ok {
		known, _ = c.elsewhere.LoadOrStore(place, NewColumns(c.db, c.dialect))
	}
	return known.(*Columns)
}

// Known returns the table as it was last read. It is nil before that.
func (c *Columns) Known(table Table) *dialect.StoredTable {
	known, _ := c.tables.Load(tableID{table.Schema, table.Name})
	stored, _ := known.(*dialect.StoredTable)
	if stored != nil && stored != c.KnownByName(table.Name) { // Another model of the table has read it again.
		return nil
	}
	return stored
}

// KnownByName returns the table of that name as it was last read, for any of its models, or nil.
func (c *Columns) KnownByName(table string) *dialect.StoredTable {
	known, _ := c.byName.Load(table)
	stored, _ := known.(*dialect.StoredTable)
	return stored
}

// Keep makes a table Known. askZones is called if a column holds times, until it has answered once.
func (c *Columns) Keep(table Table, stored *dialect.StoredTable, askZones func() (dialect.Zones, error)) error {
	for name, field := range table.Schema.FieldsByDBName {
		column, found := stored.Column(name)
		if !found {
			continue
		}
		if column.Kind.IsTime() && c.zones.Load() == nil && !c.dialect.Types().KeepsValuesAsGiven() {
			zones, err := askZones()
			if err != nil {
				return err
			}
			c.zones.Store(&zones)
		}
		c.types.Store(field, &column.Type)
	}
	c.byName.Store(table.Name, stored)
	c.tables.Store(tableID{table.Schema, table.Name}, stored)
	return nil
}

// KeepByName is Keep for a table that has no model.
func (c *Columns) KeepByName(table string, stored *dialect.StoredTable) {
	c.byName.Store(table, stored)
}

// Forget makes all tables unknown, so that the catalog is asked again. The fields keep their types until then.
func (c *Columns) Forget() {
	c.tables.Clear()
	c.byName.Clear()
	for _, other := range c.elsewhere.Range {
		other.(*Columns).Forget()
	}
}

// Length returns the most characters that the catalog gives a field's column. It is 0 where no limit is known.
func (c *Columns) Length(table Table, field *schema.Field) int {
	stored := c.Known(table)
	if stored == nil {
		return 0
	}
	column, _ := stored.Column(field.DBName)
	return column.Length
}

// Before is the condition that a time column holds an instant earlier than t.
func (c *Columns) Before(column clause.Column, t time.Time) clause.Expression {
	return c.dialect.Types().Before(column, t)
}

// After is the condition that a time column holds an instant later than t.
func (c *Columns) After(column clause.Column, t time.Time) clause.Expression {
	return c.dialect.Types().After(column, t)
}

// Type returns the type of a field's column.
func (c *Columns) Type(field *schema.Field) *dialect.Type {
	known, ok := c.types.Load(field)
	if !ok {
		declared := c.dialect.Types().Parse(dialect.DeclaredType(c.db, field))
		known, _ = c.types.LoadOrStore(field, &declared)
	}
	return known.(*dialect.Type)
}

// DropsZone reports whether the field's column keeps a wall clock, and no instant.
func (c *Columns) DropsZone(field *schema.Field) bool {
	kind := c.Type(field).Kind
	return kind == dialect.Date || kind == dialect.WallClock
}

func (c *Columns) knownZones() dialect.Zones {
	if zones := c.zones.Load(); zones != nil {
		return *zones
	}
	return dialect.Zones{}
}
