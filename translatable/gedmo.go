package translatable

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/lock"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/transaction"
)

const gedmoTable = "ext_translations"

// ImportGedmo copies the translations of a PHP class, such as
// App\Entity\Article, from Gedmo's ext_translations table to the model's
// translation table. It returns the number of values copied.
//
// It runs in one transaction and can be run again, when Gedmo's values replace
// the stored ones. It passes over NULLs, rows whose owner is gone and rows in
// the default locale. On a row that it cannot read, it names the row and
// changes nothing. No slug is built and no stamp moves.
func ImportGedmo(db *gorm.DB, model any, class string) (int64, error) {
	call, err := pipeline.For(db, behaviorName)
	if err != nil {
		return 0, err
	}
	table, err := call.TableOf(model)
	if err != nil {
		return 0, err
	}
	r, err := rulesOf(table)
	if err != nil {
		return 0, err
	}
	g := &gedmoImport{rules: r, table: table, target: r.tableOf(table.Name), class: strings.TrimPrefix(class, `\`), properties: r.propertyIndex()}
	if g.conditions, err = call.UpdateConditions(table); err != nil {
		return 0, err
	}
	if err := call.Transact(table, g.run); err != nil {
		return 0, err
	}
	return g.copied, nil
}

type gedmoImport struct {
	*rules
	tx         *transaction.Tx
	table      registry.Table
	target     translationTable
	class      string
	properties map[string]int
	copied     int64
	// conditions are those of the application's callbacks.
	conditions []clause.Expression
}

// gedmoRow is one value of one object in one locale.
type gedmoRow struct {
	id                                    int64
	locale, property, foreignKey, content string
}

func (g *gedmoImport) run(tx *transaction.Tx) error {
	g.tx, g.copied = tx, 0
	if err := g.checkMigrated(tx.DB, g.table); err != nil {
		return err
	}
	for after := int64(-1); ; {
		rows, err := g.readPage(after)
		if err != nil || len(rows) == 0 {
			return err
		}
		if err := g.copyRows(rows); err != nil {
			return err
		}
		after = rows[len(rows)-1].id
	}
}

func (g *gedmoImport) readPage(after int64) ([]gedmoRow, error) {
	text := textColumn("")
	found, err := g.tx.Query(g.table, []*schema.Field{nil, text, text, text, text}, clause.Expr{
		SQL:  "SELECT id, locale, field, foreign_key, content FROM " + gedmoTable + " WHERE object_class = ? AND content IS NOT NULL AND id > ? ORDER BY id LIMIT 5000",
		Vars: []any{g.class, after},
	})
	if err != nil {
		return nil, fmt.Errorf("translatable: reading %s: %w", gedmoTable, err)
	}
	rows := make([]gedmoRow, len(found))
	for i, row := range found {
		id, _ := row[0].Int()
		rows[i] = gedmoRow{id, row[1].Text(), row[2].Text(), row[3].Text(), row[4].Text()}
	}
	return rows, nil
}

func (g *gedmoImport) copyRows(rows []gedmoRow) error {
	keys := make([]change.Tuple, len(rows))
	for i, row := range rows {
		var err error
		if keys[i], err = g.keyOf(row); err != nil {
			return g.blame(row, err)
		}
	}
	owners, err := g.owners(keys)
	if err != nil {
		return err
	}
	changes := changeSet{presence: dialect.SomeMissing}
	translations := map[[2]string]change.Tuple{}
	for i, row := range rows {
		if keys[i] = owners[i]; keys[i] == nil {
			continue
		}
		locale, column, value, err := g.decode(row)
		if err != nil {
			return g.blame(row, err)
		}
		if locale == g.locales.standard || value.IsNull() {
			continue
		}
		id := [2]string{keys[i].ID(), locale}
		if translations[id] == nil {
			translations[id] = make(change.Tuple, len(g.fields))
			changes.put(locale, translations[id], func() change.Tuple { return keys[i] })
		}
		translations[id][column] = value
		g.copied++
	}
	return changes.save(g.tx, g.table, g.rules, g.target)
}

func (g *gedmoImport) blame(row gedmoRow, err error) error {
	return fmt.Errorf("translatable: %s row %d (%s of %s %s in %s): %w", gedmoTable, row.id, row.property, g.model.Name, row.foreignKey, row.locale, err)
}

// keyOf reads a foreign key, where spaces part the values of a composite one.
func (g *gedmoImport) keyOf(row gedmoRow) (change.Tuple, error) {
	fields := g.table.Key()
	parts := strings.SplitN(row.foreignKey, " ", len(fields))
	if len(parts) != len(fields) {
		return nil, fmt.Errorf("the key has %d parts, not %d: %w", len(parts), len(fields), gorm.ErrInvalidData)
	}
	key := make(change.Tuple, len(fields))
	for i, f := range fields {
		var err error
		if key[i], err = readGedmoValue(g.tx.DB.Statement.Context, f, parts[i]); err != nil {
			return nil, err
		}
	}
	return key, nil
}

// owners holds the rows that exist, deleted or not. It returns each key as its row
// has it, or nil.
func (g *gedmoImport) owners(keys []change.Tuple) ([]change.Tuple, error) {
	query := transaction.Query{Table: g.table, Fields: g.table.Key(), Where: g.conditions, Reading: transaction.ForUpdate}
	found, err := g.tx.SelectIn(query, g.table.Key(), change.Distinct(slices.Clone(keys)))
	if err != nil {
		return nil, err
	}
	owners, err := g.tx.AsFound(g.table, g.table.Key(), keys, found)
	if err != nil {
		return nil, err
	}
	locks := lock.NewSet(g.table.Table)
	locks.AddRows(found...)
	return owners, g.tx.Locks.Take(locks)
}

func (g *gedmoImport) decode(row gedmoRow) (locale string, column int, value change.Value, err error) {
	if locale, err = g.locales.parse(row.locale); err != nil || locale == g.locales.standard {
		return locale, 0, value, err
	}
	if err := g.locales.checkWritable(locale); err != nil {
		return "", 0, value, err
	}
	column, known := g.properties[propertyName(row.property)]
	if !known {
		return "", 0, value, fmt.Errorf("no translated field has that name (tag one, or delete those rows): %w", ErrNotTranslatable)
	}
	value, err = readGedmoValue(g.tx.DB.Statement.Context, g.columns[column], row.content)
	return locale, column, value, err
}

// propertyIndex gives each field's place by its column name and, which comes
// first, by its Go name.
func (r *rules) propertyIndex() map[string]int {
	index := map[string]int{}
	for i, f := range r.fields {
		index[propertyName(f.DBName)] = i
	}
	for i, f := range r.fields {
		if meta.FieldNamed(r.model, f.Name) == f.Field {
			index[propertyName(f.Name)] = i
		}
	}
	return index
}

// propertyName is the same for publishedAt, PublishedAt and published_at, and
// for seo.title and seo_title.
func propertyName(name string) string {
	return strings.ToLower(strings.ReplaceAll(strings.ReplaceAll(name, "_", ""), ".", ""))
}
