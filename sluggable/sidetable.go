package sluggable

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// sideTable holds more slugs of a model's rows: old ones, or translations.
type sideTable struct {
	of   registry.Table
	name string
	// owner are the columns that hold the row's key.
	owner []string
	// maker is the behavior whose Migrate creates the table.
	maker string
}

// Build writes the table's quoted name. It implements clause.Expression.
func (t sideTable) Build(b clause.Builder) { b.WriteQuoted(clause.Table{Name: t.name}) }

func (t sideTable) column(name string) clause.Column {
	return clause.Column{Table: meta.BareName(t.name), Name: name}
}

func (t sideTable) columns(names []string) []clause.Column {
	columns := make([]clause.Column, len(names))
	for i, name := range names {
		columns[i] = t.column(name)
	}
	return columns
}

// ownedBy is the condition that an entry belongs to a row with one of the keys.
func (t sideTable) ownedBy(keys []change.Tuple) clause.Expression {
	return t.of.Dialect.In(t.name, t.columns(t.owner), change.Cells(keys))
}

// joins is the condition that an entry belongs to the row of the alias.
func (t sideTable) joins(alias string) []clause.Expression {
	conditions := make([]clause.Expression, len(t.owner))
	for i, key := range meta.Columns(alias, t.of.Key()) {
		conditions[i] = clause.Eq{Column: key, Value: t.column(t.owner[i])}
	}
	return conditions
}

// sideRow is an entry's owner and some of its columns.
type sideRow struct{ key, values change.Tuple }

// read returns columns of the entries that the rows own and that meet the
// condition. kinds has a field of the same type for each column.
func (t sideTable) read(tx *store.Tx, keys []change.Tuple, columns []string, kinds []*schema.Field, condition clause.Expression) ([]sideRow, error) {
	var found []sideRow
	if len(keys) == 0 {
		return nil, nil
	}
	n := len(t.owner)
	hint, err := tx.ByIndexIfStale(t.name, t.owner...)
	if err != nil {
		return nil, err
	}
	for _, chunk := range change.Chunks(tx.Dialect, keys, n) {
		rows, err := tx.Query(t.of, slices.Concat(t.of.Key(), kinds), clause.Expr{
			SQL:  "SELECT ? FROM ?? WHERE ?" + tx.Suffix(store.UnderLock),
			Vars: []any{sqltext.List(t.columns(slices.Concat(t.owner, columns))), t, hint, change.All(t.ownedBy(chunk), condition)},
		})
		if err != nil {
			return nil, t.explain(err)
		}
		for _, row := range rows {
			found = append(found, sideRow{row[:n:n], row[n:]})
		}
	}
	return found, nil
}

// explain names the call to make, if the error says that this table is missing.
func (t sideTable) explain(err error) error {
	if t.name == "" || !dialect.IsMissingTable(err) || !strings.Contains(err.Error(), meta.BareName(t.name)) {
		return err
	}
	model := t.of.Schema.Name
	return fmt.Errorf("sluggable: %s: call %s.Migrate(db, &%s{}) first: %w", model, t.maker, model, err)
}
