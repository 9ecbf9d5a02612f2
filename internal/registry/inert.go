package registry

import (
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// libraryTags are those that a program may have without the package that reads them.
var libraryTags = [...]string{"softdelete", "sluggable", "sortable", "timestampable", "translatable"}

func (r *Registry) inertTags(s *schema.Schema) (inert []string) {
	for _, name := range libraryTags {
		if r.Behavior(name) == nil && meta.HasTag(s, name) {
			inert = append(inert, name)
		}
	}
	return inert
}

// HasTags reports whether the model has a tag of a registered behavior. A gorm.DeletedAt is none.
func (r *Registry) HasTags(s *schema.Schema) bool {
	return slices.ContainsFunc(r.behaviors, func(b Behavior) bool { return meta.HasTag(s, b.Name()) })
}

// Use is Model for a statement's own. The first time, it warns of tags whose plugin
// may have been forgotten.
func (r *Registry) Use(db *gorm.DB) *Model {
	stmt := db.Statement
	m := r.Model(stmt.Schema)
	if len(m.inert) > 0 {
		m.warned.Do(func() {
			db.Logger.Warn(stmt.Context, "behaviors: the tags of %s do nothing for lack of a plugin (call db.Use(%s.New(...)))",
				stmt.Schema.Name, strings.Join(m.inert, ".New(...)) and db.Use("))
		})
	}
	return m
}
