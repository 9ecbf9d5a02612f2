package meta

import (
	"cmp"
	"maps"
	"slices"

	"gorm.io/gorm/schema"
)

// Columns resolves a list of field names to columns. A belongs-to relation
// stands for its foreign key.
func (t Tag) Columns(key string) ([]*schema.Field, error) {
	names, err := t.List(key)
	if err != nil {
		return nil, err
	}
	var fields []*schema.Field
	for _, name := range names {
		named, err := t.ColumnsNamed(key, name)
		if err != nil {
			return nil, err
		}
		fields = append(fields, named...)
	}
	return fields, nil
}

// ColumnsNamed is Columns for one item of the list.
func (t Tag) ColumnsNamed(key, name string) ([]*schema.Field, error) {
	if relation := t.Relation(name); relation != nil && relation.Type == schema.BelongsTo {
		own, _ := ForeignKey(relation)
		return own, nil
	}
	field, err := t.Column(key, name)
	if err != nil {
		return nil, err
	}
	return []*schema.Field{field}, nil
}

// Column resolves a Go name or column name, given under key, to a column of
// the model. From inside an embedded struct, that struct's fields come first.
func (t Tag) Column(key, name string) (*schema.Field, error) {
	if field := t.model.LookUpFieldByBindName(t.Field.BindNames, name); field != nil && field.DBName != "" {
		return t.model.FieldsByDBName[field.DBName], nil
	}
	if field := t.model.FieldsByDBName[t.Field.TagSettings["EMBEDDEDPREFIX"]+name]; field != nil {
		return field, nil
	}
	return t.ColumnOf(t.model, key, name)
}

// ColumnOf resolves a name, given under key, to a column of any model.
func (t Tag) ColumnOf(model *schema.Schema, key, name string) (*schema.Field, error) {
	field := FieldNamed(model, name)
	if field == nil {
		names := make([]string, len(model.DBNames))
		for i, column := range model.DBNames {
			names[i] = model.FieldsByDBName[column].Name
		}
		return nil, t.Errorf("%s:%s names no field (%s)", key, name, suggest(name, names))
	}
	if field.DBName == "" {
		return nil, t.Errorf("%s:%s is not a column (name a stored field)", key, name)
	}
	return field, nil
}

// FieldNamed resolves a name that is given to the library, or returns nil. It is a
// path such as SEO.Title, a column, or a Go name. Of several fields with one Go
// name, it means one without an embeddedPrefix, and then the least deeply embedded.
func FieldNamed(model *schema.Schema, name string) *schema.Field {
	found := cmp.Or(model.FieldsByBindName[name], model.FieldsByDBName[name])
	if found == nil {
		distance := func(f *schema.Field) int { return len(f.BindNames) + 100*len(f.TagSettings["EMBEDDEDPREFIX"]) }
		for _, field := range model.Fields {
			if field.Name == name && (found == nil || distance(field) < distance(found)) {
				found = field
			}
		}
	}
	if found == nil || found.DBName == "" {
		return found
	}
	return model.FieldsByDBName[found.DBName]
}

// Relation returns the model's relation of that name, or nil.
func (t Tag) Relation(name string) *schema.Relationship {
	for _, relation := range Relations(t.model) {
		if relation.Name == name {
			return relation
		}
	}
	return nil
}

// OwnRelation returns the relation that the tag stands on, or nil.
func (t Tag) OwnRelation() *schema.Relationship {
	for _, relation := range Relations(t.model) {
		if relation.Field == t.Field {
			return relation
		}
	}
	return nil
}

// BelongsTo resolves a name, given under key, to a belongs-to relation.
func (t Tag) BelongsTo(key, name string) (*schema.Relationship, error) {
	if relation := t.Relation(name); relation != nil && relation.Type == schema.BelongsTo {
		return relation, nil
	}
	var names []string
	for _, relation := range t.model.Relationships.BelongsTo {
		names = append(names, relation.Name)
	}
	if len(names) == 0 {
		return nil, t.Errorf("%s:%s names no belongs-to relation (add one to the model)", key, name)
	}
	return nil, t.Errorf("%s:%s names no belongs-to relation (%s)", key, name, suggest(name, names))
}

// Relations lists the relations that a model declares. It avoids GORM's map of
// them, which the parsing of other models adds to.
func Relations(model *schema.Schema) []*schema.Relationship {
	r := &model.Relationships
	all := make([]*schema.Relationship, 0, len(r.BelongsTo)+len(r.HasOne)+len(r.HasMany)+len(r.Many2Many))
	return append(append(append(append(all, r.BelongsTo...), r.HasOne...), r.HasMany...), r.Many2Many...)
}

// ForeignKey returns the columns that hold a relation and, in the same order,
// the columns that they refer to. A polymorphic type column is in neither.
func ForeignKey(relation *schema.Relationship) (holding, referred []*schema.Field) {
	for _, reference := range relation.References {
		if reference.PrimaryKey != nil {
			holding = append(holding, reference.ForeignKey)
			referred = append(referred, reference.PrimaryKey)
		}
	}
	return holding, referred
}

// ParentKeys lists the relations whose foreign key the model holds, one for each
// key: its own belongs-to relations, and those of the parsed models that have it.
// The parent's schema may be one that a Migrator parsed for another table.
func ParentKeys(model *schema.Schema) []*schema.Relationship {
	model.Relationships.Mux.RLock()
	defer model.Relationships.Mux.RUnlock()
	var found []*schema.Relationship
	seen := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(model.Relationships.Relations)) {
		relation := model.Relationships.Relations[name]
		holding, referred := ForeignKey(relation)
		if len(holding) == 0 || relation.JoinTable != nil || relation.Polymorphic != nil ||
			holding[0].Schema.Table != model.Table {
			continue
		}
		if id := holding[0].DBName + " " + referred[0].Schema.ModelType.String(); !seen[id] {
			seen[id], found = true, append(found, relation)
		}
	}
	return found
}

// Depth is the length of the longest chain of belongs-to relations from a model.
func Depth(model *schema.Schema) int { return depth(model, map[string]int{}) }

func depth(model *schema.Schema, known map[string]int) int {
	if n, seen := known[model.Table]; seen {
		return n
	}
	known[model.Table] = -1 // This ends a cycle.
	n := 0
	for _, relation := range model.Relationships.BelongsTo {
		n = max(n, 1+depth(relation.FieldSchema, known))
	}
	known[model.Table] = n
	return n
}
