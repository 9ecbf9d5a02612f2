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

// schemaCache returns GORM's cache of the models that db has seen, which it does not export.
func schemaCache(db *gorm.DB) *sync.Map {
	if cacheStore.Type != reflect.TypeFor[*sync.Map]() {
		return &sync.Map{}
	}
	return (*sync.Map)(reflect.ValueOf(db.Config).Elem().FieldByIndex(cacheStore.Index).UnsafePointer())
}

var cacheStore, _ = reflect.TypeFor[gorm.Config]().FieldByName("cacheStore")

// CountSchemas returns a number that grows whenever db sees a new model.
func CountSchemas(db *gorm.DB) (n int) {
	for range schemaCache(db).Range {
		n++
	}
	return n
}

// ParsedSchemas lists the models that db has seen.
func ParsedSchemas(db *gorm.DB) []*schema.Schema {
	var schemas []*schema.Schema
	schemaCache(db).Range(func(key, _ any) bool {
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
