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
	// found has a *linkRelations for each linkKey.
	found sync.Map
}

type linkKey struct {
	target *schema.Schema
	table  string
}

// linkRelations are the relations to a target, when GORM knew so many models.
type linkRelations struct {
	relations []*schema.Relationship
	models    int
}

func (l *linkTables) find(db *gorm.DB, target *schema.Schema, table string) *schema.Schema {
	key := linkKey{target, table}
	cached, _ := l.found.Load(key)
	known, _ := cached.(*linkRelations)
	if link := known.tagged(table); link != nil {
		return link
	}
	if models := meta.CountSchemas(db); known == nil || known.models != models {
		known = &linkRelations{models: models}
		for _, owner := range meta.ParsedSchemas(db) {
			for _, relation := range owner.Relationships.Many2Many {
				if relation.FieldSchema == target {
					known.relations = append(known.relations, relation)
				}
			}
		}
		l.found.Store(key, known)
	}
	return known.tagged(table)
}

// tagged returns the link model that SetupJoinTable has given the table, or nil. Only that is a named type, with tags.
func (l *linkRelations) tagged(table string) *schema.Schema {
	for i := 0; l != nil && i < len(l.relations); i++ {
		if link := l.relations[i].JoinTable; link.Table == table && link.ModelType.Name() != "" {
			return link
		}
	}
	return nil
}
