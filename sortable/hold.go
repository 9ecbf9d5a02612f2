package sortable

import (
	"math"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// holdShifted locks the write's rows and those that it may shift, all at once
// and by key. It is for a table of parents: its children's writers lock them in
// that order, and go on to take locks that a cascade from here takes too.
func holdShifted(w *pipeline.Write, orderings []*ordering) error {
	keys := change.KeySet{}
	for _, o := range orderings {
		if o.watched && o.mayShift() {
			if err := o.findShifted(keys); err != nil {
				return err
			}
		}
	}
	if len(keys) == 0 {
		return nil
	}
	for _, row := range w.Rows {
		if row.Exists() {
			keys.Add(row.Olds(w.Table.Key()))
		}
	}
	_, err := w.SelectIn(pipeline.Query{Table: w.Table, Fields: w.Table.Key(), Reading: pipeline.ForUpdate}, w.Table.Key(), keys.Sorted())
	return err
}

func (o *ordering) findShifted(keys change.KeySet) error {
	reach, err := o.reach()
	if err != nil {
		return err
	}
	key := o.table.Key()
	inReach := clause.Expr{SQL: "? BETWEEN ? AND ?", Vars: []any{current(o.field), reach.first, min(reach.last, o.capacity().last)}}
	for _, set := range o.listSets(o.lists.where(isDisturbed), func(*list) int64 { return o.base }) {
		rows, err := o.tx.Query(o.table, key, clause.Expr{
			SQL: "SELECT ? FROM (?) lists " + o.table.Dialect.JoinInOrder() + " ? ON ?",
			Vars: []any{
				dialect.List(meta.Columns(clause.CurrentTable, key)), set.rows, o.table,
				change.All(append(slices.Clip(set.members), inReach)...),
			},
		})
		if err != nil {
			return err
		}
		for _, row := range rows {
			keys.Add(row)
		}
	}
	return nil
}

// reach is a span outside which the write shifts no row.
func (o *ordering) reach() (span, error) {
	all := span{o.base, math.MaxInt64}
	// In a transaction that keeps its snapshot, the positions may be long out of date.
	if o.tx.Suffix(pipeline.Latest) != "" {
		return all, nil
	}
	if err := o.takeWishes(); err != nil {
		return all, err
	}
	reach := span{o.capacity().last, o.base}
	cover := func(position int64) { reach = span{min(reach.first, position), max(reach.last, position)} }
	for i := range o.entries {
		e := &o.entries[i]
		if e.wish.made && e.wish.at < -1 || e.from != nil && (e.from.gapped || !e.numbered) {
			return all, nil
		}
		if e.from != nil {
			cover(e.old)
		}
		if e.wish.made && e.wish.at >= 0 {
			cover(e.wish.at)
		}
		if e.leaves() || e.joins() || e.wish.at == -1 {
			cover(math.MaxInt64)
		}
	}
	return reach, nil
}
