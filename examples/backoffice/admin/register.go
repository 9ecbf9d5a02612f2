package admin

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/jinzhu/inflection"
	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// model is a Model whose names have been looked up.
type model struct {
	name, group string
	schema      *schema.Schema
	// parent, its relation and owner are nil where they are not declared.
	parent   *model
	relation *schema.Relationship
	owner    *fieldPath
	children []*model

	list, trash, show []fieldPath
	order, trashOrder []sortKey
	filters, search   []filter
	form              []formField
	actions           []action
	// rights has the right of each route that is served.
	rights map[string]Right

	newRow    func(user Account) record
	validate  func(row record) Problems
	publicURL func(row record, locale string) string
}

// Register checks a declaration and the model's tables, and serves its routes.
func Register[T fmt.Stringer](s *Site, declared Model[T]) error {
	statement := gorm.Statement{DB: s.DB}
	if err := statement.Parse(new(T)); err != nil {
		return err
	}
	m := &model{name: declared.Name, group: declared.Group, schema: statement.Schema, validate: typed(declared.Validate)}
	m.newRow = func(user Account) record {
		var row T
		if declared.New != nil {
			row = declared.New(user)
		}
		return record{reflect.ValueOf(&row).Elem()}
	}
	m.publicURL = func(row record, locale string) string {
		if declared.PublicURL == nil {
			return ""
		}
		return declared.PublicURL(row.row.Interface().(T), locale)
	}
	for _, a := range declared.Actions {
		m.actions = append(m.actions, actionOf(a))
	}
	m.actions = append(m.actions, s.deleteActions(m)...)

	err := cmp.Or(
		m.checkFields(),
		m.setParent(s, declared.Parent),
		m.setOwner(declared.Owner),
		m.setColumns(declared.List, declared.Show, declared.Order),
		m.setSearch(declared.Search),
		m.setFilters(declared.Filters),
		m.setForm(declared.Form),
		m.checkSchema(s.DB),
	)
	if err == nil {
		err = s.serve(m, declared.Drop)
	}
	if err != nil {
		return fmt.Errorf("admin: %s: %w", m.name, err)
	}
	s.models = append(s.models, m)
	if m.parent != nil {
		m.parent.children = append(m.parent.children, m)
	}
	return nil
}

func (m *model) checkFields() error {
	if !has[uint](m, "ID") || !has[*time.Time](m, "DeletedAt") || !has[string](m, "DeletedBy") {
		return errors.New("it needs the fields ID uint, DeletedAt *time.Time and DeletedBy string")
	}
	return nil
}

// checkSchema finds a model that was not migrated, or a plugin that is missing.
func (m *model) checkSchema(db *gorm.DB) error {
	row := m.blank()
	return errors.Join(softdelete.Check(db, row), sluggable.Check(db, row), sortable.Check(db, row), timestampable.Check(db, row), translatable.Check(db, row))
}

func (m *model) setParent(s *Site, name string) error {
	if name == "" {
		return nil
	}
	m.relation = m.schema.Relationships.Relations[name]
	i := slices.IndexFunc(s.models, func(other *model) bool {
		return m.relation != nil && m.relation.Type == schema.BelongsTo && m.relation.FieldSchema == other.schema
	})
	if i < 0 {
		return fmt.Errorf("the parent %q is no belongs-to relation to a registered model", name)
	}
	m.parent = s.models[i]
	return nil
}

func (m *model) setOwner(name string) error {
	if name == "" {
		return nil
	}
	owner, err := parseColumn(m.schema, name)
	m.owner = &owner
	return err
}

func has[F any](m *model, name string) bool {
	field := m.schema.FieldsByName[name]
	return field != nil && field.FieldType == reflect.TypeFor[F]()
}

func (m *model) sortable() bool { return has[sortable.Position](m, "Position") }

func (m *model) timeAware() bool {
	return strings.Contains(m.schema.FieldsByName["DeletedAt"].Tag.Get("softdelete"), "timeaware")
}

func (m *model) plural() string { return inflection.Plural(m.name) }

func (m *model) count(n int) string { return count(n, m.name) }

// blank is a pointer to an empty row, which tells GORM the model.
func (m *model) blank() any { return newRecord(m.schema).pointer() }

func (m *model) key() *schema.Field       { return m.schema.PrioritizedPrimaryField }
func (m *model) parentKey() *schema.Field { return m.relation.References[0].ForeignKey }
