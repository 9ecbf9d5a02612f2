package pipeline

import (
	"reflect"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"
)

// linkTables finds the model of a many-to-many table. Association mode leaves
// only the table's name on its statement, and the owner, which knows the
// model, may never have been through a callback.
type linkTables struct {
	found sync.Map
}

type linkKey struct {
	target *schema.Schema
	table  string
}

func (l *linkTables) find(db *gorm.DB, target *schema.Schema, table string) *schema.Schema {
	key := linkKey{target, table}
	if relation, ok := l.found.Load(key); ok {
		return relation.(*schema.Relationship).JoinTable
	}
	for _, owner := range ParsedSchemas(db) {
		for _, relation := range owner.Relationships.Many2Many {
			// Only a link set up by SetupJoinTable is a named type, with tags.
			if relation.FieldSchema == target && relation.JoinTable.Table == table && relation.JoinTable.ModelType.Name() != "" {
				l.found.Store(key, relation)
				return relation.JoinTable
			}
		}
	}
	return nil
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
