package meta

import (
	"reflect"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"
)

// Cache holds one description per schema. The zero value is ready for use.
type Cache[T any] struct {
	entries sync.Map
	// Describing calls schema methods that write to the schema's fields.
	describing sync.Mutex
}

// Get returns the schema's description, calling describe the first time only.
// describe must not use the cache.
func (c *Cache[T]) Get(s *schema.Schema, describe func(*schema.Schema) *T) *T {
	if entry, ok := c.entries.Load(s); ok {
		return entry.(*T)
	}
	c.describing.Lock()
	defer c.describing.Unlock()
	entry, ok := c.entries.Load(s)
	if !ok {
		entry = describe(s)
		c.entries.Store(s, entry)
	}
	return entry.(*T)
}

// Clear forgets all descriptions.
func (c *Cache[T]) Clear() {
	c.entries.Clear()
}

// ParsedSchemas lists the models that db has seen. GORM does not export them.
func ParsedSchemas(db *gorm.DB) []*schema.Schema {
	field := reflect.ValueOf(db.Config).Elem().FieldByName("cacheStore")
	if !field.IsValid() || field.Type() != reflect.TypeFor[*sync.Map]() {
		return nil
	}
	var schemas []*schema.Schema
	(*sync.Map)(field.UnsafePointer()).Range(func(key, _ any) bool {
		if typ, ok := key.(reflect.Type); ok {
			// Parse waits for a goroutine that is still working on the schema.
			if stmt := (&gorm.Statement{DB: db}); stmt.Parse(reflect.New(typ).Interface()) == nil {
				schemas = append(schemas, stmt.Schema)
			}
		}
		return true
	})
	return schemas
}
