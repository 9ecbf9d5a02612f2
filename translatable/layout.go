package translatable

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/jinzhu/inflection"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

const (
	localeColumn = "locale"
	// localeSize is the width of that column.
	localeSize = 35
)

// translationTable names the translations of one stored table. The names come
// from that table's, so that all models of one table share them.
type translationTable struct {
	meta.TranslationTable
	// index is the table of the indexed fields, if there are any.
	index string
}

func translationTableOf(table string) string {
	return meta.Beside(table, meta.Identifier(inflection.Singular(meta.BareName(table)), "translations"))
}

func indexTableOf(table string) string {
	return meta.Beside(table, meta.Identifier(inflection.Singular(meta.BareName(table)), "translation_index"))
}

func (r *rules) tableOf(table string) translationTable {
	// Finding a singular takes dozens of regular expressions.
	if table == r.ownTable.Of {
		return r.ownTable
	}
	if known, ok := r.layouts.Load(table); ok {
		return known.(*layout).translationTable
	}
	side := meta.SideTable{Name: translationTableOf(table), Of: table, Key: r.model.PrimaryFieldDBNames, Maker: behaviorName}
	t := meta.TranslationTable{SideTable: side, Locale: localeColumn}
	owner := inflection.Singular(strings.TrimPrefix(meta.BareName(table), meta.BareName(r.tablePrefix)))
	for _, column := range t.Key {
		t.Owner = append(t.Owner, meta.Identifier(owner, column))
	}
	return translationTable{t, indexTableOf(table)}
}

func (r *rules) Translations(table string) registry.Translations {
	return registry.Translations{TranslationTable: r.tableOf(table).TranslationTable, Fields: r.columns}
}

// indexTable is the table of the indexed fields, which has the same owner columns.
func (t translationTable) indexTable() meta.SideTable {
	side := t.SideTable
	side.Name = t.index
	return side
}

func (t translationTable) hasKeyColumn(name string) bool {
	return name == t.Locale || slices.Contains(t.Owner, name)
}

// ownerIn is the condition that the translation belongs to one of the keys.
func (t translationTable) ownerIn(d dialect.Dialect, keys []change.Tuple) clause.Expression {
	tuples := make([][]any, len(keys))
	for i, key := range keys {
		tuples[i] = key.Given()
	}
	return d.In(t.Name, meta.ColumnsNamed("", t.Owner), tuples)
}

// layout is a translation table and the columns of the table that it translates.
type layout struct {
	translationTable
	// mapped are the columns that the model has a field for, and unmapped the rest.
	mapped, unmapped []dialect.StoredColumn
}

// textColumn describes a column of text that no model has.
func textColumn(name string) *schema.Field {
	return &schema.Field{DBName: name, GORMDataType: schema.String, IndirectFieldType: reflect.TypeFor[string]()}
}

// layoutOf asks the database once per table, because a derived table must list
// its columns and the model cannot tell them all: it may lack some, and a
// read-only field may be none. A dry run goes by the model.
func (r *rules) layoutOf(db *gorm.DB, table registry.Table) (*layout, error) {
	if known, ok := r.layouts.Load(table.Name); ok {
		return known.(*layout), nil
	}
	if db.DryRun {
		return r.presumedLayout(table), nil
	}
	if err := r.checkMigrated(db, table); err != nil {
		return nil, err
	}
	stored, err := table.Dialect.Catalog().Table(store.Conn(db), table.Name)
	if err != nil {
		return nil, err
	}
	if !stored.Exists() {
		return nil, fmt.Errorf("the table %s is missing (call db.AutoMigrate(&%s{}) first)", table.Name, table.Schema.Name)
	}
	return r.keepLayout(table, stored), nil
}

func (r *rules) keepLayout(table registry.Table, stored dialect.StoredTable) *layout {
	l := &layout{translationTable: r.tableOf(table.Name)}
	for _, column := range stored.Columns {
		if i := slices.IndexFunc(r.model.DBNames, func(name string) bool { return strings.EqualFold(name, column.Name) }); i >= 0 {
			column.Name = r.model.DBNames[i]
			l.mapped = append(l.mapped, column)
		} else {
			l.unmapped = append(l.unmapped, column)
		}
	}
	r.layouts.Store(table.Name, l)
	return l
}

func (r *rules) presumedLayout(table registry.Table) *layout {
	l := &layout{translationTable: r.tableOf(table.Name)}
	for _, name := range r.model.DBNames {
		column, f := dialect.StoredColumn{Name: name}, r.model.FieldsByDBName[name]
		if f.IgnoreMigration && !f.Creatable && !f.Updatable && !f.PrimaryKey {
			l.unmapped = append(l.unmapped, column)
		} else {
			l.mapped = append(l.mapped, column)
		}
	}
	return l
}

func (r *rules) checkMigrated(db *gorm.DB, table registry.Table) error {
	t := r.tableOf(table.Name)
	check := func(name string, fields []*field) error {
		stored, err := table.Dialect.Catalog().Table(store.Conn(db), name)
		if err != nil {
			return err
		}
		if !stored.Exists() {
			return r.needsMigrate(fmt.Errorf("the table %s is missing", name))
		}
		for _, f := range fields {
			if _, found := stored.Column(f.DBName); !found {
				return r.needsMigrate(fmt.Errorf("%s has no column %s", name, f.DBName))
			}
		}
		return nil
	}
	if err := check(t.Name, r.fields); err != nil || len(r.indexed) == 0 {
		return err
	}
	return check(t.index, r.indexed)
}

func (r *rules) needsMigrate(cause error) error {
	return fmt.Errorf("translatable: %s: call translatable.Migrate(db, &%[1]s{}) first: %w", r.model.Name, cause)
}

// explain names the cure for a statement that failed on the translation table.
func (r *rules) explain(err error) error {
	if dialect.IsMissingTable(err) || dialect.IsMissingColumn(err) {
		return r.needsMigrate(err)
	}
	return err
}
