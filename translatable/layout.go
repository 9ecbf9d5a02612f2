package translatable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jinzhu/inflection"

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

// layout is a translation table and the columns of the table that it translates.
type layout struct {
	translationTable
	// mapped are the columns that the model has a field for, and unmapped the rest.
	mapped, unmapped []store.Column
}

// layoutOf asks the database once per table, because a derived table must list
// its columns and the model cannot tell them all: it may lack some, and a
// read-only field may be none. A dry run goes by the model.
func (r *rules) layoutOf(table registry.Table, txOf func() *store.Tx) (*layout, error) {
	if known, ok := r.layouts.Load(table.Name); ok {
		return known.(*layout), nil
	}
	tx := txOf()
	if tx.DB.DryRun {
		return r.presumedLayout(table), nil
	}
	if err := r.checkMigrated(tx, table); err != nil {
		return nil, err
	}
	stored, err := tx.ReadTableAgain(table, table.Name)
	if err != nil {
		return nil, err
	}
	if !stored.Exists() {
		return nil, fmt.Errorf("the table %s is missing (call db.AutoMigrate(&%s{}) first)",
			table.Name, table.Schema.Name)
	}
	return r.keepLayout(table, stored.Columns), nil
}

func (r *rules) keepLayout(table registry.Table, stored []store.Column) *layout {
	l := &layout{translationTable: r.tableOf(table.Name)}
	for _, column := range stored {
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
		column, f := store.Column{Name: name}, r.model.FieldsByDBName[name]
		if f.IgnoreMigration && !f.Creatable && !f.Updatable && !f.PrimaryKey {
			l.unmapped = append(l.unmapped, column)
		} else {
			l.mapped = append(l.mapped, column)
		}
	}
	return l
}

func (r *rules) checkMigrated(tx *store.Tx, table registry.Table) error {
	t := r.tableOf(table.Name)
	check := func(name string, fields []*field) error {
		stored, err := tx.ReadTableAgain(table, name)
		if err != nil {
			return err
		}
		if !stored.Exists() {
			return store.NeedsMigrate(behaviorName, table.Table, fmt.Errorf("the table %s is missing", name))
		}
		for _, f := range fields {
			if _, found := stored.Column(f.DBName); !found {
				return store.NeedsMigrate(behaviorName, table.Table, fmt.Errorf("%s has no column %s", name, f.DBName))
			}
		}
		return nil
	}
	if err := check(t.Name, r.fields); err != nil || len(r.indexed) == 0 {
		return err
	}
	return check(t.index, r.indexed)
}

// storeOf returns the store's view of a table's translations.
func (r *rules) storeOf(tx *store.Tx, table registry.Table) store.Translations {
	return tx.Translations(table, r.tableOf(table.Name).TranslationTable)
}
