package store

import (
	"reflect"
	"sync"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/switches"
)

// Tx is a Unit as a behavior works in it.
type Tx struct {
	*Database
	// Columns are the Database's, for the table that the work starts at.
	Columns *change.Columns
	// DB is the caller's statement, with its context and switches.
	DB *gorm.DB
	// Cause is the statement whose associations, hooks or behaviors set this
	// one off, or nil.
	Cause *gorm.Statement

	// unit is nil for a Tx that only reads.
	unit  *Unit
	locks heldLocks
	// usedIndexes are the indexes that this transaction's statements have relied on, by table.
	usedIndexes map[string][]dialect.StoredIndex
	// reliesOnIndexes is set where an earlier Tx has read them from the catalog.
	reliesOnIndexes bool
	// watched are the rows that verify is to compare.
	watched []*watchedRows
	// instant is the outermost Tx's own, which the nested ones share.
	instant *instant
	own     instant
}

type instant struct {
	clock func() time.Time
	once  sync.Once
	time  time.Time
}

// Now returns one instant for the write and all that it sets off.
func (tx *Tx) Now() time.Time {
	now := tx.instant
	now.once.Do(func() { now.time = now.clock() })
	return now.time
}

// Store puts a value in a caller's struct, until the work is rolled back.
func (tx *Tx) Store(row reflect.Value, field *schema.Field, value change.Value) error {
	return tx.unit.Undo.Store(tx.DB.Statement.Context, field, row, value)
}

// Replace is Store for a field that is no column.
func (tx *Tx) Replace(field, value reflect.Value) { tx.unit.Undo.Replace(field, value) }

// Enclosing returns the caller's structs of a model in the writes that this one
// is nested in, such as the parent that is saving its children.
func (tx *Tx) Enclosing(model *schema.Schema) []reflect.Value {
	var structs []reflect.Value
	for outer := tx.unit.outer; outer != nil; outer = outer.outer {
		structs = append(structs, change.Structs(model, outer.DB.Statement.ReflectValue)...)
	}
	return structs
}

// internalWrite marks the library's own writes.
const internalWrite switches.Switch[bool] = "behaviors:internal"

// FirstWrite says that a helper has neither written nor locked anything before this write.
const FirstWrite switches.Note[bool] = "behaviors:first_write"

// Internal returns a statement on a table for a write that the other behaviors
// must see, such as a cascade. It runs no model hooks and yet is no UpdateColumn.
// It has the Tx's context, the default locale, and none of the caller's switches
// or conditions. Its failure must fail the Tx.
func (tx *Tx) Internal(table registry.Table) *gorm.DB {
	err := tx.unit.Atomic()
	db := tx.DB.Session(&gorm.Session{NewDB: true, SkipHooks: true}).Model(reflect.New(table.Schema.ModelType).Interface())
	db.Statement.ConnPool = dialect.Unprepared(db.Statement.ConnPool)
	db.Statement.Unscoped = false // PropagateUnscoped is for the caller's hooks.
	if table.Name != table.Schema.Table {
		db = db.Table(table.Name)
	}
	_ = db.AddError(err)
	return db.Clauses(internalWrite.Is(true), switches.NotUpdateColumn.Is(true), switches.Locale.Is(""))
}

// Session returns a session within the Tx that has the caller's conditions and
// switches. What runs on it is an ordinary statement, with hooks.
func (tx *Tx) Session() *gorm.DB {
	return tx.DB.Session(&gorm.Session{})
}

// Hookless is Session for a write that, as with Internal, runs no model hooks.
func (tx *Tx) Hookless() *gorm.DB {
	return tx.DB.Session(&gorm.Session{SkipHooks: true}).Clauses(internalWrite.Is(true), switches.NotUpdateColumn.Is(true))
}
