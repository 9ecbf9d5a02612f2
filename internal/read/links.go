package read

import (
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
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
	for _, owner := range meta.ParsedSchemas(db) {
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
