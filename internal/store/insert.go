package store

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
)

func (w *writer) insert() error {
	compared := w.check.returned()
	in := w.rows.Insert(compared)
	vars := in.VarsPerRow()
	var all [][]*change.Row
	for _, alike := range w.apartByKey() {
		all = append(all, parts(w.tx, alike, vars)...)
	}
	return inTurn(w.tx, all, func(part []*change.Row) error { return w.insertRows(in, part, compared) })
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

func (w *writer) insertRows(in *change.Insert, rows []*change.Row, compared []*schema.Field) error {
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
	affected, err := w.statement(stmt.BuildClauses, w.run)
	stmt.Dest, stmt.ReflectValue = dest, destValue
	conflict, isUpsert := w.rows.Conflict()
	if isUpsert && dialect.IsUnexpectedRow(err) && w.rows.RequiresEveryRow() {
		stmt.Error = fmt.Errorf("%w: %w", w.errUnknownConflict(), err)
		return stmt.Error
	}
	if w.affected += affected; err != nil || stmt.DryRun {
		return err
	}

	w.check.counted(rows, affected)
	if affected < int64(len(rows)) && (in.ReturnsRows() || conflict.DoNothing) {
		missesNewRow := w.pairByKey(in, rows, results.Slice(0, int(affected)))
		if isUpsert && missesNewRow && w.rows.RequiresEveryRow() {
			return w.errUnknownConflict()
		}
		return nil
	}
	if err := w.countKeys(rows, results); err != nil {
		return err
	}
	for i, row := range rows {
		for j := 0; j < len(compared) && in.ReturnsRows(); j++ {
			w.check.saw(row, compared[j], change.FieldValue(stmt.Context, compared[j], results.Index(i)))
		}
		in.Returned(row, results.Index(i))
	}
	return nil
}

func (w *writer) errUnknownConflict() error {
	return w.rows.Unsupported("the upsert has passed over a new row of %s: it met a row by a unique index that the model does not declare, "+
		"or one added meanwhile, or a trigger (name the conflict's Columns)", w.table.Name)
}

// pairByKey gives rows their results, where the database has passed over some. A row that
// has a key finds its result by that. The others get the rest in order, if the numbers agree.
func (w *writer) pairByKey(in *change.Insert, rows []*change.Row, results reflect.Value) (missesNewRow bool) {
	if !in.ReturnsKeys() {
		return len(change.Existing(rows)) < len(rows)
	}
	byKey := map[string]*change.Row{}
	var keyless []*change.Row
	for _, row := range rows {
		if key := row.News(w.table.Key()); key.PointsAtRow() {
			byKey[key.ID()] = row
		} else {
			keyless = append(keyless, row)
		}
	}
	var rest []reflect.Value
	for i := range results.Len() {
		id := change.TupleOf(w.stmt.Context, w.table.Key(), results.Index(i)).ID()
		if row := byKey[id]; row != nil {
			in.Returned(row, results.Index(i))
			delete(byKey, id)
		} else {
			rest = append(rest, results.Index(i))
		}
	}
	if len(rest) != len(keyless) {
		return true
	}
	for i, row := range keyless {
		in.Returned(row, rest[i])
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(byKey)), func(row *change.Row) bool { return !row.Exists() })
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
