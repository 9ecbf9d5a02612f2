package softdelete

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// reach is the tables that a cascade can come to, its own first.
type reach []*reachedTable

// reachedTable is one table of a reach.
type reachedTable struct {
	registry.Table
	r *rules
	// paths are the relations that the cascade follows from here.
	paths []path
	// references are this table's foreign keys to tables of the reach, whether
	// they cascade or not.
	references []path
	// fields are the columns that a walk reads.
	fields []*schema.Field
}

// path leads from a row to the rows whose far columns hold its near ones.
type path struct {
	to        *reachedTable
	near, far []*schema.Field
	// kind is the type column of a polymorphic relation, and what it must hold.
	kind      *schema.Field
	kindValue string
	// upward is set where the near columns are the foreign key.
	upward bool
}

func reachOf(models *registry.Registry, root registry.Table) (reach, error) {
	all := reach{newReachedTable(root)}
	for i := 0; i < len(all); i++ {
		from := all[i]
		for _, relation := range from.r.cascades {
			related := models.Children
			if relation.Type == schema.BelongsTo {
				related = models.Related
			}
			table, err := related(from.Table, relation.FieldSchema)
			if err != nil {
				return nil, err
			}
			to := all.find(table.Schema)
			if to == nil {
				to = newReachedTable(table)
				all = append(all, to)
			}
			from.paths = append(from.paths, pathOf(relation, from, to))
		}
	}
	for _, from := range all {
		for _, relation := range meta.Relations(from.Schema) {
			if to := all.find(relation.FieldSchema); to != nil && relation.JoinTable == nil {
				addReference(pathOf(relation, from, to), from)
			}
		}
	}
	return all, nil
}

func newReachedTable(table registry.Table) *reachedTable {
	s := &reachedTable{Table: table, r: rulesOf(table)}
	s.read(table.Key()...)
	s.read(s.r.Markers()...)
	return s
}

func (all reach) find(model *schema.Schema) *reachedTable {
	if i := slices.IndexFunc(all, func(s *reachedTable) bool { return s.Schema == model }); i >= 0 {
		return all[i]
	}
	return nil
}

func (s *reachedTable) read(fields ...*schema.Field) {
	for _, field := range fields {
		if !slices.Contains(s.fields, field) {
			s.fields = append(s.fields, field)
		}
	}
}

func pathOf(relation *schema.Relationship, from, to *reachedTable) path {
	p := path{to: to, upward: relation.Type == schema.BelongsTo}
	for _, reference := range relation.References {
		near, far := reference.PrimaryKey, reference.ForeignKey
		switch {
		case near == nil:
			p.kind, p.kindValue = to.Schema.FieldsByDBName[far.DBName], reference.PrimaryValue
			continue
		case p.upward:
			near, far = far, near
		}
		p.near = append(p.near, from.Schema.FieldsByDBName[near.DBName])
		p.far = append(p.far, to.Schema.FieldsByDBName[far.DBName])
	}
	from.read(p.near...)
	to.read(p.far...)
	return p
}

// addReference files a relation under the end that holds its foreign key. A
// polymorphic one has no constraint, so it puts no order on removals.
func addReference(p path, from *reachedTable) {
	switch {
	case p.kind != nil:
	case p.upward:
		from.references = append(from.references, p)
	default:
		p.to.references = append(p.to.references, path{to: from, near: p.far, far: p.near, upward: true})
	}
}

// conditions are what the far rows must meet beside their keys.
func (p path) conditions() []clause.Expression {
	if p.kind == nil {
		return nil
	}
	return []clause.Expression{clause.Eq{Column: clause.Column{Table: clause.CurrentTable, Name: p.kind.DBName}, Value: p.kindValue}}
}

// linkOf is the way from a row to its links of a many-to-many relation. The
// link table is not among the reached tables.
func linkOf(relation *schema.Relationship) path {
	var p path
	for _, reference := range relation.References {
		switch {
		case reference.PrimaryKey == nil:
			p.kind, p.kindValue = reference.ForeignKey, reference.PrimaryValue
		case reference.OwnPrimaryKey:
			p.near = append(p.near, relation.Schema.FieldsByDBName[reference.PrimaryKey.DBName])
			p.far = append(p.far, reference.ForeignKey)
		}
	}
	return p
}
