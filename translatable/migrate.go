package translatable

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Migrate checks the models' tags and gives each translatable one its
// translation table. Call it after AutoMigrate, and again at will: it adds the
// columns and indexes of newly tagged fields, follows changes of their types,
// and drops nothing.
func Migrate(db *gorm.DB, models ...any) error {
	return pipeline.Migrate[*rules](db, behaviorName, models, func(db *gorm.DB, table registry.Table) error {
		if db.DryRun {
			return nil
		}
		r := registry.RulesOf[*rules](table)
		m := &migration{rules: r, db: db, table: table, target: r.tableOf(table.Name), query: querierOn(db, table)}
		for _, step := range []func() error{m.readTypes, m.createTable, m.matchColumns, m.createIndexes, m.refreshLayout} {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

type migration struct {
	*rules
	db     *gorm.DB
	table  registry.Table
	target translationTable
	query  querier
	// types are those of the stored table. The model's may differ from them, and
	// a foreign key needs the very same.
	types map[string]string
}

func (m *migration) readTypes() error {
	columns, err := storedColumns(m.db, m.table.Dialect, m.table.Name, m.query)
	if err != nil {
		return err
	}
	if len(columns) == 0 {
		return missingTable(m.table)
	}
	m.types = map[string]string{}
	for _, f := range slices.Concat(m.table.Key(), m.columns) {
		column, found := columnNamed(columns, f.DBName)
		if !found {
			return fmt.Errorf("%s has no column %s (call db.AutoMigrate(&%s{}) first)", m.table.Name, f.DBName, m.model.Name)
		}
		m.types[f.DBName] = column.Type
	}
	return nil
}

func (m *migration) createTable() error {
	types := make([]string, len(m.target.Key))
	for i, name := range m.target.Key {
		types[i] = m.types[name]
	}
	return m.table.Dialect.Catalog().CreateTranslationTable(m.db, m.target.TranslationTable, types)
}

func (m *migration) matchColumns() error {
	d := m.table.Dialect
	present, err := storedColumns(m.db, d, m.target.Name, m.query)
	if err != nil {
		return err
	}
	for _, name := range append([]string{m.target.Locale}, m.target.Owner...) {
		if _, found := columnNamed(present, name); !found {
			return fmt.Errorf("a table %s exists, but has no column %s (rename that table): %w", m.target.Name, name, ErrUnsupported)
		}
	}
	for i, name := range m.target.Owner {
		wanted := dialect.StoredColumn{Name: name, Type: m.types[m.target.Key[i]]}
		if column, _ := columnNamed(present, name); !strings.EqualFold(column.Type, wanted.Type) {
			if err := d.Catalog().RetypeColumn(m.db, m.target.Name, wanted, false); err != nil {
				return err
			}
		}
	}
	for _, f := range m.fields {
		wanted := dialect.StoredColumn{Name: f.DBName, Type: m.types[f.DBName]}
		switch column, found := columnNamed(present, f.DBName); {
		case !found:
			err = d.Catalog().AddNullableColumn(m.db, m.target.Name, d.Catalog().WithCollation(wanted, f.collation))
		case !strings.EqualFold(column.Type, wanted.Type):
			err = d.Catalog().RetypeColumn(m.db, m.target.Name, wanted, true)
		}
		if err != nil {
			return err
		}
	}
	return d.Catalog().TieTranslations(m.db, m.target.TranslationTable)
}

// createIndexes puts the value first, so that a slug is found across locales.
// None is unique, since a row may have one slug in several.
func (m *migration) createIndexes() error {
	for _, f := range m.fields {
		if !f.searchable(m.table) {
			continue
		}
		value, locale := textColumn(f.DBName), textColumn(m.target.Locale)
		typ, _, _ := strings.Cut(m.types[f.DBName], " COLLATE ")
		value.DataType, locale.DataType = schema.DataType(typ), "varchar"
		err := m.table.Dialect.Catalog().CreateIndex(m.db, dialect.Index{
			Table:  m.target.Name,
			Name:   dialect.Identifier("idx", meta.BareName(m.target.Name), f.DBName),
			Fields: []*schema.Field{value, locale},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// TakesLocks implements registry.LockTaker.
func (*rules) TakesLocks() {}

func (m *migration) refreshLayout() error {
	m.layouts.Delete(m.table.Name)
	_, err := m.layoutOf(m.db, m.table, m.query)
	return err
}
