package store

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/sqltext"
)

// expected is what some rows of a table must hold once a statement has run.
type expected struct {
	// of is the model's table, and table is the name of that or of one of its side tables.
	of    registry.Table
	table string
	// by find a row, and compared are those that its values are for.
	by, compared columns
	rows         []expectedRow
}

// columns are some of a table's. kinds has a field of the same type for each, or nil for a whole number.
type columns struct {
	names []string
	kinds []*schema.Field
}

func columnsOf(fields []*schema.Field) columns { return columns{meta.ColumnNames(fields), fields} }

type expectedRow struct {
	key change.Tuple
	// values are passed over where they are not Known.
	values change.Tuple
	want   want
}

func (r expectedRow) Bytes() int { return r.key.Bytes() }

// want is what must be true of a row.
type want int

const (
	hasValues want = iota
	// hasOtherValues is for a row that the write must have changed, in whichever way.
	hasOtherValues
	isGone
)

// compare reads the rows, and gives ErrUnsupported for the first that is not as expected.
// The database pairs the rows with their keys, so its collations decide.
func (tx *Tx) compare(e expected) error {
	const alias = "wanted"
	found := make([][]change.Tuple, len(e.rows))
	var on []clause.Expression
	for _, name := range e.by.names {
		on = append(on, clause.Eq{Column: clause.Column{Table: storedRow, Name: name}, Value: clause.Column{Table: alias, Name: name}})
	}
	selected := append(meta.ColumnsNamed(storedRow, e.compared.names), clause.Column{Table: alias, Name: "row_index"})
	// A row that the write has left as it was may be newer than the snapshot.
	suffix, hint := tx.suffix(Latest), ""
	if e.table != e.of.Name {
		suffix = tx.suffix(UnderLock)
	} else if slices.Equal(e.by.kinds, e.of.Key()) {
		hint = tx.byKey(e.of)
	}
	first := 0
	for _, part := range parts(tx, e.rows, len(e.by.names)) {
		keys := make([][]any, len(part))
		for i, row := range part {
			keys[i] = row.key.Given()
		}
		rows, err := tx.Query(e.of, append(slices.Clip(e.compared.kinds), nil), clause.Expr{
			SQL:  "SELECT ? FROM (?) " + alias + " " + tx.dialect.JoinInOrder() + " ? " + storedRow + hint + " ON ?" + suffix,
			Vars: []any{sqltext.List(selected), tx.dialect.RowSet(e.table, e.by.names, keys), clause.Table{Name: e.table}, change.All(on...)},
		})
		if err != nil {
			return err
		}
		for _, row := range rows {
			i := first + int(number(row[len(row)-1]))
			found[i] = append(found[i], row)
		}
		first += len(part)
	}
	for i, row := range e.rows {
		difference, err := tx.difference(e, row, found[i])
		if err != nil {
			return err
		}
		if difference != "" {
			return e.refusal(row.key, difference)
		}
	}
	return nil
}

// difference says how the stored rows with a key fall short, or is "" if one of them is as wanted.
func (tx *Tx) difference(e expected, wanted expectedRow, stored []change.Tuple) (difference string, err error) {
	switch {
	case wanted.want == isGone && len(stored) > 0:
		return "should be gone, but is still there", nil
	case wanted.want == isGone:
		return "", nil
	case len(stored) == 0:
		return "should be there, but is not", nil
	}
	for _, found := range stored {
		i, err := tx.firstOther(e, wanted.values, found)
		switch {
		case err != nil || (i < 0) == (wanted.want == hasValues):
			return "", err
		case i < 0:
			difference = "should have changed, but has not"
		default:
			difference = fmt.Sprintf("should have %s %s, but has %s",
				e.compared.names[i], describe(wanted.values[i]), describe(found[i]))
		}
	}
	return difference, nil
}

// firstOther returns the first column in which a row has another value than the wanted one, or -1.
func (tx *Tx) firstOther(e expected, wanted, found change.Tuple) (int, error) {
	for i, value := range wanted {
		field := e.compared.kinds[i]
		if !value.Known() || value.Equal(found[i]) ||
			field != nil && field.Schema != nil && tx.Columns.Same(field, found[i], value) {
			continue
		}
		if value.IsNull() || found[i].IsNull() || !slices.Contains(e.of.Deciding, field) {
			return i, nil
		}
		// The column may take two spellings for the same.
		pair := [][]any{{value.Given()}, {found[i].Given()}}
		if same, err := tx.exists(e.of, tx.dialect.Lookups().Repeats(e.table, e.compared.names[i:i+1], pair)); !same || err != nil {
			return i, err
		}
	}
	return -1, nil
}

func describe(value change.Value) string {
	if value.IsNull() {
		return "NULL"
	}
	return fmt.Sprintf("%.60q", value.Text())
}

const usualCauses = "look for a trigger, a rule, a row-level policy, IGNORE, or a value that the column cuts"

func (e expected) refusal(key change.Tuple, difference string) error {
	described := make([]string, len(key))
	for i, value := range key {
		described[i] = e.by.names[i] + " " + describe(value)
	}
	return fmt.Errorf("%s: the row of %s with %s %s after the write (%s): %w",
		e.of.Schema.Name, e.table, strings.Join(described, ", "), difference, usualCauses, meta.ErrUnsupported)
}
