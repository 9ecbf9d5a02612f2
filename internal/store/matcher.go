package store

import (
	"cmp"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// Matcher tells which tuples of some columns the database takes for equal, such
// as DE and de under many a collation. It asks only about those that Fold alike,
// and so hardly ever.
type Matcher struct {
	tx     *Tx
	table  registry.Table
	fields []*schema.Field
	// ids has, for each Spelling that was added, that of the first one equal to it.
	ids map[string]string
	// alike has those spellings by their Fold, once there are two.
	alike  map[string][]change.Tuple
	only   change.Tuple
	folder change.Folder
}

// Matcher returns one for columns of a table, which knows the tuples.
func (tx *Tx) Matcher(table registry.Table, fields []*schema.Field, tuples ...[]change.Tuple) (*Matcher, error) {
	if err := tx.ReadColumns(table); err != nil {
		return nil, err
	}
	m := &Matcher{tx: tx, table: table, fields: fields}
	return m, m.Add(slices.Concat(tuples...)...)
}

// Equality is Matcher for package change, which runs no statement itself.
func (tx *Tx) Equality(table registry.Table) change.Equality {
	return func(fields []*schema.Field, tuples []change.Tuple) (func(change.Tuple) string, error) {
		m := &Matcher{tx: tx, table: table, fields: fields}
		return m.ID, m.Add(tuples...)
	}
}

// ID is the same for equal tuples, of those that have been added.
func (m *Matcher) ID(t change.Tuple) string {
	spelling := m.tx.Columns.StoredTexts(m.fields, t).Spelling()
	return cmp.Or(m.ids[spelling], spelling)
}

// Add makes the tuples known.
func (m *Matcher) Add(tuples ...change.Tuple) error {
	var suspects []string
	for _, t := range tuples {
		if !slices.ContainsFunc(t, change.Value.HasSpellings) {
			continue
		}
		t = m.tx.Columns.StoredTexts(m.fields, t)
		spelling := t.Spelling()
		switch {
		case m.ids == nil:
			m.ids, m.only = map[string]string{spelling: spelling}, slices.Clone(t)
			continue
		case m.ids[spelling] != "":
			continue
		case m.alike == nil:
			m.alike = map[string][]change.Tuple{m.folder.Fold(m.only): {m.only}}
		}
		folded := m.folder.Fold(t)
		m.ids[spelling], m.alike[folded] = spelling, append(m.alike[folded], slices.Clone(t))
		if len(m.alike[folded]) > 1 {
			suspects = append(suspects, folded)
		}
	}
	slices.Sort(suspects)
	var groups [][]change.Tuple
	for _, folded := range slices.Compact(suspects) {
		groups = append(groups, m.alike[folded])
	}
	itself := func(t change.Tuple) change.Tuple { return t }
	return Repeats(m.tx, m.table, m.fields, groups, itself, func(later, earliest change.Tuple) {
		m.ids[later.Spelling()] = earliest.Spelling()
	})
}

// Repeats calls found for each item whose tuple the fields' columns take for equal to
// that of an earlier item. Only the items within one group need to be compared.
func Repeats[T any](tx *Tx, table registry.Table, fields []*schema.Field, groups [][]T, tuple func(T) change.Tuple, found func(later, earliest T)) error {
	for len(groups) > 0 {
		var items []T
		for len(groups) > 0 && (items == nil || len(items)+len(groups[0]) <= tx.limited(tx.dialect.RowsPerStatement(len(fields)))) {
			items, groups = append(items, groups[0]...), groups[1:]
		}
		cells := make([][]any, len(items))
		for i, item := range items {
			cells[i] = tuple(item).Given()
		}
		rows, err := tx.Query(table, []*schema.Field{nil, nil}, tx.dialect.Lookups().Repeats(table.Name, meta.ColumnNames(fields), cells))
		if err != nil {
			return err
		}
		for _, row := range rows {
			found(items[number(row[0])], items[number(row[1])])
		}
	}
	return nil
}

// number is 0 for NULL.
func number(value change.Value) int64 {
	n, _ := value.Int()
	return n
}

// AsFound returns each of the keys as one of the rows that were found by them spells
// it, in its first columns. A key of no row gives nil.
func (tx *Tx) AsFound(table registry.Table, columns []*schema.Field, keys, rows []change.Tuple) ([]change.Tuple, error) {
	found := change.Leading(rows, len(columns))
	same, err := tx.Matcher(table, columns, found, keys)
	if err != nil {
		return nil, err
	}
	byID, stored := make(map[string]change.Tuple, len(found)), make([]change.Tuple, len(keys))
	for _, key := range found {
		byID[same.ID(key)] = key
	}
	for i, key := range keys {
		stored[i] = byID[same.ID(key)]
	}
	return stored, nil
}
