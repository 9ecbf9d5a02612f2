package change

import (
	"reflect"
	"slices"

	"gorm.io/gorm/schema"
)

// Rows are the rows of a write, as one read has found them or as the caller proposes
// them. The behaviors adjust them, and another read starts afresh.
type Rows struct {
	*Plan
	all []*Row
	// stored is set where the rows come from a read.
	stored bool
	// edited are the fields that any row has an edit for, and computed those that the INSERT works out.
	edited, computed []*schema.Field
	spareEdits       []edit
	// fault is a behavior's use of a column that it did not ask for.
	fault error
}

// Equality returns a function that gives one ID to those of the tuples that the fields' columns take for equal.
type Equality func(fields []*schema.Field, tuples []Tuple) (id func(Tuple) string, err error)

// Proposed returns the rows before any read: those of a create, and else none.
func (p *Plan) Proposed() *Rows {
	rs := &Rows{Plan: p}
	if p.insert != nil {
		rs.add(len(p.insert.rows), func(i int, row *Row) {
			row.target, row.cells = p.insert.rows[i].target, p.insert.rows[i].cells
		})
	}
	return rs
}

// Stored returns the rows that a Search has found.
func (p *Plan) Stored(found []Found) *Rows {
	rs := &Rows{Plan: p, stored: true}
	rs.add(len(found), func(i int, row *Row) { row.fill(found[i]) })
	return rs
}

// InDryRun returns what stands in for the stored rows in a dry run. An update gets one
// row, whose stored values are all NULL, and an upsert none that exist.
func (rs *Rows) InDryRun() *Rows {
	if rs.Kind == Create || !rs.NeedsLoad() {
		return rs
	}
	dry := rs.Stored([]Found{{Columns: make(Tuple, len(rs.read))}})
	dry.stored = false
	return dry
}

func (rs *Rows) add(n int, fill func(int, *Row)) {
	rows := make([]Row, n)
	rs.all = make([]*Row, n)
	for i := range rows {
		rows[i].write, rs.all[i] = rs, &rows[i]
		fill(i, &rows[i])
	}
}

// All returns the rows, with those that the write passes over.
func (rs *Rows) All() []*Row { return rs.all }

// WereRead reports whether the rows come from a read, so that the write can name them by key.
func (rs *Rows) WereRead() bool { return rs.stored }

// Fault returns the error for a behavior's use of a column that it did not ask for.
func (rs *Rows) Fault() error { return rs.fault }

// editSpace has room for a new row's edits: behaviors fill about all that they
// own. One allocation serves all the rows.
func (rs *Rows) editSpace() []edit {
	n := len(rs.Table.Owned)
	if len(rs.spareEdits) < n {
		rs.spareEdits = make([]edit, n*len(rs.all))
	}
	space := rs.spareEdits[:0:n]
	rs.spareEdits = rs.spareEdits[n:]
	return space
}

// Edited reports whether a behavior has set any of the fields on any row.
func (rs *Rows) Edited(fields ...*schema.Field) bool {
	return slices.ContainsFunc(fields, func(field *schema.Field) bool { return slices.Contains(rs.edited, field) })
}

// Active returns the rows that are really written. It leaves out, for one, the
// existing rows of an upsert that does nothing.
func (rs *Rows) Active() []*Row {
	skipped := func(r *Row) bool { return r.skipped }
	if !slices.ContainsFunc(rs.all, skipped) {
		return rs.all
	}
	return slices.DeleteFunc(slices.Clone(rs.all), skipped)
}

// InAllLocales is Active with each row's OtherLocales after it.
func (rs *Rows) InAllLocales() []*Row {
	rows := rs.Active()
	if len(rs.maySet) == 0 {
		return rows
	}
	var all []*Row
	for _, row := range rows {
		all = append(append(all, row), row.OtherLocales...)
	}
	return all
}

// Existing returns the rows that were stored before the write.
func Existing(rows []*Row) []*Row {
	var found []*Row
	for _, row := range rows {
		if row.Exists() {
			found = append(found, row)
		}
	}
	return found
}

// Keys returns the key of each row.
func Keys(rows []*Row) []Tuple {
	keys := make([]Tuple, len(rows))
	for i, row := range rows {
		keys[i] = row.Key()
	}
	return keys
}

// OldsAndNews returns what the rows hold in the fields, before and after the write.
func OldsAndNews(rows []*Row, fields []*schema.Field) []Tuple {
	var values []Tuple
	for _, row := range rows {
		if row.Exists() {
			values = append(values, row.Olds(fields))
		}
		values = append(values, row.News(fields))
	}
	return values
}

// BindStructs pairs the stored rows with the caller's structs, by key.
func (rs *Rows) BindStructs(equal Equality) error {
	structs := rs.Structs()
	if patch := deref(rs.stmt.Dest); rs.Kind == Update && len(structs) == 1 && !rs.hasKey(structs[0]) {
		switch {
		case !patch.CanAddr() || patch.Type() != rs.Table.Schema.ModelType:
		case rs.hasKey(patch):
			// Model(&T{}).Where(...).Updates(&row)
			structs = []reflect.Value{patch}
		case structs[0].CanAddr() && patch.Addr().Equal(structs[0].Addr()) && !rs.keyedInPart(patch):
			// Where(...).Updates(&patch) would carry this row's slug, position
			// and stamps to the next row that the patch is used on.
			structs = nil
		}
	}
	if len(structs) == 1 && len(rs.all) == 1 {
		rs.all[0].target = structs[0]
		return nil
	}
	if !slices.ContainsFunc(structs, rs.keyedInPart) {
		return nil
	}
	keys := make([]Tuple, len(structs))
	for i, s := range structs {
		keys[i] = TupleOf(rs.ctx(), rs.Table.Key(), s)
	}
	id, err := equal(rs.Table.Key(), slices.Concat(Keys(rs.all), keys))
	if err != nil {
		return err
	}
	byKey := make(map[string]reflect.Value, len(structs))
	for i, s := range structs {
		byKey[id(keys[i])] = s
	}
	for _, row := range rs.all {
		row.target = byKey[id(row.Key())]
	}
	return nil
}
