package change

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// Plan is what the behaviors make of a Request before any statement runs: what the
// write reads, and how its statement differs from the caller's.
type Plan struct {
	*Request

	// read lists the columns to read of the stored rows, the key first.
	read   []*schema.Field
	needed bool
	// onlyCompared are those of them that are only read to tell whether a row changes.
	onlyCompared []*schema.Field
	// checked are the columns in which the store compares what is stored with what is expected.
	checked []*schema.Field
	beside  []Expression

	filters []clause.Expression
	view    func(locking bool) clause.Expression
	// likeGORM has the filters written as GORM writes its soft delete's.
	likeGORM bool

	// maySet are the fields of MaySet.
	maySet             []*schema.Field
	softened, everyRow bool
}

// Plan returns the plan that no behavior has changed yet.
func (r *Request) Plan() *Plan {
	p := &Plan{Request: r, checked: r.Table.Deciding, read: append(make([]*schema.Field, 0, len(r.Table.Schema.DBNames)), r.Table.Key()...)}
	// Where an upsert may pass over some rows, only a read can tell which rows the returned keys belong to.
	if u := r.upsert; u != nil && len(r.insert.rows) > 1 && len(r.Table.Key()) > 0 {
		p.needed = u.DoNothing || len(u.Where.Exprs) > 0
	}
	return p
}

// MaySet says that a behavior may set the fields row by row, in any locale, though the
// statement gives them no value. The fields then count for Assigns.
func (p *Plan) MaySet(fields ...*schema.Field) { p.maySet = append(p.maySet, fields...) }

// FilterUnindexed is Filter for a condition that must not choose the index, which is for the caller's conditions to do.
func (p *Plan) FilterUnindexed(condition clause.Expression) {
	p.Filter(p.Table.dialect.Locks().Unindexed(condition))
}

// RequiresEveryRow reports whether RequireEveryRow was called.
func (p *Plan) RequiresEveryRow() bool { return p.everyRow }

// Need has the write read these columns of the rows that exist. With no columns it
// asks for the rows alone.
func (p *Plan) Need(fields ...*schema.Field) {
	p.needed = true
	p.Want(fields...)
}

// Want adds columns to the read, should any behavior Need one.
func (p *Plan) Want(fields ...*schema.Field) {
	for _, field := range fields {
		p.read = including(p.read, field)
		p.onlyCompared = slices.DeleteFunc(p.onlyCompared, func(other *schema.Field) bool { return other == field })
	}
}

// ReadBeside asks the read that holds the rows of an update or delete for a value
// of the field's type for each. Row.Beside returns it, where the store can read it.
func (p *Plan) ReadBeside(field *schema.Field, value clause.Expression) {
	p.beside = append(p.beside, Expression{Field: field, SQL: value})
}

// Wants reports whether the field has been given to Need or Want.
func (p *Plan) Wants(field *schema.Field) bool { return slices.Contains(p.read, field) }

// NeedsLoad reports whether stored rows must be read before the write.
func (p *Plan) NeedsLoad() bool { return p.needed && p.Alters() }

// HasRows reports whether the behaviors get to see each row that is written.
func (p *Plan) HasRows() bool { return p.Kind == Create || p.needed }

// Removes reports whether the write is a delete for good.
func (p *Plan) Removes() bool { return p.Kind == Delete && !p.softened }

// PlainDelete reports whether the write is a delete that no behavior has
// changed or wants to see, which GORM can run as it is.
func (p *Plan) PlainDelete() bool {
	return p.Removes() && !p.needed && len(p.filters) == 0
}

// Assigns reports whether the write sets any of the fields on rows that exist.
func (p *Plan) Assigns(fields ...*schema.Field) bool {
	return slices.ContainsFunc(fields, func(field *schema.Field) bool {
		return p.assignment(field) >= 0 || slices.Contains(p.maySet, field)
	})
}

// Empty reports whether the write is an update that sets nothing.
func (p *Plan) Empty() bool { return p.Kind == Update && len(p.set)+len(p.maySet) == 0 }

// Assign sets the field on every existing row that the write reaches, with no
// need to read them.
func (p *Plan) Assign(field *schema.Field, value Value) {
	p.Drop(field)
	p.set = append(p.set, assignment{column: clause.Column{Name: field.DBName}, field: field, value: value, origin: Named, ruled: true})
}

// Drop takes the caller's value for the field out of the write, on rows that exist.
func (p *Plan) Drop(field *schema.Field) { p.drop(field) }

// Soften turns a delete into an update of what is then given to Assign.
func (p *Plan) Soften() { p.softened = true }

// Filter narrows an update or delete. It does not count as the caller's condition.
func (p *Plan) Filter(condition clause.Expression) {
	p.filters = append(p.filters, condition)
}

// FilterLikeGORM is Filter in the place where GORM writes its own soft delete's condition.
func (p *Plan) FilterLikeGORM(condition clause.Expression) {
	p.Filter(condition)
	p.likeGORM = true
}

// ReadThrough has the caller's conditions and expressions see a derived table in
// place of the stored one. view returns a SELECT with all of the table's columns,
// for a read that holds its rows or for one that does not.
func (p *Plan) ReadThrough(view func(locking bool) clause.Expression) {
	p.view = view
	p.Need()
}

// ReadsThrough reports whether ReadThrough was called.
func (p *Plan) ReadsThrough() bool { return p.view != nil }

// Single reports whether the write names at most one row, by its key.
func (p *Plan) Single() bool {
	if p.Kind == Create {
		return len(p.insert.rows) == 1
	}
	if len(p.where) > 0 || p.view != nil || len(p.byKey) == 0 {
		return false
	}
	structs := p.Structs()
	return len(structs) == 1 && p.hasKey(structs[0])
}

// RequireEveryRow makes it an error for an upsert to pass over a row that was
// taken to be new, because a behavior has already made room for it.
func (p *Plan) RequireEveryRow() { p.everyRow = true }

// CanCompute reports whether Row.Compute works for the field: the write only
// inserts, no behavior wants the value, and the database can return it.
func (p *Plan) CanCompute(field *schema.Field) bool {
	return !p.Alters() && !p.Wants(field) && field.Readable && p.Table.dialect.Inserts().InsertReadsOwnTable() &&
		slices.Contains(p.stmt.BuildClauses, "RETURNING")
}

// Conditions is the WHERE of an update or delete, filters included.
func (p *Plan) Conditions() []clause.Expression {
	switch {
	case p.likeGORM && p.Kind == Delete:
		return Narrow(GroupLikeGORM(slices.Concat(p.where, p.byKey)), p.filters...)
	case p.likeGORM:
		return slices.Concat(Narrow(GroupLikeGORM(p.where), p.filters...), p.byKey)
	case len(p.filters) == 0, p.Kind == Delete:
		// GORM's own soft delete binds the key to the last Or of a delete, but
		// to all of an update's conditions.
		return Narrow(slices.Concat(p.where, p.byKey), p.filters...)
	}
	return Narrow(p.where, slices.Concat(p.byKey, p.filters)...)
}

// Compare is Need for columns that are only read to tell whether a row changes.
func (p *Plan) Compare(fields ...*schema.Field) {
	p.needed = true
	for _, field := range fields {
		if !p.Wants(field) {
			p.read, p.onlyCompared = append(p.read, field), append(p.onlyCompared, field)
		}
	}
}

// Trust says that the database may store what it likes in some of the table's Deciding columns.
func (p *Plan) Trust(fields ...*schema.Field) {
	isTrusted := func(field *schema.Field) bool { return slices.Contains(fields, field) }
	if !slices.ContainsFunc(p.checked, func(field *schema.Field) bool { return !isTrusted(field) }) {
		p.checked = nil
	}
	p.checked = slices.DeleteFunc(slices.Clone(p.checked), isTrusted)
}

// Checked returns the Deciding columns that no behavior has given to Trust.
func (p *Plan) Checked() []*schema.Field { return p.checked }
