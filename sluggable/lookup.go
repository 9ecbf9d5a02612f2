package sluggable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// holder is the alias of the row that has, or had, a slug that is looked up.
const holder = "holder"

// shelf is a side table's column of slugs, and which of its entries count.
type shelf struct {
	sideTable
	slug  clause.Column
	where []clause.Expression
}

// shelves lists where a field's slugs are kept beside its own column: its
// translations, then its history.
func (f *slugField) shelves(table pipeline.Table) []shelf {
	var shelves []shelf
	if t := translationsOf(table); t.has(f.Field) {
		shelves = append(shelves, shelf{t.sideTable, t.column(f.DBName), nil})
	}
	if f.history {
		h := historyOf(table)
		shelves = append(shelves, shelf{h.sideTable, h.column(entrySlug), []clause.Expression{h.ofField(f)}})
	}
	return shelves
}

// lookUp learns who holds the slots that have not been asked about. The
// database does the matching, so its collation decides.
func (r *register) lookUp() error {
	slots := r.unasked
	if r.unasked = nil; !r.unique || len(slots) == 0 {
		return nil
	}
	shelves := r.shelves(r.w.Table)
	for _, chunk := range change.Chunks(r.w.Dialect, slots, (1+len(shelves))*(1+len(r.scope))) {
		var parts []clause.Expression
		asked := make([]*slot, 0, len(chunk))
		for _, alike := range change.ByNulls(chunk, func(s *slot) change.Tuple { return s.scope }) {
			parts = append(parts, r.holdersOf(alike, len(asked), shelves)...)
			asked = append(asked, alike...)
		}
		err := r.noteHolders(asked, r.w.Dialect.UnionAll(parts, r.isBehind()))
		for _, shelf := range shelves {
			err = shelf.explain(err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *register) noteHolders(asked []*slot, query clause.Expression) error {
	table := r.w.Table
	if len(asked) == 1 && !r.w.Alters() {
		// To a new row, one holder is as good as another.
		held, err := r.w.Exists(table, query)
		if held {
			asked[0].holders = []string{""}
		}
		return err
	}
	rows, err := r.w.Query(table, slices.Concat([]*schema.Field{nil}, table.Key()), query)
	for _, row := range rows {
		i, _ := row[0].Int()
		asked[i].holders = append(asked[i].holders, row[1:].ID())
	}
	return err
}

// holdersOf returns a query for the table and one for each shelf. Their rows
// are a slot's number, counted from first, and the key of a holder.
func (r *register) holdersOf(slots []*slot, first int, shelves []shelf) []clause.Expression {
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

	rows := clause.Expr{SQL: "? ?", Vars: []any{table, clause.Table{Name: holder}}}
	current := probe.Matches(clause.Column{Table: holder, Name: r.DBName}, r.DBName)
	parts := []clause.Expression{r.w.Dialect.Probing(probe, []clause.Expression{rows}, change.All(append(slices.Clip(inScope), current)...))}
	for _, shelf := range shelves {
		from, where := []clause.Expression{shelf}, append([]clause.Expression{probe.Matches(shelf.slug, r.DBName)}, shelf.where...)
		// The join also passes over the entries of a row that SQL has deleted. That
		// is not worth locking rows of other families for, in no order.
		if len(r.scope) > 0 || !r.isBehind() {
			from, where = append(from, rows), slices.Concat(where, shelf.joins(holder), inScope)
		}
		probe.Select = shelf.columns(shelf.owner)
		parts = append(parts, r.w.Dialect.Probing(probe, from, change.All(where...)))
	}
	return parts
}

// isBehind reports whether a read must lock to see the work of earlier writers.
func (r *register) isBehind() bool { return r.w.Suffix(pipeline.UnderLock) != "" }

// findTwins reports whether the database takes two of the slots for the same,
// though they are spelt differently, and has the later ones stand for the first.
// It asks only about those that fold alike.
func (r *register) findTwins(slots []*slot) (clash bool, err error) {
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
		rows, err := r.w.Query(r.w.Table, []*schema.Field{nil, nil}, r.w.Dialect.Repeats(r.w.Table.Name, columns, change.Cells(tuples)))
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
func (r *register) suspects(slots []*slot) [][]*slot {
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
		if last := len(chunks) - 1; last >= 0 && len(chunks[last])+len(group) <= r.w.Dialect.RowsPerStatement(1+len(r.scope)) {
			chunks[last] = append(chunks[last], group...)
		} else {
			chunks = append(chunks, group)
		}
	}
	return chunks
}

// refuseBlindness stops a write that cannot see the slugs of other writers,
// unless a unique index would catch a clash.
func (s *slugging) refuseBlindness(building []*intent) error {
	if !s.unique || !s.w.Frozen() {
		return nil
	}
	for _, in := range building {
		backs := func(key meta.Unique) bool {
			return key.Where == "" && slices.Contains(key.Fields, s.Field) && !slices.ContainsFunc(key.Fields, func(field *schema.Field) bool {
				return field != s.Field && (!slices.Contains(s.scope, field) || in.row.New(field).IsNull())
			})
		}
		if s.translated() || !slices.ContainsFunc(s.w.Table.Uniques, backs) {
			return s.errorf("a transaction above READ COMMITTED cannot see the slugs of other writers, and no unique index covers this one (use READ COMMITTED): %w", ErrUnsupported)
		}
	}
	return nil
}
