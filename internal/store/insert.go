package store

import (
	"reflect"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

func (w *writer) insert() error {
	in := w.rows.Insert()
	vars := in.VarsPerRow()
	for _, alike := range w.apartByKey() {
		for _, part := range parts(w.tx, alike, vars) {
			if err := w.insertRows(in, part); err != nil {
				return err
			}
		}
	}
	return nil
}

// apartByKey parts the rows that bring a counted key from those that get one, which they would else put out of step.
func (w *writer) apartByKey() [][]*change.Row {
	key := w.rows.CountedKey()
	if key == nil || w.stmt.DryRun {
		return [][]*change.Row{w.rows.Active()}
	}
	var given, generated []*change.Row
	for _, row := range w.rows.Active() {
		if row.New(key).IsZero() {
			generated = append(generated, row)
		} else {
			given = append(given, row)
		}
	}
	return slices.DeleteFunc([][]*change.Row{given, generated}, func(part []*change.Row) bool { return len(part) == 0 })
}

func (w *writer) insertRows(in *change.Insert, rows []*change.Row) error {
	in.SetClauses(rows)
	// GORM pairs returned rows with structs by their order and by which look
	// unset, and fails on a slice of maps. Blank structs suit it in all cases.
	scratch := reflect.New(reflect.SliceOf(w.table.Schema.ModelType))
	results := scratch.Elem()
	results.Set(reflect.MakeSlice(results.Type(), len(rows), len(rows)))
	stmt := w.stmt
	if key := w.rows.CountedKey(); key != nil {
		// Without RETURNING, GORM numbers the structs that have no key.
		for i, row := range rows {
			if err := row.New(key).Store(stmt.Context, key, results.Index(i)); err != nil {
				return err
			}
		}
	}
	dest, destValue := stmt.Dest, stmt.ReflectValue
	stmt.Dest, stmt.ReflectValue = scratch.Interface(), results
	affected, err := w.statement(stmt.BuildClauses)
	stmt.Dest, stmt.ReflectValue = dest, destValue
	if w.affected += affected; err != nil || stmt.DryRun {
		return err
	}

	if conflict, isUpsert := w.rows.Conflict(); isUpsert && affected < int64(len(rows)) && (in.ReturnsRows() || conflict.DoNothing) {
		if w.rows.RequiresEveryRow() {
			return w.rows.Unsupported("the upsert met a row by a unique index that the model does not declare, or one added meanwhile (name the conflict's Columns)")
		}
		// There is no telling which rows the returned values belong to.
		return nil
	}
	if err := w.countKeys(rows, results); err != nil {
		return err
	}
	for i, row := range rows {
		in.Returned(row, results.Index(i))
	}
	return nil
}

// countKeys corrects the keys that GORM has put in results, by the server's step.
// That takes a statement, so it is left out unless a behavior relies on every row.
func (w *writer) countKeys(rows []*change.Row, results reflect.Value) error {
	key, ctx := w.rows.CountedKey(), w.stmt.Context
	if key == nil || len(rows) < 2 || !w.rows.RequiresEveryRow() || !rows[0].New(key).IsZero() {
		return nil
	}
	first := number(change.FieldValue(ctx, key, results.Index(0)))
	if first == 0 {
		return nil
	}
	step, err := w.tx.dialect.Inserts().KeyStep(conn{DB: w.tx.DB})
	for i := 1; i < len(rows) && err == nil; i++ {
		err = change.Int(first+int64(i)*step).Store(ctx, key, results.Index(i))
	}
	return err
}
