package registry

import (
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Related returns the table of a model that one of from's relations leads to, or
// its ErrInvalidTag. Where db.Table has put from in another schema than its
// model's, the tables that share that one, or name none, move along.
func (r *Registry) Related(from Table, model *schema.Schema) (Table, error) {
	model = r.ownSchema(model)
	name := model.Table
	switch {
	case name == from.Schema.Table:
		name = from.Name
	case meta.Qualifier(from.Name) == meta.Qualifier(from.Schema.Table), from.IsRenamed() && meta.Qualifier(from.Name) == "":
	case meta.Qualifier(name) == meta.Qualifier(from.Schema.Table), meta.Qualifier(name) == "":
		name = meta.Beside(from.Name, meta.BareName(name))
	}
	table := r.TableNamed(model, name)
	return table, table.Err
}

// Children is Related for rows that refer to from's. Those that refer to a table
// of another name than its model's cannot be known.
func (r *Registry) Children(from Table, model *schema.Schema) (Table, error) {
	if from.IsRenamed() && model.Table != from.Schema.Table {
		return Table{}, fmt.Errorf("%s: the rows of %s that belong to the table %s cannot be known (use a model whose own table it is): %w",
			from.Schema.Name, model.Name, from.Name, meta.ErrUnsupported)
	}
	return r.Related(from, model)
}

// ReadInto is TableNamed for a read into a struct that may embed several models, one
// for each table of a join. The table then goes by its own model alone.
func (r *Registry) ReadInto(s *schema.Schema, name string) Table {
	if name != s.Table {
		parts := r.Model(s).parts()
		if i := slices.IndexFunc(parts, func(part *schema.Schema) bool { return meta.BareName(part.Table) == meta.BareName(name) }); i >= 0 && len(parts) > 1 {
			s = parts[i]
		}
	}
	return r.TableNamed(s, name)
}

// partsOf lists the embedded structs that have a primary key.
func (r *Registry) partsOf(s *schema.Schema) (parts []*schema.Schema) {
	for i := range s.ModelType.NumField() {
		embedded := s.ModelType.Field(i)
		if !slices.ContainsFunc(s.Fields, func(f *schema.Field) bool { return len(f.BindNames) > 1 && f.BindNames[0] == embedded.Name }) {
			continue
		}
		if stmt := (&gorm.Statement{DB: r.db}); stmt.Parse(reflect.New(embedded.Type).Interface()) == nil && len(stmt.Schema.PrimaryFields) > 0 {
			parts = append(parts, stmt.Schema)
		}
	}
	return parts
}

// IsRenamed reports whether db.Table has named another table than the model's,
// and not just the same one in another schema.
func (t Table) IsRenamed() bool { return meta.BareName(t.Name) != meta.BareName(t.Schema.Table) }

// ownSchema returns the schema of the model's own table. Under db.Table, a
// Migrator parses another, and leaves that among the relations of other models.
func (r *Registry) ownSchema(model *schema.Schema) *schema.Schema {
	if model.ModelType.Name() == "" { // GORM's own link types have no other.
		return model
	}
	own, known := r.ownSchemas.Load(model)
	if !known {
		stmt := &gorm.Statement{DB: r.db, Schema: model}
		if stmt.Parse(reflect.New(model.ModelType).Interface()) != nil {
			return model
		}
		own, _ = r.ownSchemas.LoadOrStore(model, stmt.Schema)
	}
	return own.(*schema.Schema)
}
