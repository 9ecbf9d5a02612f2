package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/schema"
)

// Without RETURNING a database tells only the first key that an INSERT generated.
// The others follow in even steps, unless a row in between brings its own.

// countedKey returns the key that is known in this way, or nil.
func (w *Write) countedKey() *schema.Field {
	key := w.Table.Schema.PrioritizedPrimaryField
	if w.Kind != Create || key == nil || !key.HasDefaultValue || slices.Contains(w.stmt.BuildClauses, "RETURNING") {
		return nil
	}
	return key
}

// apartByKey parts the rows that have such a key from those that get one.
func (w *Write) apartByKey(rows []*Row) [][]*Row {
	key := w.countedKey()
	if key == nil || w.stmt.DryRun {
		return [][]*Row{rows}
	}
	var given, generated []*Row
	for _, row := range rows {
		if row.New(key).IsZero() {
			generated = append(generated, row)
		} else {
			given = append(given, row)
		}
	}
	return slices.DeleteFunc([][]*Row{given, generated}, func(part []*Row) bool { return len(part) == 0 })
}

// countKeys corrects the keys that GORM has put in results, by the server's step.
// That takes a statement, so it is left out unless a behavior relies on every row.
func (e *executor) countKeys(rows []*Row, results reflect.Value) error {
	key := e.countedKey()
	if key == nil || len(rows) < 2 || !e.everyRow || !rows[0].New(key).IsZero() {
		return nil
	}
	first, counted := FieldValue(e.ctx(), key, results.Index(0)).Int()
	if !counted || first == 0 {
		return nil
	}
	step, err := e.Table.Dialect.Inserts().KeyStep(e.conn())
	for i := 1; i < len(rows) && err == nil; i++ {
		err = Int(first+int64(i)*step).Store(e.ctx(), key, results.Index(i))
	}
	return err
}
