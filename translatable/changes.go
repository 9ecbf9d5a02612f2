package translatable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// changeSet is what a write does to the translation table. It is saved by sets,
// so that the number of statements does not grow with the rows.
type changeSet struct {
	puts    []put
	erasers []*eraser
	// presence is what is known of the translations of puts.
	presence dialect.Presence
}

// keyFunc returns a row's key once the row has been written.
type keyFunc func() change.Tuple

type put struct {
	key    keyFunc
	locale string
	// values follows rules.fields, with NULL for those that stay as they are.
	values change.Tuple
}

// eraser clears one field of some rows' translations, or with no field removes them.
type eraser struct {
	locale string
	field  *schema.Field
	keys   []keyFunc
}

func (c *changeSet) empty() bool { return len(c.puts)+len(c.erasers) == 0 }

func (c *changeSet) put(locale string, values change.Tuple, key keyFunc) {
	c.puts = append(c.puts, put{key, locale, values})
}

func (c *changeSet) clear(locale string, field *schema.Field, key keyFunc) {
	i := slices.IndexFunc(c.erasers, func(e *eraser) bool { return e.locale == locale && e.field == field })
	if i < 0 {
		i, c.erasers = len(c.erasers), append(c.erasers, &eraser{locale: locale, field: field})
	}
	c.erasers[i].keys = append(c.erasers[i].keys, key)
}

func (c *changeSet) remove(locale string, key keyFunc) { c.clear(locale, nil, key) }

func (c *changeSet) save(tx *store.Tx, table registry.Table, r *rules, t translationTable) error {
	statements, err := c.merges(table, r, t)
	if err != nil {
		return err
	}
	for _, e := range c.erasers {
		statements = append(statements, e.statements(table, t)...)
	}
	for _, statement := range statements {
		if _, err := tx.Exec(table, statement); err != nil {
			return r.explain(err)
		}
	}
	return nil
}

func (c *changeSet) merges(table registry.Table, r *rules, t translationTable) ([]clause.Expression, error) {
	var filled []int
	var columns []string
	for i, f := range r.fields {
		if slices.ContainsFunc(c.puts, func(p put) bool { return !p.values[i].IsNull() }) {
			filled, columns = append(filled, i), append(columns, f.DBName)
		}
	}
	rows := make([][]any, len(c.puts))
	for n, p := range c.puts {
		key := p.key()
		if !key.Complete() {
			return nil, r.errNoKey()
		}
		rows[n] = append(key.Given(), p.locale)
		for _, i := range filled {
			rows[n] = append(rows[n], p.values[i].Given())
		}
	}
	var statements []clause.Expression
	for _, chunk := range change.Chunks(table.Dialect, rows, len(t.Owner)+1+len(columns)) {
		statements = append(statements, table.Dialect.Translations().MergeTranslations(t.TranslationTable, columns, chunk, c.presence)...)
	}
	return statements, nil
}

func (e *eraser) statements(table registry.Table, t translationTable) []clause.Expression {
	verb := clause.Expr{SQL: "DELETE FROM ?", Vars: []any{t}}
	if e.field != nil {
		// For many rows MySQL would scan the table, and wait for the translations of others.
		verb = clause.Expr{SQL: "UPDATE ?? SET ? = NULL", Vars: []any{t, table.Dialect.Locks().ByIndex("PRIMARY"), clause.Column{Name: e.field.DBName}}}
	}
	keys := make([]change.Tuple, len(e.keys))
	for i, key := range e.keys {
		keys[i] = key()
	}
	var statements []clause.Expression
	for _, chunk := range change.Chunks(table.Dialect, keys, len(t.Owner)) {
		statements = append(statements, clause.Expr{SQL: "? WHERE ? AND ? = ?", Vars: []any{verb, t.ownerIn(table.Dialect, chunk), clause.Column{Name: t.Locale}, e.locale}})
	}
	return statements
}
