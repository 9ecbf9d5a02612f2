package sluggable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/registry"
)

// holder is the alias of the row that has, or had, a slug that is looked up.
const holder = "holder"

// sideColumn is a side table's column of slugs, and which of its entries count.
type sideColumn struct {
	sideTable
	slug  clause.Column
	where []clause.Expression
	// hint follows the table's name.
	hint clause.Expression
}

// sideColumns lists where a field's slugs are kept beside its own column: its
// translations, then its history.
func (f *slugField) sideColumns(table registry.Table) []sideColumn {
	var sideColumns []sideColumn
	if t := translationsOf(table); t.has(f.Field) {
		sideColumns = append(sideColumns, sideColumn{sideTable: t.sideTable, slug: t.column(f.DBName)})
	}
	if f.history {
		h := historyOf(table)
		sideColumns = append(sideColumns, sideColumn{sideTable: h.sideTable, slug: h.column(entrySlug), where: []clause.Expression{h.ofField(f)}})
	}
	return sideColumns
}

// lookUp learns who holds the slots that have not been asked about. The
// database does the matching, so its collation decides.
func (r *allocator) lookUp() error {
	slots := r.unasked
	if r.unasked = nil; !r.unique || len(slots) == 0 {
		return nil
	}
	sideColumns := r.sideColumns(r.w.Table)
	if err := r.keepToIndexes(sideColumns); err != nil {
		return err
	}
	for _, chunk := range change.Chunks(r.w.Tx.Dialect, slots, (1+len(sideColumns))*(1+len(r.scope))) {
		var parts []clause.Expression
		asked := make([]*slot, 0, len(chunk))
		for _, alike := range change.ByNulls(chunk, func(s *slot) change.Tuple { return s.scope }) {
			parts = append(parts, r.holdersOf(alike, len(asked), sideColumns)...)
			asked = append(asked, alike...)
		}
		err := r.noteHolders(asked, r.w.Tx.Dialect.Lookups().UnionAll(parts, r.w.Tx.Locks.SnapshotIsStale()))
		for _, side := range sideColumns {
			err = side.explain(err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *allocator) keepToIndexes(sideColumns []sideColumn) (err error) {
	r.hint, err = r.w.Tx.ByIndexIfStale(r.w.Table.Name, append([]string{r.DBName}, meta.ColumnNames(r.scope)...)...)
	for i := 0; i < len(sideColumns) && err == nil; i++ {
		sideColumns[i].hint, err = r.w.Tx.ByIndexIfStale(sideColumns[i].name, sideColumns[i].slug.Name)
	}
	return err
}

func (r *allocator) noteHolders(asked []*slot, query clause.Expression) error {
	table := r.w.Table
	if len(asked) == 1 && !r.w.Asked.Alters() {
		// To a new row, one holder is as good as another.
		held, err := r.w.Tx.Exists(table, query)
		if held {
			asked[0].holders = []string{""}
		}
		return err
	}
	rows, err := r.w.Tx.Query(table, slices.Concat([]*schema.Field{nil}, table.Key()), query)
	for _, row := range rows {
		i, _ := row[0].Int()
		asked[i].holders = append(asked[i].holders, row[1:].ID())
	}
	return err
}

// holdersOf returns a query for the table and one for each side column. Their rows
// are a slot's number, counted from first, and the key of a holder.
func (r *allocator) holdersOf(slots []*slot, first int, sideColumns []sideColumn) []clause.Expression {
	table := r.w.Table
	probe := dialect.Probe{Table: table.Name, First: first, Select: meta.Columns(holder, table.Key())}
	probe.Add(r.DBName, len(slots), func(row int) any { return slots[row].text })
	var inScope []clause.Expression
	for i, column := range meta.Columns(holder, r.scope) {
		if slots[0].scope[i].IsNull() {
			inScope = append(inScope, clause.Eq{Column: column})
			continue
		}
		probe.Add(column.Name, len(slots), func(row int) any { return slots[row].scope[i].Given() })
		inScope = append(inScope, probe.Matches(column, column.Name))
	}

	rows := func(hint clause.Expression) clause.Expression {
		return clause.Expr{SQL: "? ??", Vars: []any{table, clause.Table{Name: holder}, hint}}
	}
	byKey := clause.Expr{}
	if r.w.Tx.Locks.SnapshotIsStale() {
		byKey.SQL = r.w.Tx.ByKey(table)
	}
	current := probe.Matches(clause.Column{Table: holder, Name: r.DBName}, r.DBName)
	parts := []clause.Expression{r.w.Tx.Dialect.Lookups().Probing(probe, []clause.Expression{rows(r.hint)}, change.All(append(slices.Clip(inScope), current)...))}
	for _, side := range sideColumns {
		from := []clause.Expression{clause.Expr{SQL: "??", Vars: []any{side, side.hint}}}
		where := append([]clause.Expression{probe.Matches(side.slug, r.DBName)}, side.where...)
		// The join also passes over the entries of a row that SQL has deleted. That
		// is not worth locking rows of other families for, in no order.
		if len(r.scope) > 0 || !r.w.Tx.Locks.SnapshotIsStale() {
			from, where = append(from, rows(byKey)), slices.Concat(where, side.joins(holder), inScope)
		}
		probe.Select = side.columns(side.owner)
		parts = append(parts, r.w.Tx.Dialect.Lookups().Probing(probe, from, change.All(where...)))
	}
	return parts
}

// findTwins reports whether the database takes two of the slots for the same,
// though they are spelt differently, and has the later ones stand for the first.
// It asks only about those that fold alike.
func (r *allocator) findTwins(slots []*slot) (clash bool, err error) {
	if !r.unique || len(slots) < 2 {
		return false, nil
	}
	for _, chunk := range r.suspects(slots) {
		columns := []string{r.DBName}
		for _, field := range r.scope {
			columns = append(columns, field.DBName)
		}
		tuples := make([]change.Tuple, len(chunk))
		for i, slot := range chunk {
			tuples[i] = append(change.Tuple{change.Text(slot.text)}, slot.scope...)
		}
		rows, err := r.w.Tx.Query(r.w.Table, []*schema.Field{nil, nil}, r.w.Tx.Dialect.Lookups().Repeats(r.w.Table.Name, columns, change.Cells(tuples)))
		if err != nil {
			return false, err
		}
		for _, row := range rows {
			later, _ := row[0].Int()
			earlier, _ := row[1].Int()
			if a, b := chunk[earlier].canonical(), chunk[later].canonical(); a != b {
				b.twin, clash = a, true
			}
		}
	}
	return clash, nil
}

// suspects returns the slots that fold like another, in chunks that keep those
// together.
func (r *allocator) suspects(slots []*slot) [][]*slot {
	first, alike := make(map[string]*slot, len(slots)), map[*slot][]*slot{}
	for _, next := range slots {
		id := looseID(next.scope) + fold(next.text)
		switch earlier := first[id]; {
		case earlier == nil:
			first[id] = next
		case alike[earlier] == nil:
			alike[earlier] = []*slot{earlier, next}
		default:
			alike[earlier] = append(alike[earlier], next)
		}
	}
	var chunks [][]*slot
	for _, group := range alike {
		if last := len(chunks) - 1; last >= 0 && len(chunks[last])+len(group) <= r.w.Tx.Dialect.RowsPerStatement(1+len(r.scope)) {
			chunks[last] = append(chunks[last], group...)
		} else {
			chunks = append(chunks, group)
		}
	}
	return chunks
}

// refuseUncheckedSnapshot stops a write that cannot see the slugs of other writers,
// unless a unique index would catch a clash.
func (a assignment) refuseUncheckedSnapshot(building []*decision) error {
	if !a.unique || !a.w.Tx.Locks.SnapshotIsUnchecked() {
		return nil
	}
	for _, in := range building {
		backs := func(key meta.Unique) bool {
			return key.Where == "" && slices.Contains(key.Fields, a.Field) &&
				!slices.ContainsFunc(key.Fields, func(field *schema.Field) bool {
					return field != a.Field && (!slices.Contains(a.scope, field) || in.row.New(field).IsNull())
				})
		}
		if a.translated() || !slices.ContainsFunc(a.w.Table.Uniques, backs) {
			return a.errorf("a transaction above READ COMMITTED cannot see the slugs of other writers, "+
				"and no unique index covers this one (call sluggable.Migrate first): %w", ErrUnsupported)
		}
	}
	return nil
}
